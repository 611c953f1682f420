"""Where an axis is marked, and labels short enough for it."""

import math
from collections.abc import Sequence
from os.path import commonprefix

import numpy as np
from numpy.typing import NDArray

from mpsgen.aligning import width_of

# numpy's unit, how many of it make a step, and how a tick is written.
_TIME_STEPS = (
    *(("s", n, "%H:%M:%S") for n in (1, 5, 15, 30)),
    *(("m", n, "%H:%M") for n in (1, 5, 15, 30)),
    *(("h", n, "%H:%M") for n in (1, 3, 6, 12)),
    *(("D", n, "%d %b") for n in (1, 2, 7, 14)),
    *(("M", n, "%b") for n in (1, 2, 3, 6)),
    *(("Y", n, "%Y") for n in (1, 2, 5, 10, 20, 50, 100, 500, 2000)),
)


def round_numbers(low: float, high: float, most: int, *, whole: bool = False) -> list[float]:
    """Evenly spaced round numbers that enclose the range, in about `most` steps or fewer."""
    if high - low <= 1e-9 * max(abs(low), abs(high), 1):
        half = max(abs(low) / 10, 1)
        low, high = low - half * (low != 0), high + half
    least = max((high - low) / most, float(whole))
    power = 10.0 ** math.floor(math.log10(least))
    factors = (1, 2, 5, 10) if whole else (1, 2, 2.5, 5, 10)
    step = next(factor * power for factor in factors if factor * power >= least * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [count * step for count in range(first, last + 1)]


def round_times(clock: NDArray[np.datetime64], most: int) -> dict[float, str]:
    """Labels for up to `most` round times within the clock's range, by milliseconds since 1970."""
    for choice in _TIME_STEPS:
        unit, step, form = choice
        first, last = clock[[0, -1]].astype(f"datetime64[{unit}]").astype(np.int64).tolist()
        if last - first < most * step:
            break
    counts = np.arange(first - first % step, last + 1, step)
    marks = counts.astype(f"datetime64[{unit}]").astype(clock.dtype)
    marks = marks[marks >= clock[0]]
    labels = {}
    for at, timestamp in zip(marks.astype(np.int64).tolist(), marks.tolist(), strict=True):
        is_midnight = unit in "smh" and not (timestamp.hour or timestamp.minute or timestamp.second)
        is_new_year = unit == "M" and timestamp.month == 1
        labels[at] = timestamp.strftime("%d %b" if is_midnight else "%Y" if is_new_year else form)
    return labels


def shortened(labels: Sequence[str], most: int) -> list[str]:
    """Labels cut to `most` characters' width. Those that differ still do, even if left longer."""
    short = {label: _start(label, most) for label in labels}
    alike: dict[str, list[str]] = {}
    for label, text in short.items():
        alike.setdefault(text, []).append(label)
    for group in alike.values():
        if len(group) > 1:
            head = _start(group[0], most // 3).removesuffix("…") + "…"
            shared = commonprefix(group)  # noqa: RUF071 (labels, not paths)
            start = shared.rfind(" ", max(len(shared) - most // 3, 0)) + 1 or len(shared)
            tails = shortened([label[start:] for label in group], max(most - width_of(head), 6))
            for label, tail in zip(group, tails, strict=True):
                short[label] = min(label, head + tail, key=width_of)
    if len(set(short.values())) < len(short):
        return list(labels)
    return [short[label] for label in labels]


def _start(label: str, most: int) -> str:
    if width_of(label) <= most:
        return label
    label = label[:most]
    while width_of(label) >= most:
        label = label[:-1]
    return label + "…"
