"""Local times given their offsets, in the time zone that their table states."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, time, tzinfo
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.errors import MpsgenError, closest, warn
from mpsgen.model.timestamp_spellings import ZONE_HOURS
from mpsgen.model.timestamps import DATE, ZONED, Datetimes, Timestamps, iso_texts
from mpsgen.tables.cells.survey import Survey
from mpsgen.tables.request import TableRequest

if TYPE_CHECKING:
    from mpsgen.tables.cells.column import Column

_NEARBY = np.timedelta64(6, "h")
"""The times this close to a repeated hour show which way the lines run."""
_STATE_OFFSETS = "write the times of that hour with their offsets, such as +02:00 and +01:00"


def zone_of(request: TableRequest) -> tzinfo:
    import zoneinfo

    name = request.zone or ""
    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        known = sorted(zoneinfo.available_timezones())
    cities = [zone for zone in known if zone.lower().endswith("/" + name.lower())]
    hint = 'name a region and a city, such as "Europe/Copenhagen", or "UTC"'
    if not known:
        hint = "this system has no list of time zones; install one: pip install tzdata"
    elif meant := next(iter(cities), None) or closest(name, known):
        hint = f'did you mean "{meant}"?'
    raise MpsgenError(f'there is no time zone "{name}"', request.place, hint)


def apply_zone(
    column: "Column", timestamps: Timestamps, zone: tzinfo, keys: Sequence["Column"]
) -> Timestamps:
    """Survey the column anew, with offsets. A column of whole days stays as it is."""
    survey = column.survey
    codes, cells = survey.spellings.codes, list(survey.spellings.distinct)
    dates = survey.dates
    typed = str(cells[dates[0]])
    for code in dates.tolist():
        cells[code] = survey.texts[code]
    is_local = timestamps.kinds[dates] == DATE
    if not is_local[0]:
        is_local |= _has_own_name(survey, timestamps, zone)
    dates = dates[is_local]
    local = timestamps.local[dates]
    has_times = (local != local.astype("M8[D]")).any() or (timestamps.kinds == ZONED).any()
    if not len(dates) or not (has_times or ":" in typed):
        return timestamps
    before, after = _offsets(local, zone)
    if (skipped := before < after).any():
        cell = survey.first_cell(dates[skipped.argmax()])
        raise MpsgenError(
            f'there is no "{column.text(cell)}" in {zone}: the clocks go forward over it',
            column.place(cell),
            "delete the line if it only fills the gap; if the times ignore daylight saving, state "
            'a fixed zone, such as "UTC", or "Etc/GMT-1" for +01:00',
        )
    for code, text in zip(dates.tolist(), iso_texts(local, before), strict=True):
        cells[code] = text
    if (twice := before > after).any():
        # Each table has one more slot at its end, for the code -1.
        later, times = np.full(len(cells) + 1, -1), np.full(len(cells) + 1, "NaT", "M8[us]")
        later[dates[twice]] = len(cells) + np.arange(twice.sum())
        times[survey.dates] = timestamps.local[survey.dates]
        cells += iso_texts(local[twice], after[twice])
        is_later = _second_passes(column, times[codes], later[codes] >= 0, keys)
        codes = np.where(is_later, later[codes], codes).astype(np.int32)
    column.survey = Survey(survey.spellings._replace(codes=codes, distinct=cells))
    return column.survey.day_first


def _has_own_name(survey: Survey, timestamps: Timestamps, zone: tzinfo) -> Bools:
    """`CST` is Chicago's time, unless the table's zone has that name too, as Shanghai does."""
    day = timestamps.local[survey.dates[0]].item()
    name, cells = zone.tzname(day) or "", survey.spellings.distinct
    if name not in ZONE_HOURS or 3600 * ZONE_HOURS[name] == _offset(day, zone):
        return np.zeros(len(survey.dates), bool)
    return np.array([name in str(cells[code]) for code in survey.dates])


def _offset(local: datetime, zone: tzinfo, fold: int = 0) -> int:
    offset = zone.utcoffset(local.replace(fold=fold))
    return int(offset.total_seconds()) if offset else 0


def _offsets(local: Datetimes, zone: tzinfo) -> tuple[Ints, Ints]:
    """Before and after a clock change. They differ only for a time that it skips or repeats."""
    days, codes = np.unique(local.astype("M8[D]"), return_inverse=True)
    before, after = (
        np.array([_offset(datetime.combine(day, at), zone, fold) for day in days.tolist()])[codes]
        for fold, at in enumerate((time.min, time.max))
    )
    for at in np.flatnonzero(before != after).tolist():
        before[at], after[at] = (_offset(local[at].item(), zone, fold) for fold in (0, 1))
    return before, after


def _second_passes(
    column: "Column", times: Datetimes, repeated: Bools, keys: Sequence["Column"]
) -> Bools:
    """The cells of a repeated hour that come after the clocks went back."""
    others = [k for k in keys if column.is_key and k is not column and k.sheet is column.sheet]
    is_later, unsure = np.zeros(len(times), bool), []
    for day in np.unique(times[repeated].astype("M8[D]")):
        night = times[repeated & (times.astype("M8[D]") == day)].min()
        series = defaultdict(list)
        for cell in np.flatnonzero(np.abs(times - night) <= _NEARBY).tolist():
            series[tuple(key.text(cell) for key in others)].append(cell)
        for cells in map(np.array, series.values()):
            own = cells[repeated[cells]]
            if not len(own):
                continue
            passes = _by_line_order((times[cells] - night).view(np.int64), repeated[cells])
            if passes is not None:
                is_later[own] = passes
            elif column.is_key and len(np.unique(times[own])) < len(own):
                raise MpsgenError(
                    f'"{column.text(int(own[0]))}" occurs twice when the clocks go back, and the '
                    "order of the lines does not show which is which",
                    column.place(int(own[0])),
                    f"keep the lines in the order of time, or {_STATE_OFFSETS}",
                )
            else:
                unsure.append(int(own[0]))
    for cell in unsure[:1]:
        message = f'"{column.text(cell)}" occurs twice when the clocks go back; the first is taken'
        warn(message, column.place(cell), _STATE_OFFSETS)
    return is_later


def _by_line_order(times: Ints, repeated: Bools) -> Bools | None:
    """For one series' `repeated` times, which are the later. Times count from the earliest such."""
    steps = np.diff(np.where(repeated, 0, times))
    if (steps > 0).any() and (steps < 0).any():
        return None
    if len(np.unique(times[~repeated])) < (~repeated).sum():  # several series in one
        return None
    trend = np.sign(steps if steps.any() else np.diff(times)).sum()
    forward = slice(None, None, -1 if trend < 0 else 1)
    own = times[repeated][forward]
    distinct, firsts, counts = np.unique(own, return_index=True, return_counts=True)
    turns = np.flatnonzero(np.diff(own) <= 0)
    if len(turns) == 1:
        return np.asarray(np.arange(len(own)) > turns[0])[forward]
    if (counts == 2).all():  # sorted by local time: 02:00, 02:00, 02:15, 02:15
        return np.asarray(np.arange(len(own)) != firsts[np.searchsorted(distinct, own)])[forward]
    has_earlier, has_later = (times[~repeated] < 0).any(), (times[~repeated] > 0).any()
    if not len(turns) and has_earlier != has_later:  # the series ends or starts in that hour
        return np.full(len(own), has_later)
    return None
