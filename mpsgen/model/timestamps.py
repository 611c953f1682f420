"""Dates and times as members. Such a member is text, and here it is read as a point in time."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints
from mpsgen.model.timestamp_spellings import MONTHS, TO_SHAPE, Layout, layout_of

NO_TIMESTAMP, DATE, ZONED, CLOCK = range(4)
"""A `DATE` may have a time of day, and if `ZONED` an offset too. `CLOCK` is `8:00` or `36:00`."""

Datetimes = NDArray[np.datetime64]
_Group = tuple[Layout, Ints, NDArray[np.uint8]]

_SECOND = 10**6
_HOUR = 3600 * _SECOND
_DAY = 86_400 * _SECOND
_SHORTEST, _LONGEST = len("8:00"), 80
_FEW = 2000
_LIKELY = re.compile(rb"\0(?:\d|%b)" % b"|".join(month[:3] for month in MONTHS), re.IGNORECASE)
FIRST_SHORT_YEAR = 1969
"""Two digits mean one of the hundred years from this one, as in POSIX."""


class Timestamps(NamedTuple):
    """Two members are one timestamp if their kinds and times agree."""

    kinds: Ints
    times: Ints
    """Microseconds since 1970, in UTC where there is an offset; for a `CLOCK`, since midnight."""
    offsets: Ints
    """Seconds east of UTC."""

    @classmethod
    def none(cls, size: int) -> "Timestamps":
        return cls(np.zeros(size, np.int8), np.zeros(size, np.int64), np.zeros(size, np.int32))

    @property
    def local(self) -> Datetimes:
        """The date and time as written."""
        return (self.times + self.offsets * np.int64(_SECOND)).view("M8[us]")

    @property
    def kind(self) -> int:
        """The kind that all of them share, or else `NO_TIMESTAMP`."""
        alike = len(self.kinds) and self.kinds.min() == self.kinds.max()
        return int(self.kinds[0]) if alike else NO_TIMESTAMP

    def copy(self) -> "Timestamps":
        return Timestamps(*(part.copy() for part in self))

    def take(self, chosen: NDArray[Any]) -> "Timestamps":
        return Timestamps(*(part[chosen] for part in self))

    def put(self, chosen: NDArray[Any], others: "Timestamps") -> None:
        for part, other in zip(self, others, strict=True):
            part[chosen] = other


def read_timestamps(members: Sequence[object]) -> Timestamps:
    """Numbers, names and a doubtful `1/2/2024` are of the kind `NO_TIMESTAMP`."""
    day_first, month_first = both_readings(members)
    if month_first is not day_first:
        only = day_first.kinds == NO_TIMESTAMP
        day_first.put(only, month_first.take(only))
        day_first.kinds[(month_first.kinds > 0) & (month_first.times != day_first.times)] = (
            NO_TIMESTAMP
        )
    return day_first


def timestamp_of(text: str) -> tuple[int, int, int] | None:
    """One member's kind, time and offset."""
    if not any(map(str.isdigit, text)) or not layout_of(_encoded(text).translate(TO_SHAPE)):
        return None
    kind, when, offset = (int(part[0]) for part in read_timestamps([text]))
    return (kind, when, offset) if kind else None


def both_readings(members: Sequence[object]) -> tuple[Timestamps, Timestamps]:
    """With the day before the month, and after it. They are one object if no spelling is open."""
    if not 1 < len(members) < _FEW:
        return _both_readings(members)
    day_first, month_first = _recent_readings(tuple(members))
    own = day_first.copy()
    return own, own if month_first is day_first else month_first.copy()


def _both_readings(members: Sequence[object]) -> tuple[Timestamps, Timestamps]:
    groups = list(_by_layout(members))
    swaps = (False, True) if any(layout.may_swap for layout, _, _ in groups) else (False,)
    readings, clashes = zip(*(_reading(len(members), groups, swap) for swap in swaps), strict=True)
    if any(clashes):
        for layout, rows, _ in groups:
            if layout.end:
                for reading in readings:
                    reading.kinds[rows] = (
                        NO_TIMESTAMP  # their starts do not tell them apart: they are names
                    )
    return readings[0], readings[-1]


