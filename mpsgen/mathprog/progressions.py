"""`first .. last by step`, in which a member is found by arithmetic and not by listing them all."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.program.expressions import Node


class Progression(NamedTuple):
    first: Node
    steps: Node
    """How many of them fit, not rounded."""
    step: Node | None

    def place(self, ev: Evaluator, item: Node, frame: Frame) -> Ints:
        """Each item's number of steps from the first, or -1."""
        first, values = ev.number(self.first, frame), ev.as_numbers(ev.value(item, frame))
        step = 1.0 if self.step is None else ev.number(self.step, frame)
        places = np.rint((values - first) / step)
        is_member = (places >= 0) & (places <= ev.number(self.steps, frame))
        return np.where(is_member & (first + places * step == values), places, -1).astype(np.int64)
