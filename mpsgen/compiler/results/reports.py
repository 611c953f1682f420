"""`report`: checked with the rest of the deck, and evaluated after each solve."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.groups import is_sorted, stable_order
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.results.compiled import CompiledDeck
from mpsgen.compiler.statements.heading import coded
from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from mpsgen.model.listing import Cells, DeckReports, Listing, Results, taken
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.guards import guarded


class Report(NamedTuple):
    statement: st.ReportStatement
    labels: tuple[str, ...]
    fault: MpsgenError | None

    def evaluate(self, ev: Evaluator) -> Listing:
        title, domain, across, chart, columns, styles, _, sorting, top = self.statement
        with guarded(title), ev.context.building("report", f'"{title.text}"'):
            frame = _in_time_order(ev, domains.expand(ev, domain, Frame()), domain.names)
            cells = {}
            dual_columns: list[str] = []
            used_later = frozenset().union(*(node.free for _, node in columns))
            for name, node in columns:
                if _uses_duals(node) or not node.free.isdisjoint(dual_columns):
                    dual_columns.append(name.text)
                values = ev.value(node, frame)
                if name.text in used_later:
                    frame = frame.take(np.arange(frame.size), {name.text: ev.as_atoms(values)})
                is_atoms = values.dtype == np.int64
                cells[name.text] = ev.members.cells(values) if is_atoms else Cells(values + 0.0)
            if sorting is not None or top is not None:
                lines = _sorted_lines(ev, frame, cells, sorting)[:top]
                frame, cells = (
                    frame.take(lines),
                    {name: taken(column, lines) for name, column in cells.items()},
                )
        subscripts = tuple(
            coded(ev.members, name, frame.pattern(name), label)
            for name, label in zip(domain.names, self.labels, strict=True)
        )
        return Listing(
            title.text,
            frame.size,
            subscripts,
            cells,
            across.text if across else None,
            chart.text if chart else None,
            styles,
            any(map(_uses_duals, (domain, *(column.value for column in columns)))),
            tuple(dual_columns),
            tuple(name.text for name, node in columns if not _adds_up(node, frozenset(cells))),
        )


def _adds_up(column: ex.Node, titles: frozenset[str]) -> bool:
    """Not if it takes the least or greatest over a set, or divides by a variable or a column."""
    for node in ex.walk(column):
        if isinstance(node, ex.Aggregate) and node.function in ("min", "max"):
            return False
        if isinstance(node, ex.Arithmetic):
            for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                if operator == "/" and (operand.free & titles or _uses_variables(operand)):
                    return False
    return True


def _uses_variables(part: ex.Node) -> bool:
    return any(
        isinstance(node, ex.Reference) and node.target and node.target.kind == "variable"
        for node in ex.walk(part)
    )


def _uses_duals(part: ex.Node) -> bool:
    return any(
        isinstance(node, ex.Call) and node.function in ("dual", "reduced") for node in ex.walk(part)
    )


def _sorted_lines(
    ev: Evaluator, frame: Frame, cells: Mapping[str, Cells], sorting: st.Sorting | None
) -> Ints:
    """Numbers come before text and empty cells last, in either direction. Ties keep their order."""
    if sorting is None:
        return np.arange(frame.size)
    name = sorting.by.text
    column = cells[name] if name in cells else ev.members.cells(frame[name])
    keys, texts = column.numbers.copy(), np.zeros(frame.size, bool)
    if column.text_codes is not None:
        texts = column.text_codes >= 0
        keys[texts] = ev.members.ranks(ev.members.of_cells(column)[texts])
    return np.lexsort((-keys if sorting.descending else keys, texts, np.isnan(keys)))


def _in_time_order(ev: Evaluator, frame: Frame, names: Sequence[str]) -> Frame:
    """Sort by each subscript of dates, among the lines that agree in the subscripts before it."""
    for at, name in enumerate(names):
        if ev.members.timestamps(frame.pattern(name).atoms).kind:
            groups = KeyIndex([frame[earlier] for earlier in names[:at]], frame.size).groups
            lines = np.empty(frame.size, np.intp)
            lines[stable_order(groups)] = np.lexsort(
                (ev.members.timestamps(frame[name]).times, groups)
            )
            frame = frame if is_sorted(lines) else frame.take(lines)
    return frame


class Reports(NamedTuple):
    """A deck's reports, with all that they may refer to."""

    deck: CompiledDeck
    reports: Sequence[Report]
    earlier: DeckReports | None = None
    """Those of the model that the deck changes."""

    def check(self) -> None:
        if self.earlier is not None:
            self.earlier.check()
        for report in self.reports:
            if report.fault:
                raise copy(report.fault)

    def evaluate(self, results: Results, model: Model | None = None) -> list[Listing]:
        listings = [] if self.earlier is None else self.earlier.evaluate(results, model)
        ev = self.deck.evaluator(results, model)
        listings += [report.evaluate(ev) for report in self.reports]
        ev.context.lookups.warn_of_empty_references()
        return listings