# A table's keys are read as cells, as members and again as labels of the solution.
_recent_readings = lru_cache(16)(_both_readings)


def _reading(size: int, groups: Sequence[_Group], swap: bool) -> tuple[Timestamps, bool]:
    """The timestamps, and whether two intervals share a start but differ in length."""

    def read(layout: Layout, digits: NDArray[np.uint8]) -> Timestamps:
        parts = {part: _number(digits, *span) for part, span in layout.spans.items()}
        if swap and layout.may_swap:
            parts["day"], parts["month"] = parts["month"], parts["day"]
        return _assembled(layout, parts)

    timestamps, intervals = Timestamps.none(size), []
    for layout, rows, digits in groups:
        timestamps.put(rows, starts := read(layout, digits))
        if layout.end:
            ends = read(layout.end, digits)
            lengths = (ends.local - starts.local).view(np.int64)
            if "year" not in layout.end.spans:  # it may be on the next day
                lengths = (lengths + _HOUR) % _DAY - _HOUR
            timestamps.kinds[rows] *= ends.kinds > 0
            intervals.append((rows, lengths * (timestamps.kinds[rows] > 0)))
    if not intervals:
        return timestamps, False
    rows, lengths = map(np.concatenate, zip(*intervals, strict=True))
    # One that does not end after its start spans the autumn clock change.
    pairs = np.unique(np.stack([timestamps.times[rows], lengths])[:, lengths > 0], axis=1)
    return timestamps, bool((np.diff(pairs[0]) == 0).any())


def may_be_name(text: str) -> bool:
    """See `Layout.may_be_name`."""
    layout = layout_of(_encoded(text).translate(TO_SHAPE))
    return bool(layout and layout.may_be_name)


def _encoded(text: str) -> bytes:
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return text.encode(errors="replace")


def _by_layout(members: Sequence[Any]) -> Iterator[_Group]:
    """For each shape that timestamps have: its layout, its members' positions, and their bytes."""
    try:
        joined = "\0".join(members)
    except TypeError:
        joined = "\0".join([member if isinstance(member, str) else "" for member in members])
    data = _encoded(joined)
    if len(members) < _FEW and not _LIKELY.search(b"\0" + data):  # spares a small deck the arrays
        return
    if b"00" not in data.translate(TO_SHAPE):
        return
    from mpsgen.arrays.name_index import factorize_names
    from mpsgen.arrays.text import Text

    text = Text(data)
    ends = np.append(np.flatnonzero(text.codes == 0), text.size)
    if len(ends) != len(members):  # a NUL inside a member
        yield from _by_layout([m if "\0" not in str(m) else "" for m in members])
        return
    starts = np.append(0, ends[:-1] + 1)
    likely = text.bytes_at(starts) - np.uint8(ord("0")) < 10
    if not likely.all():
        months = [int.from_bytes(month[:3], "little") for month in MONTHS]
        likely |= np.isin((text.words_at(starts) & 0xFFFFFF | 0x202020).view(np.int64), months)
    rows = np.flatnonzero(likely & (ends - starts >= _SHORTEST) & (ends - starts <= _LONGEST))
    if not len(rows):
        return
    names = text.names(starts[rows], ends[rows])
    shapes = np.frombuffer(names.tobytes().translate(TO_SHAPE), names.dtype)
    digits = names.view(np.uint8).reshape(len(rows), -1)
    codes, firsts = factorize_names(shapes)
    order, stops = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)).tolist()
    for shape, start, stop in zip(shapes[firsts].tolist(), [0, *stops], stops, strict=False):
        if layout := layout_of(shape):
            chosen = order[start:stop] if len(firsts) > 1 else slice(None)
            yield layout, rows[chosen], digits[chosen]


def _number(digits: NDArray[np.uint8], start: int, stop: int) -> Ints:
    number = np.zeros(len(digits), np.int32)
    for column in range(start, stop):
        number *= 10
        number += digits[:, column] & 15
    return number


