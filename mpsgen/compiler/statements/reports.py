"""`report`: checked with the rest of the deck, and evaluated after each solve."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.arrays.groups import joined
from mpsgen.compiler.checking.checker import SOLVED
from mpsgen.compiler.context import Context
from mpsgen.compiler.declarations import Rows, Variable
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator, Solved
from mpsgen.compiler.guards import guarded
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.statements.heading import Heading, coded
from mpsgen.compiler.syntax import statements as st
from mpsgen.errors import did_you_mean
from mpsgen.model import Model, algebra
from mpsgen.model.listing import Cells, Listing, Results


class CheckedReport:
    def __init__(
        self, ev: Evaluator, statement: st.ReportStatement, earlier: "Sequence[CheckedReport]"
    ) -> None:
        self.statement = statement
        source, title = ev.context.source, statement.name
        heading = Heading(ev, title, statement.domain, SOLVED)
        self.labels = heading.labels
        if any(report.statement.name.text == title.text for report in earlier):
            message = f'there is already a report "{title.text}"'
            raise source.error(title.start, message, "give each report its own title")
        if not statement.columns:
            hint = "add an indented line such as `value = x[k]`"
            raise source.error(title.start, "the report has no columns", hint)
        taken = set(statement.domain.names)
        for name, value in statement.columns:
            if name.text in taken:
                message = f"the report already has a subscript or column {name.text}"
                raise source.error(name.start, message, "choose another title for the column")
            taken.add(name.text)
            heading.checker.value(value, heading.bound)
        if statement.across and statement.across.text not in statement.domain.names:
            text, names = statement.across.text, statement.domain.names
            known = did_you_mean(text, names, f"its subscripts are: {', '.join(names) or 'none'}")
            raise source.error(statement.across.start, f"the report has no subscript {text}", known)

    def evaluate(self, ev: Evaluator) -> Listing:
        title, domain, across, chart, columns = self.statement
        with guarded(ev.context, title), ev.context.building("report", f'"{title.text}"'):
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
        reports: Sequence[CheckedReport],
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
        self._context.slips.warn_of_empty_references()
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
