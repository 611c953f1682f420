"""`report`: checked with the rest of the deck, and evaluated after each solve."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.arrays.groups import is_sorted, joined, stable_order
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator, Solved
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.results.entries import EntryReader
from mpsgen.compiler.run.instance import Instance
from mpsgen.compiler.run.values import ALWAYS, RowValues, Written
from mpsgen.compiler.statements.heading import coded
from mpsgen.errors import MpsgenError
from mpsgen.model import Model, algebra
from mpsgen.model.listing import Cells, Listing, Results
from mpsgen.program import statements as st
from mpsgen.program.guards import guarded


class Report(NamedTuple):
    statement: st.ReportStatement
    labels: tuple[str, ...]
    fault: MpsgenError | None

    def evaluate(self, ev: Evaluator) -> Listing:
        title, domain, across, chart, columns, styles, _ = self.statement
        with guarded(title), ev.context.building("report", f'"{title.text}"'):
            frame = _in_time_order(ev, domains.expand(ev, domain, Frame()), domain.names)
            cells = {}
            for name, node in columns:
                values = ev.value(node, frame)
                is_atoms = values.dtype == np.int64
                cells[name.text] = ev.members.cells(values) if is_atoms else Cells(values + 0.0)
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
        )


def _in_time_order(ev: Evaluator, frame: Frame, names: Sequence[str]) -> Frame:
    """Sort by each subscript of dates, among the lines that agree in the subscripts before it."""
    for at, name in enumerate(names):
        if ev.members.moments(frame.pattern(name).atoms).kind:
            groups = KeyIndex([frame[earlier] for earlier in names[:at]], frame.size).groups
            lines = np.empty(frame.size, np.intp)
            lines[stable_order(groups)] = np.lexsort(
                (ev.members.moments(frame[name]).times, groups)
            )
            frame = frame if is_sorted(lines) else frame.take(lines)
    return frame


class Reports:
    """A deck's reports, with all that they may refer to."""

    def __init__(
        self,
        instance: Instance,
        reports: Sequence[Report],
        reader: EntryReader,
        rows: Sequence[RowValues],
        model: Model,
    ) -> None:
        self._instance = instance
        self._reports = reports
        self._reader = reader
        self._rows = rows
        self._model = model

    def check(self) -> None:
        for report in self._reports:
            if report.fault:
                raise copy(report.fault)

    def evaluate(self, results: Results, model: Model | None = None) -> list[Listing]:
        ev = Evaluator(self._instance.new_run(), self._solved(results, model or self._model))
        listings = [report.evaluate(ev) for report in self._reports]
        ev.context.lookups.warn_of_empty_references()
        return listings

    def _solved(self, results: Results, model: Model) -> Solved:
        if (len(model.rows), len(model.columns)) != (
            len(self._model.rows),
            len(self._model.columns),
        ):
            message = "the model no longer has the rows and columns that its reports were made for"
            raise MpsgenError(message, hint="set its `reports` to None")
        values = self._reader.by_entry(results.values)
        objective = results.objective
        if model.true_values is not None:  # a plan short of the optimum may leave helpers loose
            objective += algebra.objective_value(model, self._reader.by_column(values))
            objective -= algebra.objective_value(model, results.values)
        is_kept = joined([rows.is_kept for rows in self._rows], np.bool_)
        activity = _spread(
            algebra.shown_activities(model, results.values, results.rounding), is_kept, 0
        )
        for rows in self._rows:
            if rows.unlimited is not None:
                activity[rows.first : rows.first + rows.keys.size] += rows.unlimited.at(values)
        lower = joined([rows.lower for rows in self._rows], np.float64)
        upper = joined([rows.upper for rows in self._rows], np.float64)
        lower[is_kept], upper[is_kept] = model.row_lower, model.row_upper
        solved = Solved(
            objective,
            values,
            reduced=_spread(results.reduced_costs, self._reader.is_column, np.nan),
            dual=_spread(results.duals, is_kept, 0),
            activity=activity,
            slack=algebra.slack_of(activity, lower, upper),
        )
        for rows in self._rows:
            if rows.written is not None:
                own = slice(rows.first, rows.first + rows.keys.size)
                written = rows.written._replace(
                    lower=_moved(rows.written.lower, rows.lower, lower[own]),
                    upper=_moved(rows.written.upper, rows.upper, upper[own]),
                )
                _as_written(rows, written, solved)
        return solved


def _moved(written: Floats, compiled: Floats, current: Floats) -> Floats:
    """Bounds as written, moved as far as the caller has moved the model's since it was compiled."""
    with np.errstate(invalid="ignore"):
        moved = np.where(np.isinf(compiled), current, written + (current - compiled))
    return np.where(current == compiled, written, moved)


def _as_written(rows: RowValues, written: Written, solved: Solved) -> None:
    """Put each written row's figures, with no switch in them, where a report looks them up."""
    size = len(written.middle.constant)
    own, shape = slice(rows.first, rows.first + size), (size, 1 + rows.is_split)
    duals = solved.dual[rows.first : rows.first + rows.keys.size]
    if rows.switches is not None:
        binaries, on = np.divmod(rows.switches.codes, 2)
        is_off = (rows.switches.codes != ALWAYS) & (np.rint(solved.values[binaries]) != on)
        duals = np.where(is_off, 0 * duals, duals)
    slacks = algebra.slack_of(written.sides.at(solved.values), written.lower, written.upper)
    solved.dual[own] = duals.reshape(shape).sum(axis=1)
    solved.slack[own] = slacks.reshape(shape).min(axis=1)
    solved.activity[own] = written.middle.at(solved.values)


def _spread(numbers: Floats | None, present: Bools, elsewhere: float) -> Floats:
    spread = np.full(len(present), elsewhere, np.float64)
    spread[present] = np.nan if numbers is None else numbers
    return spread
