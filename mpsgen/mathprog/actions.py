"""`printf`, `display`, `check` and `for`, on arrays.

Each statement in a loop is evaluated once, for all the loop's members. What they print is then
sorted into the order in which a loop would have printed it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.statements.data import failed_check
from mpsgen.errors import MpsgenError
from mpsgen.mathprog import display, printf
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.symbols import Texts, plain
from mpsgen.mathprog.transcript import Target
from mpsgen.program.statements import CheckStatement


class _Pieces(NamedTuple):
    rows: Ints
    """For each, the row of the enclosing frame that prints it."""
    texts: Texts
    targets: Ints


_SCREEN = 0


class Actions:
    """Carries out one statement of the model's top level."""

    def __init__(self, ev: Evaluator) -> None:
        self._ev = ev
        self._targets: list[Target | MpsgenError] = [Target()]
        """A failed check is a target too, so that all before it is printed first."""

    def printed(self, action: st.Action) -> Iterator[tuple[Target, str]]:
        _, texts, targets = _in_order(self._pieces(action, Frame()))
        for start, end in pairwise([*np.flatnonzero(np.diff(targets, prepend=-1)), len(targets)]):
            if isinstance(target := self._targets[targets[start]], MpsgenError):
                raise target
            yield target, "".join(texts[start:end])

    def _pieces(self, action: st.Action, outer: Frame) -> list[_Pieces]:
        ev = self._ev
        with ev.context.building("the", action.name.text):
            frame = domains.expand(ev, action.domain, outer)
            if isinstance(action, CheckStatement):
                return self._check(action, outer, frame)
            rows = frame.rows_in(outer)
            if isinstance(action, st.Printf):
                return self._printf(action, outer, frame, rows)
            if isinstance(action, st.Display):
                heading = f"Display statement at line {action.name.place.line}\n"
                parts = [_each(np.arange(outer.size), heading, _SCREEN)]
                if frame.size:
                    items = [display.shown(ev, item, frame) for item in action.items]
                    parts.append(_each(rows, sum(items[1:], items[0]), _SCREEN))
                return parts
        if frame.size == 0:
            return []
        inner = _in_order([part for each in action.body for part in self._pieces(each, frame)])
        ev.context.require_room(action.domain, len(inner.rows), "printout")
        return [inner._replace(rows=rows[inner.rows])]

    def _check(self, check: CheckStatement, outer: Frame, frame: Frame) -> list[_Pieces]:
        failing = np.flatnonzero(~self._ev.truth(check.condition, frame))
        if not len(failing):
            return []
        self._targets.append(failed_check(self._ev, check, frame, failing))
        return [_each(frame.rows_in(outer)[failing[:1]], "", len(self._targets) - 1)]

    def _printf(self, action: st.Printf, outer: Frame, frame: Frame, rows: Ints) -> list[_Pieces]:
        ev = self._ev
        texts = printf.formatted(ev, action.form, action.arguments, frame)
        if action.file is None:
            return [_each(rows, texts, _SCREEN)]
        atoms, files = np.unique(ev.atoms(action.file, outer), return_inverse=True)
        opening = len(self._targets) + 2 * files
        for file in map(plain, ev.members.members(atoms)):
            self._targets += [
                Target(file, action.file, not action.appends),
                Target(file, action.file),
            ]
        # The file is opened even where the domain is empty.
        return [_each(np.arange(outer.size), "", opening), _each(rows, texts, opening[rows] + 1)]


def _each(rows: Ints, texts: Texts | str, targets: Ints | int) -> _Pieces:
    size = len(rows)
    return _Pieces(
        rows, np.broadcast_to(np.asarray(texts, object), size), np.broadcast_to(targets, size)
    )


def _in_order(parts: list[_Pieces]) -> _Pieces:
    nothing = _each(np.zeros(0, np.intp), "", _SCREEN)
    rows, texts, targets = map(np.concatenate, zip(nothing, *parts, strict=True))
    order = np.argsort(rows, kind="stable")
    return _Pieces(rows[order], texts[order], targets[order])
