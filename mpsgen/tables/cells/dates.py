"""Dates in their many spellings, each turned into one ISO text."""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from mpsgen.tables.cells.numbers import TO_ASCII

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_CLOCK = (
    r"(?i)(?:T|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?"
    r" ?([AP]M)? ?(Z|UTC|[-+]\d\d:?\d\d)?$"
)
_YEAR_FIRST = r"(\d{4})([-/.])(\d\d?)\2(\d\d?)"
_YEAR_LAST = r"(\d\d?)([-/.])(\d\d?)\2(\d{4})"
_JAPANESE = r"(\d{4})年 ?(\d\d?)月 ?(\d\d?)日"
_DAY_THEN_NAME = r"(\d\d?)(?:st|nd|rd|th|\.)?[- ]?([A-Za-z]{3,9})\.?(?:,? ?(\d{4})|-(\d{4}|\d\d))"
_NAME_THEN_DAY = r"([A-Za-z]{3,9})\.?[- ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[- ])(\d{4})"
_FIRST_SHORT_YEAR = 1930  # as spreadsheets read 5-Jan-30


class DateReadings(NamedTuple):
    """The same text twice, unless the spelling is `1/2/2024` or its like."""

    day_first: str | None
    month_first: str | None

    @property
    def proves(self) -> str | None:
        return None if all(self) else "day" if self.day_first else "month"

    @property
    def doubtful(self) -> bool:
        return all(self) and self.day_first != self.month_first


def iso_text(moment: date | time | timedelta) -> str:
    """The shortest ISO form, so that a date and its midnight are one member."""
    if isinstance(moment, timedelta):
        minutes, seconds = divmod(round(abs(moment.total_seconds())), 60)
        text = f"{'-' * (moment.days < 0)}{minutes // 60:02}:{minutes % 60:02}"
        return f"{text}:{seconds:02}" if seconds else text
    if not isinstance(moment, datetime | time):
        return moment.isoformat()
    text = moment.isoformat(timespec="auto" if moment.second or moment.microsecond else "minutes")
    return text.removesuffix("T00:00")


def read_date(text: str) -> DateReadings | None:
    """The readings of a trimmed cell, or None if it is not a date."""
    text = text if text.isascii() else text.translate(TO_ASCII)
    clock = re.search(_CLOCK, text) if ":" in text else None
    day_text = text[: clock.start()] if clock else text
    if match := re.fullmatch(_YEAR_LAST, day_text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        day_first = _iso(year, second, first, clock)
        # Nobody who puts the month first writes dots.
        month_first = day_first if match[2] == "." else _iso(year, first, second, clock)
    elif parts := _year_month_day(day_text):
        day_first = month_first = _iso(*parts, clock)
    else:
        return None
    return DateReadings(day_first, month_first) if day_first or month_first else None


def _year_month_day(text: str) -> tuple[int, int, int] | None:
    if match := re.fullmatch(_YEAR_FIRST, text):
        return int(match[1]), int(match[3]), int(match[4])
    if match := re.fullmatch(_JAPANESE, text):
        return int(match[1]), int(match[2]), int(match[3])
    if match := re.fullmatch(_NAME_THEN_DAY, text):
        return int(match[3]), _month(match[1]), int(match[2])
    if match := re.fullmatch(_DAY_THEN_NAME, text):
        year = int(match[3] or match[4])
        if year < 100:
            year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
        return year, _month(match[2]), int(match[1])
    return None


def _month(name: str) -> int:
    return next((m for m, full in enumerate(_MONTHS, 1) if full.startswith(name.lower())), 0)


def _iso(year: int, month: int, day: int, clock: re.Match[str] | None) -> str | None:
    try:
        if clock is None:
            return iso_text(date(year, month, day))
        hours, minutes, seconds, fraction, half, zone = clock.groups("")
        hour = int(hours) % 12 + 12 * (half.upper() == "PM") if half else int(hours)
        zone = "Z" if zone.isalpha() else zone
        daytime = time.fromisoformat(f"{hour:02}:{minutes}:{seconds or '00'}.{fraction}0{zone}")
        return iso_text(datetime.combine(date(year, month, day), daytime))
    except ValueError:
        return None
