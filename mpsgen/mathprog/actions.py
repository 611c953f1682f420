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
from mpsgen.mathprog.symbols import Texts, distinct_texts
from mpsgen.mathprog.transcript import Target
from mpsgen.program.source import Span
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
        self._file_targets: dict[tuple[str, bool], int] = {}
        """Statements that print to one file share a target, so their text is written together."""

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
        names, files = distinct_texts(ev, action.file, outer)
        opening, adding = (
            np.array([self._file_target(name, action.file, afresh) for name in names])[files]
            for afresh in (not action.appends, False)
        )
        # The file is opened even where the domain is empty.
        return [_each(np.arange(outer.size), "", opening), _each(rows, texts, adding[rows])]

    def _file_target(self, file: str, named_at: Span, starts_afresh: bool) -> int:
        number = self._file_targets.setdefault((file, starts_afresh), len(self._targets))
        if number == len(self._targets):
            self._targets.append(Target(file, named_at, starts_afresh))
        return number


def _each(rows: Ints, texts: Texts | str, targets: Ints | int) -> _Pieces:
    return _Pieces(rows, np.full(len(rows), texts, object), np.full(len(rows), targets))


def _in_order(parts: list[_Pieces]) -> _Pieces:
    if not parts:
        return _each(np.zeros(0, np.intp), "", _SCREEN)
    rows, texts, targets = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(rows, kind="stable")
    return _Pieces(rows[order], texts[order], targets[order])