def _assembled(layout: Layout, parts: dict[str, Ints]) -> Timestamps:
    zero = np.zeros_like(next(iter(parts.values())))
    hour, minute, second = (parts.get(part, zero) for part in ("hour", "minute", "second"))
    valid = (minute < 60) & (second < 60)
    if layout.half:
        hour = hour % 12 + 12 * (layout.half == b"p")
    times = (hour * 3600 + minute * 60 + second) * np.int64(_SECOND)
    if "fraction" in parts:
        start, stop = layout.spans["fraction"]
        times += parts["fraction"] * 10 ** (6 - stop + start)
    if "year" not in parts:
        return Timestamps(valid * np.int8(CLOCK), times, zero)

    valid &= times <= _DAY  # 24:00 is the midnight that ends the day
    year, month, day = parts["year"], parts.get("month", zero + layout.month), parts["day"]
    if layout.spans["year"][1] - layout.spans["year"][0] == 2:
        year = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
    months = (year - 1970) * 12 + month - 1
    low = int(months.min())
    first_days = np.arange(low, months.max() + 2).astype("M8[M]").astype("M8[D]").view(np.int64)
    days = first_days[months - low] + day - 1
    valid &= (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= days < first_days[months - low + 1]
    offsets = layout.zone * (parts.get("east", zero) * 3600 + parts.get("east_minute", zero) * 60)
    offsets += layout.named_offset
    valid &= np.abs(offsets) < 86_400
    times += days * _DAY - offsets * np.int64(_SECOND)
    return Timestamps(valid * np.int8(ZONED if layout.zone else DATE), times, offsets)


def iso_text(timestamp: date | time | timedelta | np.datetime64 | np.timedelta64) -> str:
    """The shortest ISO form, so that a date and its midnight are one member."""
    if isinstance(timestamp, np.datetime64):
        return iso_texts(np.array([timestamp]))[0]
    if isinstance(timestamp, np.timedelta64):
        timestamp = timedelta(microseconds=int(timestamp.astype("m8[us]").astype(np.int64)))
    if isinstance(timestamp, timedelta):
        hours, rest = divmod(abs(timestamp), timedelta(hours=1))
        sign = "-" if timestamp.days < 0 else ""
        return f"{sign}{hours:02}{iso_text((datetime.min + rest).time())[2:]}"
    if not isinstance(timestamp, datetime | time):
        return timestamp.isoformat()
    text = timestamp.isoformat(
        timespec="auto" if timestamp.second or timestamp.microsecond else "minutes"
    )
    return text.removesuffix("T00:00")


def iso_texts(local: Datetimes, offsets: Ints | None = None) -> list[str]:
    """`iso_text` for an array of local times, with their offsets in seconds if they have any."""
    times = local.astype("M8[us]").view(np.int64)
    days, within = np.divmod(times, _DAY)
    if offsets is None and len(times) < _FEW and not (within % (60 * _SECOND)).any():
        minutes = np.datetime_as_string(times.view("M8[us]"), "m").tolist()
        return [text.removesuffix("T00:00") for text in minutes]
    # Long series repeat their days and their times of day, so each is spelt once.
    distinct_days, day_codes = np.unique(days, return_inverse=True)
    distinct_times, time_codes = np.unique(within, return_inverse=True)
    clocks = [f"T{iso_text(timedelta(microseconds=n))}" for n in distinct_times.tolist()]
    if offsets is None and clocks[:1] == ["T00:00"]:
        clocks[0] = ""
    texts = np.array(np.datetime_as_string(distinct_days.view("M8[D]")).tolist(), object)[day_codes]
    texts += np.array(clocks, object)[time_codes]
    if offsets is not None:
        distinct, codes = np.unique(offsets, return_inverse=True)
        zones = [
            ("+" if n >= 0 else "") + iso_text(timedelta(seconds=n)) for n in distinct.tolist()
        ]
        texts += np.array(zones, object)[codes]
    return list(texts.tolist())
