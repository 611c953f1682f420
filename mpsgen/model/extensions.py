"""What a model can hold beyond a mixed-integer linear model."""

from typing import NamedTuple

from mpsgen.arrays import Floats, Ints


class SpecialOrderedSet(NamedTuple):
    name: str
    kind: int
    """1 or 2: how many neighbours, in order of weight, may be nonzero."""
    columns: Ints
    weights: Floats
    priority: float | None = None


class Quadratic(NamedTuple):
    """The sum of `coefficients[t] * x[first[t]] * x[second[t]]`, with no hidden factor of a half.

    Each pair occurs once, with `first <= second`, sorted by `first` and then `second`.
    """

    first: Ints
    second: Ints
    coefficients: Floats


class Indicator(NamedTuple):
    """`row` applies only while the binary `column` equals `value`."""

    row: int
    column: int
    value: int


class SwitchedRows(NamedTuple):
    """One-sided rows in which a binary's term lifts the limit unless the binary is `on`.

    Unlike indicators these are plain rows. The record only lets them be shown as written.
    """

    rows: Ints
    binaries: Ints
    on: Ints
    limits: Floats


class SoftRows(NamedTuple):
    """Column `columns[k]` measures how far row `rows[k]` is violated, at `prices[k]` a unit.

    The prices are part of the first objective: added to a minimum, and taken from a maximum.
    """

    rows: Ints
    columns: Ints
    prices: Floats


class Within(NamedTuple):
    """How far an objective may slip from its optimum, for the sake of those ranked after it."""

    amount: float = 0.0
    is_share: bool = False

    def of(self, optimum: float) -> float:
        return self.amount * abs(optimum) if self.is_share else self.amount

    def __str__(self) -> str:
        return f"{100 * self.amount:.10g}%" if self.is_share else f"{self.amount:.10g}"


class Objective(NamedTuple):
    name: str
    maximize: bool
    constant: float
    cost: Floats
    quadratic: Quadratic | None = None
    within: Within = Within()
    is_ranked: bool = True
    """Otherwise it is only reported, as a MathProg model's later objectives are."""
