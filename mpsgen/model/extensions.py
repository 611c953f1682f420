"""What an MPS file can hold beyond a mixed-integer linear model."""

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
