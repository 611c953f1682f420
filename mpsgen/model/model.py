"""The `Model`: a compressed-column matrix with its costs, bounds and families."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import concatenated_ranges
from mpsgen.errors import Place
from mpsgen.model.extensions import (
    Indicator,
    Objective,
    Quadratic,
    SoftRows,
    SpecialOrderedSet,
    SwitchedRows,
    Within,
)
from mpsgen.model.families import Axis
from mpsgen.model.listing import DeckReports
from mpsgen.model.printout import Script
from mpsgen.model.table_summary import TableSummaries


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Model:
    """A compiled model as NumPy arrays. `compile`, `load` and `read` return one.

    It optimises `cost @ x + constant` subject to `row_lower <= A @ x <= row_upper` and to bounds on
    `x`. Costs are in the model's own sense and are never negated. A missing bound is `inf` or
    `-inf`. The matrix A is stored by columns, and the objective is not one of its rows.
    """

    name: str
    """The model's name, as an MPS file states it."""
    objective_name: str
    """The name of the first objective."""
    maximize: bool
    """Whether the objective is maximised."""
    constant: float
    """The objective's constant term."""

    rows: Axis
    """The rows' families and subscripts. `len(model.rows)` counts the rows."""
    row_lower: Floats
    """Each row's lower bound."""
    row_upper: Floats
    """Each row's upper bound."""

    columns: Axis
    """The columns' families and subscripts. `len(model.columns)` counts the columns."""
    cost: Floats
    """Each column's coefficient in the objective."""
    column_lower: Floats
    """Each column's lower bound."""
    column_upper: Floats
    """Each column's upper bound."""
    integer: Bools
    """Whether each column must be a whole number."""
    semicontinuous: Bools
    """Whether each column may be 0 as well as within its bounds."""

    starts: Ints
    """Column `j` has the coefficients from position `starts[j]` up to `starts[j + 1]`."""
    row_indices: Ints
    """Each coefficient's row. A column has each row at most once."""
    coefficients: Floats
    """The matrix's coefficients, column by column."""

    special_ordered_sets: tuple[SpecialOrderedSet, ...] = ()
    """The SOS1 and SOS2 sets of an MPS or LP file."""
    quadratic_objective: Quadratic | None = None
    """The objective's quadratic terms: two arrays of columns and one of coefficients."""
    quadratic_rows: Mapping[int, Quadratic] = field(default_factory=dict)
    """The quadratic terms of the rows that have any, by row number."""
    indicators: tuple[Indicator, ...] = ()
    """The indicator rows of an MPS or LP file."""
    lazy_rows: tuple[int, ...] = ()
    """The numbers of the rows that a file marks as lazy."""
    user_cuts: tuple[int, ...] = ()
    """The numbers of the rows that a file marks as user cuts."""

    source: str | None = None
    """The deck or MPS file it came from."""
    inputs: tuple[str, ...] = ()
    """Every file that was read to make it. Nothing made from the model is saved over these."""
    tables: TableSummaries = TableSummaries()  # noqa: RUF009 (a tuple)
    """What was read from each of a deck's tables. It prints as `mpsgen tables` does."""
    negated_in_source: bool = False
    """True if its MPS file states a maximum as a minimum of the negated costs. Other solvers
    then report the opposite sign."""
    constant_column: str | None = None
    """The name of the column that carries the constant in its MPS file, if there is one. It is
    not a column of the model."""
    reports: DeckReports | None = None
    """None unless it came from a deck that has `report` statements."""
    script: Script | None = None
    """None unless it came from a MathProg model that prints, or goes on after `solve`."""
    true_values: Callable[[Floats], Floats] | None = None
    """Gives a solution with each helper column at the value of the function that it stands for."""
    switched: SwitchedRows | None = None
    within: Within = Within()  # noqa: RUF009 (a tuple)
    """How far the first objective may slip for the sake of the others."""
    other_objectives: tuple[Objective, ...] = ()
    """The objectives after the first, in order of rank."""
    soft_rows: SoftRows | None = None
    changes: tuple[str, ...] = ()
    """The text of each change that was made to it."""
    instance: object = None
    """Private: the values of its sets, parameters and lets, for reading them afterwards."""

    def terms(self, values: Floats) -> tuple[Ints, Floats]:
        """The row and the value of each linear term, perhaps without those that are zero."""
        used = np.flatnonzero(values)
        if 4 * len(used) > len(values):
            return self.row_indices, np.repeat(values, np.diff(self.starts)) * self.coefficients
        counts = self.starts[used + 1] - self.starts[used]  # most of a large solution is often zero
        entries = concatenated_ranges(self.starts[used], counts)
        terms = np.repeat(values[used], counts) * self.coefficients.take(entries)
        return self.row_indices.take(entries), terms

    def activities(self, values: Floats) -> Floats:
        """`A @ values`: each row's linear part."""
        sums = np.bincount(*self.terms(values), minlength=len(self.rows))
        return sums.astype(np.float64, copy=False)

    def __repr__(self) -> str:
        return (
            f"<Model {self.name}: {len(self.rows)} rows, {len(self.columns)} columns, "
            f"{len(self.coefficients)} nonzeros>"
        )

    def _repr_html_(self) -> str:
        from mpsgen.model.overview import model_html

        return model_html(self)


def place_of(model: Model, axis: Axis | None = None, position: int = 0) -> Place | None:
    """Where a row or column was declared, or failing that the model's file."""
    located = None if axis is None else axis.locate(position)
    if located and located[0].place:
        return located[0].place
    return Place(model.source) if model.source else None
