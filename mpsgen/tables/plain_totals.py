"""Totals that go by a name, such as `Norway` or `Q1`, and are known only by their numbers.

Any line may happen to be the sum of others, so a match is weighed in digits: 100 + 150 + 200 = 450
is nine steps of 50, which is one digit, and 123 + 45 + 67 = 235 has more than two.
"""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Floats

_BEYOND_CHANCE = 2
_INSIDE = 0.3
"""What a total loses by standing neither first nor last."""
_ROUNDING = 0.005
_LONGEST_RUN, _MOST_RUNS = 400, 8


def find(columns: Sequence[Floats]) -> list[int]:
    """A line that sums all others, or lines that each sum the run above or below them."""
    size = len(columns[0]) if columns else 0
    if size < 3:
        return []

    def lines(chosen: slice) -> Floats:
        taken = np.array([column[chosen][: _LONGEST_RUN * _MOST_RUNS] for column in columns])
        return np.where(np.isfinite(taken), taken, 0).T

    with np.errstate(all="ignore"):
        sums = np.array([np.nansum(c) if np.isnan(total := c.sum()) else total for c in columns])
        down = lines(slice(None))
        for row in dict.fromkeys([size - 1, 0, int(down[:, 0].argmax())]):
            (own,) = lines(slice(row, row + 1))
            if not _fits(own, sums - own).any():
                continue
            digits = _digits(own, sums - own, down[np.arange(len(down)) != row])
            if digits - _INSIDE * (0 < row < size - 1) >= _BEYOND_CHANCE:
                return [row]
        up = lines(slice(None, None, -1))
        return _subtotals(down) or [size - 1 - row for row in reversed(_subtotals(up))]


def _subtotals(lines: Floats) -> list[int]:
    rows: list[int] = []
    start, digits = 0, 0.0
    while len(rows) < _MOST_RUNS and digits < _BEYOND_CHANCE:
        run = lines[start : start + _LONGEST_RUN]
        own, sums = run[2:], np.cumsum(run, axis=0)[1:-1]
        ends = np.flatnonzero(2 * _fits(own, sums).sum(axis=1) >= (own != 0).sum(axis=1).clip(1))
        if not len(ends):
            break
        best, end = max((_digits(own[e], sums[e], run[: e + 2]), e) for e in ends[:4].tolist())
        digits += best - 1  # it could have stood anywhere
        rows.append(start + end + 2)
        start = rows[-1] + 1
    digits += len(rows) * (start == len(lines))  # but not if the runs are to fill the table
    return rows if digits >= _BEYOND_CHANCE else []


def _fits(own: Floats, sums: Floats) -> Bools:
    return np.abs(own - sums) < _ROUNDING * np.abs(own)


def _digits(own: Floats, sums: Floats, parts: Floats) -> float:
    """How unlikely it is that a line comes this near to the sums. A misfit counts against it."""
    fits = _fits(own, sums)
    # Columns that are split alike are one coincidence, however many there are.
    by_split: dict[float, float] = {}
    for at in np.flatnonzero(fits).tolist():
        column = parts[parts[:, at] != 0, at]
        # Beside a second 1e30 for "no limit" the other lines vanish: that is a copy, not a sum.
        if len(column) > 1 and np.abs(column - own[at]).min() > abs(sums[at] - own[at]):
            step = np.gcd.reduce(np.round(column.clip(-1e12, 1e12) * 1e6).astype(np.int64)) / 1e6
            step = max(step, 3 * abs(own[at] - sums[at]), 1e-4 * abs(own[at]))
            share = abs(own[at]) / np.abs(column).sum()  # parts that cancel pass by many sums
            by_split[round(column[0] / own[at], 2)] = np.log10(share * abs(own[at]) / step)
    return sum(by_split.values()) - int(np.count_nonzero(own[~fits])) - (len(parts) < 3)
