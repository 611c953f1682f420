"""A compiled deck, on which expressions can be evaluated at any solution of its model."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.arrays.groups import joined
from mpsgen.compiler.evaluation.evaluator import Evaluator, Solved
from mpsgen.compiler.outside import ModelNames
from mpsgen.compiler.results.entries import EntryReader
from mpsgen.compiler.run.instance import Instance
from mpsgen.compiler.run.values import ALWAYS, RowValues, Written
from mpsgen.errors import MpsgenError
from mpsgen.model import Model, Results, algebra, objectives_of, totals, value_of
from mpsgen.model.row_states import row_state
from mpsgen.program.scope import Scope


class CompiledDeck:
    def __init__(
        self,
        instance: Instance,
        scope: Scope,
        reader: EntryReader,
        rows: Sequence[RowValues],
        model: Model,
        outside: tuple[ModelNames, Model] | None,
    ) -> None:
        """`outside` is the model that the deck changes, if it is no model by itself."""
        self.instance, self.scope, self.reader = instance, scope, reader
        self._rows, self._model, self._outside = rows, model, outside

    def evaluator(self, results: Results | None, model: Model | None = None) -> Evaluator:
        """A fresh run. `model` is the one that was solved, if it is not just as compiled."""
        context = self.instance.new_run()
        if self._outside is not None:  # an expression may name a column that the deck did not
            self._outside[0].declare_values(context, self._outside[1])
        return Evaluator(context, results and self._solved(results, model or self._model))

    def _solved(self, results: Results, model: Model) -> Solved:
        if (len(model.rows), len(model.columns)) != (
            len(self._model.rows),
            len(self._model.columns),
        ):
            message = "the model no longer has the rows and columns that its reports were made for"
            raise MpsgenError(message, hint="set its `reports` to None")
        values = self.reader.by_entry(results.values)
        # A solution short of the optimum, or a later objective's, may leave helper columns loose.
        true_values = self.reader.by_column(values)
        first, *others = objectives_of(model)
        objectives = {each.name: value_of(each, true_values) for each in others}
        looseness = 0.0
        if model.true_values is not None:
            looseness = value_of(first, results.values) - value_of(first, true_values)
        objectives[first.name] = results.objective - looseness
        is_kept = joined([rows.is_kept for rows in self._rows], np.bool_)
        activity = _spread(row_state(model, results.values, results.rounding).activity, is_kept, 0)
        for rows in self._rows:
            if rows.unlimited is not None:
                activity[rows.first : rows.first + rows.keys.size] += rows.unlimited.at(values)
        lower = joined([rows.lower for rows in self._rows], np.float64)
        upper = joined([rows.upper for rows in self._rows], np.float64)
        lower[is_kept], upper[is_kept] = model.row_lower, model.row_upper
        shown, written_model = (lower.copy(), upper.copy()), algebra.as_written(model)
        shown[0][is_kept], shown[1][is_kept] = written_model.row_lower, written_model.row_upper
        solved = Solved(
            objectives,
            values,
            reduced=_spread(results.reduced_costs, self.reader.is_column, np.nan),
            dual=_spread(results.duals, is_kept, 0),
            activity=activity,
            slack=algebra.slack_of(activity, *shown),
            violation=_spread(_violations(model, results.values), is_kept, 0),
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


def _violations(model: Model, values: Floats) -> Floats:
    if model.soft_rows is None:
        return np.zeros(len(model.rows))
    rows, columns, _ = model.soft_rows
    return totals(rows, values[columns], len(model.rows))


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
    solved.violation[own] = (
        solved.violation[rows.first :][: rows.keys.size].reshape(shape).sum(axis=1)
    )
    solved.slack[own] = slacks.reshape(shape).min(axis=1)
    solved.activity[own] = written.middle.at(solved.values)


def _spread(numbers: Floats | None, present: Bools, elsewhere: float) -> Floats:
    spread = np.full(len(present), elsewhere, np.float64)
    spread[present] = np.nan if numbers is None else numbers
    return spread
