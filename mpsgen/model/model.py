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
    """Optimise `cost @ x + constant` with `row_lower <= A @ x <= row_upper` and bounds on `x`.

    Costs are in the model's own sense, never negated, and a missing limit is `inf` or `-inf`.
    Column `j` of A is `row_indices` and `coefficients` from `starts[j]` to `starts[j + 1]`, with
    each row at most once. The objective is not one of the rows.
    """

    name: str
    objective_name: str
    maximize: bool
    constant: float

    rows: Axis
    row_lower: Floats
    row_upper: Floats

    columns: Axis
    cost: Floats
    column_lower: Floats
    column_upper: Floats
    integer: Bools
    semicontinuous: Bools
    """Such a column may be 0 as well as within its bounds."""

    starts: Ints
    row_indices: Ints
    coefficients: Floats

    special_ordered_sets: tuple[SpecialOrderedSet, ...] = ()
    quadratic_objective: Quadratic | None = None
    quadratic_rows: Mapping[int, Quadratic] = field(default_factory=dict)
    indicators: tuple[Indicator, ...] = ()
    lazy_rows: tuple[int, ...] = ()
    user_cuts: tuple[int, ...] = ()

    source: str | None = None
    """The deck or MPS file it came from."""
    inputs: tuple[str, ...] = ()
    """Every file that was read to make it. Nothing made from the model is saved over these."""
    tables: TableSummaries = TableSummaries()  # noqa: RUF009 (a tuple)
    """What was read from each of a deck's tables. It prints as `mpsgen tables` does."""
    negated_in_source: bool = False
    """The MPS file it came from minimises the negated costs, so other solvers' signs differ."""
    constant_column: str | None = None
    """The last column of that file, which carries the constant and is no column of the model."""
    reports: DeckReports | None = None
    """None unless it came from a deck that has `report` statements."""
    script: Script | None = None
    """None unless it came from a MathProg model that prints, or goes on after `solve`."""
    true_values: Callable[[Floats], Floats] | None = None
    """Gives a plan with each helper column at the value of the function that it stands for."""
    switched: SwitchedRows | None = None
    within: Within = Within()  # noqa: RUF009 (a tuple)
    """How far the first objective may slip for the sake of the others."""
    other_objectives: tuple[Objective, ...] = ()
    """In order of rank, after the one that `cost` belongs to."""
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
        counts = self.starts[used + 1] - self.starts[used]  # most of a large plan is often zero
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


def place_of(model: Model, axis: Axis | None = None, position: int = 0) -> Place | None:
    """Where a row or column was declared, or failing that the model's file."""
    located = None if axis is None else axis.locate(position)
    if located and located[0].place:
        return located[0].place
    return Place(model.source) if model.source else None
