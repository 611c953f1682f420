"""A model's sizes, families and ranges of values."""

import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Bools, Floats
from mpsgen.files import job
from mpsgen.model import Model
from mpsgen.naming import family_sizes

Range = tuple[float, float]
"""The smallest and largest magnitude, zeros and infinities aside."""

_CHUNK = 1 << 16


@dataclass(frozen=True)
class Info:
    """A model's sizes and statistics, as `info` returns them. It prints as the command does."""

    name: str
    """The model's name."""
    sense: str
    """`minimize` or `maximize`."""
    constant: float
    """The objective's constant term."""
    rows: int
    """The number of rows, without the objective."""
    columns: int
    """The number of columns."""
    nonzeros: int
    """The number of coefficients in the rows."""
    integers: int
    """The number of integer columns."""
    binaries: int
    """The number of binary columns."""
    families: dict[str, dict[str, int]]
    """Under `rows` and `columns`, the size of each family."""
    row_types: dict[str, int]
    """How many rows there are of each type."""
    bound_types: dict[str, int]
    """How many columns have each type of bound."""
    ranges: dict[str, Range | None]
    """The smallest and largest magnitudes among the model's numbers, by where they stand."""
    extensions: dict[str, int]
    """What the model has beyond linear rows and integer columns. Only what is present is listed."""
    _model: Model = field(repr=False, compare=False)
    _limit: int | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return "\n".join(_lines(self, self._limit))

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    as_json = to_dict

    @checked
    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the matrix, with its families as labelled blocks, to a PNG, SVG or PDF file."""
        from mpsgen.inspection.plot import plot

        with job(*self._model.inputs):
            plot(self._model, path)


@checked
def info(model: Model, *, limit: int | None = 20) -> Info:
    """Describe a model's sizes, types of row and bound, ranges of values and families.

    `limit` is the number of families that are printed.
    """
    binary = model.integer & (model.column_lower == 0) & (model.column_upper == 1)
    return Info(
        name=model.name,
        sense="maximize" if model.maximize else "minimize",
        constant=float(model.constant),
        binaries=_count(binary),
        row_types=_row_types(model),
        bound_types=_bound_types(model),
        ranges={
            "coefficients": magnitudes(model.coefficients),
            "costs": magnitudes(model.cost),
            "bounds": magnitudes(model.column_lower, model.column_upper),
            "right_sides": magnitudes(model.row_lower, model.row_upper),
        },
        extensions=_extensions(model),
        _model=model,
        _limit=limit,
        **counts(model),
    )


def counts(model: Model) -> dict[str, Any]:
    """The JSON keys that `info` and `compile` share."""
    rows, columns = family_sizes(model)
    return {
        "rows": len(model.rows),
        "columns": len(model.columns),
        "nonzeros": len(model.coefficients),
        "integers": _count(model.integer),
        "families": {"rows": rows, "columns": columns},
    }


def magnitudes(*arrays: Floats) -> Range | None:
    smallest, largest = math.inf, 0.0
    for values in arrays:
        for start in range(0, len(values), _CHUNK):
            sizes = np.abs(values[start : start + _CHUNK])
            low, high = sizes.min(), sizes.max()
            if low == math.inf or high == 0:
                continue
            if low == 0 or high == math.inf:
                sizes = sizes[(sizes > 0) & (sizes < math.inf)]
                low, high = sizes.min(initial=math.inf), sizes.max(initial=0)
            smallest, largest = min(smallest, float(low)), max(largest, float(high))
    return (smallest, largest) if largest else None


def _count(flags: Bools) -> int:
    return int(np.count_nonzero(flags))


def _sides(lower: Floats, upper: Floats) -> tuple[int, int, int, int, int]:
    """How many have equal limits, only a lower, only an upper, two different ones, and none."""
    has_lower, has_upper = lower > -math.inf, upper < math.inf
    both = has_lower & has_upper
    two, equal = _count(both), _count(both & (lower == upper))
    below, above = _count(has_lower) - two, _count(has_upper) - two
    return equal, below, above, two - equal, len(lower) - two - below - above


def _row_types(model: Model) -> dict[str, int]:
    kinds = ("equal", "at_least", "at_most", "ranged", "free")
    return dict(zip(kinds, _sides(model.row_lower, model.row_upper), strict=True))


def _bound_types(model: Model) -> dict[str, int]:
    fixed, lower, upper, boxed, free = _sides(model.column_lower, model.column_upper)
    nonnegative = _count((model.column_lower == 0) & (model.column_upper == math.inf))
    return {
        "nonnegative": nonnegative,
        "lower_only": lower - nonnegative,
        "upper_only": upper,
        "boxed": boxed,
        "fixed": fixed,
        "free": free,
    }


def _extensions(model: Model) -> dict[str, int]:
    quadratic = model.quadratic_objective
    sizes = {
        "semicontinuous_columns": _count(model.semicontinuous),
        "special_ordered_sets": len(model.special_ordered_sets),
        "quadratic_objective_terms": 0 if quadratic is None else len(quadratic.coefficients),
        "quadratic_rows": len(model.quadratic_rows),
        "indicators": len(model.indicators),
        "lazy_rows": len(model.lazy_rows),
        "user_cuts": len(model.user_cuts),
    }
    return {kind: size for kind, size in sizes.items() if size}


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{n:,} {kind.replace('_', ' ')}" for kind, n in counts.items() if n)


def _lines(info: Info, limit: int | None) -> Iterator[str]:
    constant = f", with the constant {info.constant:.12g}" if info.constant else ""
    yield f"{info.name or 'unnamed model'}: {info.sense}{constant}"
    sizes = [
        ("rows", info.rows, _listed(info.row_types)),
        ("columns", info.columns, _listed(info.bound_types)),
        ("integers", info.integers, _listed({"binary": info.binaries})),
        ("nonzeros", info.nonzeros, ""),
    ]
    width = max(len(f"{size:,}") for _, size, _ in sizes)
    for name, size, kinds in sizes:
        yield f"  {name:<8}  {size:>{width},}  {kinds}".rstrip()
    if info.extensions:
        yield f"  also {_listed(info.extensions)}"
    yield "\nmagnitudes"
    for name, extremes in info.ranges.items():
        text = "{:.6g} to {:.6g}".format(*extremes) if extremes else "none"
        yield f"  {name.replace('_', ' '):<12}  {text}"
    for axis, size in (("rows", info.rows), ("columns", info.columns)):
        if info.families[axis]:
            yield f"\n{axis[:-1]} families"
            yield from _family_lines(info.families[axis], size, limit)


def _family_lines(families: Mapping[str, int], size: int, limit: int | None) -> Iterator[str]:
    largest = set(sorted(families, key=families.__getitem__, reverse=True)[:limit])
    lines = [(name, count) for name, count in families.items() if name in largest]
    if hidden := len(families) - len(lines):
        count = sum(families.values()) - sum(count for _, count in lines)
        lines.append((f"({hidden:,} more; see --all)", count))
    if outside := size - sum(families.values()):
        lines.append(("(in no family)", outside))
    width = max(len(name) for name, _ in lines)
    for name, count in lines:
        yield f"  {name:<{width}}  {count:>{len(f'{size:,}')},}"
