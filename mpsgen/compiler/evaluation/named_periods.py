"""Periods that are only names, such as `2025-03` or `Mar`, keep the order of an unsorted export."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from mpsgen.model.timestamp_spellings import MONTH_NAME, UNTIL, looks_like_a_date
from mpsgen.model.timestamps import both_readings

_CYCLES = (
    "january february march april may june july august september october november december",
    "monday tuesday wednesday thursday friday saturday sunday",
)
_YEAR_FIRST = re.compile(r"((?:19|20)\d\d)[-/. ]?[WQMH]?(\d\d?)")
_YEAR_LAST = re.compile(r"[WQMH]?(\d\d?)[-/. ]((?:19|20)\d\d)")
_NAME_AND_YEAR = re.compile(r"([a-z]{3,})[-/. ]?(\d\d|\d{4})")
_DAY = re.compile(
    r"(?<!\d)(?:(?P<iso>(?:19|20)\d\d[-/._]?[01]\d[-/._]?[0-3]\d)"
    r"|(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)(?!\d))"
)
_NAMED_DAY = re.compile(rf"(?i)\d\W*{MONTH_NAME}\W*\d|\b{MONTH_NAME}\W+\d")


def unread_date(names: Sequence[str]) -> str | None:
    """If most look like dates and they are not plainly in calendar order, the first such."""
    if len(names) < 2 or all(map(_time, names)):
        return None
    dated = [n for n in names if _DAY.search(n) or _NAMED_DAY.search(n) or looks_like_a_date(n)]
    if len(dated) < 2 or 2 * len(dated) <= len(names):
        return None
    orders: list[list[Any]] = [r.times.tolist() for r in both_readings(dated) if r.kinds.all()]
    for day_first in () if orders else (True, False):
        if all(times := [_rough_time(name, day_first) for name in dated]):
            orders.append(times)
    return None if orders and all(times == sorted(times) for times in orders) else dated[0]


def _rough_time(name: str, day_first: bool) -> tuple[int, ...]:
    """Year, month, day and the numbers after them, or nothing if they cannot be told."""
    name = re.split(UNTIL, name)[0]
    if match := _DAY.search(name):
        if match["iso"]:
            year, rest = divmod(int(re.sub(r"\D", "", match["iso"])), 10_000)
            month, day = divmod(rest, 100)
        else:
            year, day, month = (int(match[part]) for part in ("year", "a", "b"))
            if not day_first and match["mark"] != ".":
                day, month = month, day
    elif match := re.search(rf"(?i)(?:(\d\d?)\W*)?({MONTH_NAME})(?:\W*(\d+))?", name):
        month = _place(match[2].lower(), _CYCLES[0]) + 1
        before, after = int(match[1] or 0), int(match[3] or 0)
        year, day = (after, before) if before else (0, after)
    else:
        return ()
    clock = [int(number) for number in re.findall(r"\d{1,9}", name[match.end() :])]
    if clock and (half := re.search(r"(?i)\d ?([ap])\.?m\b", name)):
        clock[0] = clock[0] % 12 + 12 * (half[1].lower() == "p")
    return (year, month, day, *clock) if month <= 12 else ()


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
