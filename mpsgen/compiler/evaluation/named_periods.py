"""Periods that are only names, such as `2025-03` or `Mar`, keep the order of an unsorted export."""

import re
from collections.abc import Sequence
from itertools import pairwise

_CYCLES = (
    "january february march april may june july august september october november december",
    "monday tuesday wednesday thursday friday saturday sunday",
)
_YEAR_FIRST = re.compile(r"((?:19|20)\d\d)[-/. ]?[WQMH]?(\d\d?)")
_YEAR_LAST = re.compile(r"[WQMH]?(\d\d?)[-/. ]((?:19|20)\d\d)")
_NAME_AND_YEAR = re.compile(r"([a-z]{3,})[-/. ]?(\d\d|\d{4})")


def step_back(names: Sequence[str]) -> tuple[str, str] | None:
    """If all are plainly periods, the first two neighbours that go against the calendar."""
    times: Sequence[tuple[int, ...] | None] = [_time(name) for name in names]
    for cycle in _CYCLES:
        places = [_place(name.lower(), cycle) for name in names]
        if places and min(places) >= 0 and len(set(places)) == len(places):
            # A year or a week may start anywhere.
            times = [((place - places[0]) % len(cycle.split()),) for place in places]
    if None in times:
        return None
    pairs = zip(pairwise(names), pairwise(filter(None, times)), strict=True)
    return next((pair for pair, (one, other) in pairs if other < one), None)


def _time(name: str) -> tuple[int, ...] | None:
    if match := _YEAR_FIRST.fullmatch(name):
        return int(match[1]), int(match[2])
    if match := _YEAR_LAST.fullmatch(name):
        return int(match[2]), int(match[1])
    match = _NAME_AND_YEAR.fullmatch(name.lower())
    month = _place(match[1], _CYCLES[0]) if match else -1
    return (int(match[2]), month) if match and month >= 0 else None


def _place(name: str, cycle: str) -> int:
    words = cycle.split() if len(name) >= 3 else []
    return next((at for at, word in enumerate(words) if word.startswith(name)), -1)
