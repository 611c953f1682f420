"""What a solver found, in the model's own sense and order."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError
from mpsgen.model import Member, Model, value_of

if TYPE_CHECKING:
    from mpsgen.naming import Finder
    from solver_bridge.evaluating import SolvedModel

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "limit", "unknown"]
Reason = Literal["time_limit", "interrupt", "gap", "limit", "no_optimum", "numerics"]
_REASONS: dict[Reason, str] = {
    "time_limit": "The time limit was reached.",
    "interrupt": "The solve was interrupted.",
    "gap": "The search stopped within the gap that was allowed.",
    "limit": "The solver reached one of its limits.",
    "no_optimum": "The model is infeasible or unbounded, and the solver did not show which.",
    "numerics": "The solver's answer does not stand up to checking.",
}
INTEGERS_FIXED = "with the integers held fixed"


class Precision(NamedTuple):
    """How many significant digits, and how many decimals, a file's numbers were rounded to."""

    digits: int | None = None
    decimals: int | None = None

    @property
    def is_coarse(self) -> bool:
        """Whether the rounding would show in a report."""
        return self.digits is not None and self.digits <= 8

    def rounding(self, numbers: Floats) -> Floats:
        """How far each number may lie from the one that was printed."""
        error = np.full(len(numbers), 0.0 if self.decimals is None else 0.5 * 10.0**-self.decimals)
        if self.digits is not None:
            nonzero = np.flatnonzero(numbers)
            magnitude = np.floor(np.log10(np.abs(numbers[nonzero])))
            error[nonzero] = np.maximum(error[nonzero], 5 * 10 ** (magnitude - self.digits))
        return error


