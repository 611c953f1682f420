"""`report`: checked with the rest of the deck, and evaluated after each solve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.arrays.groups import joined
from mpsgen.compiler.context import Context
from mpsgen.compiler.declarations import Rows, Variable
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator, Solved
from mpsgen.compiler.guards import guarded
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.statements.heading import coded
from mpsgen.compiler.syntax import statements as st
from mpsgen.model import Model, algebra
from mpsgen.model.listing import Cells, Listing, Results


class Report(NamedTuple):
    statement: st.ReportStatement
    labels: tuple[str, ...]

    def evaluate(self, ev: Evaluator) -> Listing:
        title, domain, across, chart, columns = self.statement
        with guarded(title), ev.context.building("report", f'"{title.text}"'):
            frame = domains.expand(ev, domain, Frame())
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
        )


class Reports:
    """A deck's reports, with all that they may refer to."""

    def __init__(
        self,
        context: Context,
        reports: Sequence[Report],
        variables: Sequence[Variable],
        rows: Sequence[Rows],
        model: Model,
    ) -> None:
        self._context = context
        self._reports = reports
        self._variables = variables
        self._rows = rows
        self._model = model

    def evaluate(self, results: Results) -> list[Listing]:
        ev = Evaluator(self._context, self._solved(results))
        listings = [report.evaluate(ev) for report in self._reports]
        self._context.lookups.warn_of_empty_references()
        return listings

    def _solved(self, results: Results) -> Solved:
        is_column = joined([variable.is_column for variable in self._variables], np.bool_)
        values = _spread(results.values, is_column, np.nan)
        for variable in self._variables:
            if variable.presets is not None:
                own = values[variable.first : variable.first + variable.keys.size]
                np.copyto(own, variable.presets, where=~variable.is_column)
        is_kept = joined([rows.is_kept for rows in self._rows], np.bool_)
        shown = algebra.shown_activities(self._model, results.values, results.rounding)
        activity = _spread(shown, is_kept, 0)
        for rows in self._rows:
            if rows.unlimited is not None:
                activity[rows.first : rows.first + rows.keys.size] += rows.unlimited.at(values)
        lower = joined([rows.lower for rows in self._rows], np.float64)
        upper = joined([rows.upper for rows in self._rows], np.float64)
        return Solved(
            results.objective,
            values,
            reduced=_spread(results.reduced_costs, is_column, np.nan),
            dual=_spread(results.duals, is_kept, 0),
            activity=activity,
            slack=algebra.slack_of(activity, lower, upper),
        )


def _spread(numbers: Floats | None, present: Bools, elsewhere: float) -> Floats:
    spread = np.full(len(present), elsewhere, np.float64)
    spread[present] = np.nan if numbers is None else numbers
    return spread
