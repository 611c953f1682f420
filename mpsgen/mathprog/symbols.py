"""Numbers and symbols as MathProg reads and prints them."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation.evaluator import Evaluator, Values
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.naming import plain
from mpsgen.program.expressions import Node

Texts = NDArray[np.object_]
"""Python strings, which `+` joins pair by pair."""

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def number_in(text: str) -> float | None:
    number = float(text) if _NUMBER.fullmatch(text) else math.inf
    return number if math.isfinite(number) else None


def text_of(ev: Evaluator, node: Node) -> str:
    """The text of an expression that has no dummy index."""
    return plain(ev.members.member(int(ev.atoms(node, Frame())[0])))


def distinct_texts(ev: Evaluator, node: Node, frame: Frame) -> tuple[list[str], Ints]:
    """An expression's texts in order of appearance, and each row's place among them."""
    if frame.size and not node.free:
        return [plain(ev.members.member(int(ev.atoms(node, frame)[0])))], np.zeros(
            frame.size, np.intp
        )
    atoms = ev.atoms(node, frame)
    firsts, places = KeyIndex([atoms], frame.size).distinct()
    return list(map(plain, ev.members.members(atoms[firsts]))), places


def spelt(ev: Evaluator, values: Values, spell: Callable[[Any], str]) -> Texts:
    """Spell each of some numbers or atoms, with one call for each distinct value."""
    distinct, places = np.unique(values.view(np.int64), return_inverse=True)  # -0 is not 0 here
    distinct = distinct.view(values.dtype)
    members = ev.members.members(distinct) if values.dtype == np.int64 else distinct.tolist()
    return np.array(list(map(spell, members)), object)[places]