EXACT = Precision()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Solution:
    """What a solver found for a model. `solve` and `read_solution` return one.

    Read single numbers with `value`, `dual` and `reduced_cost`, and whole families with
    `to_pandas`. All numbers are in the model's own units and sense.
    """

    status: Status
    """`optimal`; `feasible`, for a solution that is not known to be optimal; `infeasible`;
    `unbounded`; `limit`, for a stop with no solution; or `unknown`."""
    solver: str
    """The name of the solver that found it."""
    objective: float | None = None
    """The first objective's value, or None if there are no values."""
    values: Floats | None = None
    """Each column's value, in the model's order."""
    duals: Floats | None = None
    """Each row's dual, in the model's order."""
    reduced_costs: Floats | None = None
    """Each column's reduced cost, in the model's order."""
    bound: float | None = None
    """An objective that no solution can beat. It comes from the duals, or for a MIP from the
    search."""
    proven: bool = False
    """Whether mpsgen's own check of the duals proves it optimal. This is never true of a MIP."""
    reason: Reason | None = None
    """Why the solve ended without a verdict, such as `time_limit` or `gap`."""
    priced: bool = False
    """Its duals were checked, or else sought in vain."""
    relaxed: bool = False
    """Integrality was ignored."""
    interrupted: bool = False
    """Ctrl-C stopped the solve. A loop over many solves should look at this and stop too."""
    cost_ranges: tuple[Floats, Floats] | None = None
    """For each column, the lowest and highest cost at which the solution stays optimal."""
    rhs_ranges: tuple[Floats, Floats] | None = None
    """For each row, the lowest and highest right-hand side at which its dual holds."""
    notes: tuple[str, ...] = ()
    """Sentences for the top of a report, such as why it stopped or where the duals came from."""
    model: Model | None = None
    """The model that was solved."""
    source: str | None = None
    """The solution file it was read from."""
    inputs: tuple[str, ...] = ()
    """Every file that was read for it. Nothing made from the solution is saved over these."""
    precision: Precision = EXACT
    objective_precision: Precision = EXACT

    @property
    def gap(self) -> float | None:
        """The distance from the objective to the bound, as a share of the objective."""
        if self.objective is None or self.bound is None:
            return None
        return abs(self.objective - self.bound) / max(abs(self.objective), 1e-10)

    @property
    def objectives(self) -> dict[str, float]:
        """Each objective's value by name, in order of rank. Empty if there are no values."""
        model, values = self.model, self.values
        if model is None or values is None or self.objective is None:
            return {}
        if model.other_objectives and model.true_values is not None:
            values = model.true_values(values)
        others = {each.name: value_of(each, values) + 0.0 for each in model.other_objectives}
        return {model.objective_name: self.objective, **others}

    def value(self, name: str, *subscripts: Member) -> float:
        """A column's value: `value("ship", "Seattle", 3)`, `value("ship[Seattle,3]")`, or by its
        name in a file. A preset entry gives its preset value. Lets and parameters work too."""
        try:
            return self._number(self.values, "values", "column", name, subscripts)
        except MpsgenError:
            is_entry = isinstance(name, str) and all(isinstance(m, Member) for m in subscripts)
            if not (is_entry and self._is_expression(name.partition("[")[0])):
                raise
        return self._solved.value(name, subscripts)

    @checked
    def evaluate(self, expression: str) -> Member:
        """Any expression that a report can hold, such as `"ship[*, *] / demand[*]"`."""
        if self.values is None:
            raise MpsgenError(f"this solution has no values; its status is {self.status}")
        return self._solved.evaluate(expression)

    def dual(self, name: str, *subscripts: Member) -> float:
        """The change in the objective for each unit added to a row's right-hand side."""
        return self._number(self.duals, "duals", "row", name, subscripts)

    def reduced_cost(self, name: str, *subscripts: Member) -> float:
        """The change in the objective per unit added to a column. NaN for a preset entry."""
        return self._number(self.reduced_costs, "reduced costs", "column", name, subscripts)

    @checked
    def to_pandas(self, family: str, *, kind: Literal["column", "row"] | None = None) -> Any:
        """A family as a `pandas.DataFrame`: a column for each subscript, then `value` and
        `reduced_cost`, or `activity`, `slack` and `dual`. What the solution lacks is NaN. Dates
        are datetimes, in UTC if they have an offset. `kind` is for a name that both kinds have.
        A let or a parameter has only `value`."""
        from solver_bridge.frames import frame_of

        return frame_of(self, family, kind, "pandas")

    @checked
    def to_polars(self, family: str, *, kind: Literal["column", "row"] | None = None) -> Any:
        """As `to_pandas`, with null for NaN. Dates with no time of day have the type `Date`."""
        from solver_bridge.frames import frame_of

        return frame_of(self, family, kind, "polars")

    def _number(
        self, numbers: Floats | None, what: str, kind: str, name: str, key: tuple[Member, ...]
    ) -> float:
        if numbers is None:
            raise MpsgenError(f"this solution has no {what}; its status is {self.status}")
        if not (isinstance(name, str) and all(isinstance(member, Hashable) for member in key)):
            message = f"expected a {kind}'s name and its subscripts, not {(name, *key)!r}"
            raise MpsgenError(message, hint='write them one by one, as in "ship", "Porto", 3')
        position, preset = self._finder.entry(kind, name, key)
        if position >= 0:
            return float(numbers[position])
        return preset if what == "values" else float("nan")

    @cached_property
    def _finder(self) -> "Finder":
        from mpsgen.naming import Finder

        if self.model is None:
            raise MpsgenError("this solution has no model to take names from")
        return Finder(self.model)

    def _is_expression(self, name: str) -> bool:
        """Whether the name is that of a let or a parameter, and there are values to read it at."""
        if self.values is None or self.model is None or self.model.instance is None:
            return False
        return self._solved.has(name)

    @cached_property
    def _solved(self) -> "SolvedModel":
        from solver_bridge.evaluating import SolvedModel

        if self.model is None:
            raise MpsgenError("this solution has no model to take names from")
        return SolvedModel(self.model, self)

    def noting(self, *notes: str) -> Self:
        """A copy with more notes, none of them twice."""
        return replace(self, notes=tuple(dict.fromkeys((*self.notes, *notes))))

    def stopped(self, reason: Reason, note: str | None = None) -> Self:
        """A copy that claims no proof, and whose first note says why."""
        status: Status = "unknown" if reason in ("no_optimum", "numerics") else "limit"
        status = status if self.values is None else "feasible"
        notes = (note or _REASONS[reason], *self.notes)
        return replace(self, status=status, reason=reason, notes=notes, proven=False)

    def shifted(self, constant: float) -> Self:
        """A copy for the same model with that much more in its objective."""
        objective, bound = (
            None if n is None else n + constant for n in (self.objective, self.bound)
        )
        return replace(self, objective=objective, bound=bound)

    def to_dict(self) -> dict[str, Any]:
        """What `mpsgen solve --json` prints."""
        from solver_bridge.rendering import solution_document

        return solution_document(self)

    def __str__(self) -> str:
        from solver_bridge.rendering import solution_lines

        return "\n".join(solution_lines(self))

    def _repr_html_(self) -> str:
        from solver_bridge.rendering import solution_html

        return solution_html(self)

    def __getstate__(self) -> dict[str, object]:
        """Leave out a deck's reports, which hold its tables: only the names are needed here."""
        return vars(
            replace(
                self,
                model=self.model and replace(self.model, reports=None, script=None, instance=None),
            )
        )

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective:.12g}"
        return f"<Solution from {self.solver}: {self.status}{objective}>"
