"""The ways in which dates and times are written.

A text's *shape* is its UTF-8 bytes with every digit a 0. A column has few shapes, however many
timestamps it holds, so each shape is matched once and its digits are then read as arrays.
"""

import re
from functools import lru_cache
from typing import NamedTuple

MONTHS = (
    *(b"january", b"february", b"march", b"april", b"may", b"june", b"july"),
    *(b"august", b"september", b"october", b"november", b"december"),
)
MONTH_NAME = "(?:{})".format("|".join(f"{m[:3].decode()}(?:{m[3:].decode()})?" for m in MONTHS))
TO_SHAPE = bytes.maketrans(b"123456789", b"000000000")
SPELL_DATES = "write dates with the year first and in four digits, as in 2024-01-31"
OFFSETS = "give every timestamp an offset such as +01:00, or none; date(t) has none"

ZONE_HOURS = {
    **dict.fromkeys(("Z", "UTC", "GMT", "WET"), 0.0),
    **{"WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3},
    **{"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7},
    **{"AKST": -9, "AKDT": -8, "HST": -10, "BRT": -3, "SAST": 2, "MSK": 3, "SGT": 8, "HKT": 8},
    **{"JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11},
    **{"NZST": 12, "NZDT": 13},
}
"""Hours east of UTC."""
_FIXED = "|".join(ZONE_HOURS)
ZONE_NAME = rf"(?:{_FIXED})/(?:{_FIXED})|{_FIXED}|[ECMP]P?T|IST|AST|ADT"
"""Those that `ZONE_HOURS` lacks, such as `CET/CEST` or `ET`, do not tell the offset."""
UNTIL = r" (?:-|–|to) |–|(?<=[\dZ])/(?=\d{4}-)"
"""What stands between the ends of an interval."""

_TIME = r"(?P<hour>0{1,%d}):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,6})0{0,3})?)?"
_HOUR = r"(?P<hour>(?<=T)00|00?(?= ?[AP]\.?M))"
_HALF = r" ?(?P<half>[AP]\.?M\.?)?"
_OFFSET = r"(?P<sign>[-+])(?P<east>00)(?::?(?P<east_minute>00))?"
# After minutes, `-09` is as likely the end of a range of hours.
_NO_RANGE = r"(?!(?:(?<=[ T]00:00)|(?<= 0:00))-00$)"
_ZONE = rf" ?\(?(?:(?P<zone>{ZONE_NAME})|(?:UTC|GMT)?{_NO_RANGE}{_OFFSET})?\)?"
_NAME, _NTH = r"(?P<name>[a-z]{3,9})\.?", r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_DAYS = (
    r"(?P<year>0000)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<day>00?)",
    r"(?P<day>00?)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<year>0000)",
    r"(?P<year>0000)年 ?(?P<month>00?)月 ?(?P<day>00?)日",
    rf"{_NTH}[- ]?{_NAME}(?:,? ?(?=0000)|-)(?P<year>0000|00)",
    rf"{_NAME}[- ]{_NTH}(?:, ?|[- ])(?P<year>0000)",
)
_FORMS = (
    *(rf"{day}(?:(?:T|,? +){_TIME % 2}{_HALF}{_ZONE})?" for day in _DAYS),
    *(rf"{day}(?:T|,? +){_HOUR}{_HALF}{_ZONE}" for day in _DAYS),
    _TIME % 4 + _HALF,
)


class Layout(NamedTuple):
    """Where a shape keeps its parts."""

    spans: dict[str, tuple[int, int]]
    month: int
    """That of a month's name, or else 0."""
    half: bytes
    """`a`, `p` or nothing."""
    zone: int
    """The sign of its offset, or 0 if it has none."""
    named_offset: int
    """Seconds east of UTC, where a zone's name gives them."""
    may_swap: bool
    """Whether the day may as well be the month, as in `1/2/2024`."""
    may_be_name: bool
    """An interval, a bare hour or a zone's name also serves as a label, if its date is in doubt."""
    end: "Layout | None" = None
    """That of an interval's end."""


@lru_cache(1024)
def layout_of(shape: bytes) -> Layout | None:
    if re.fullmatch(rb"0*[.,]?0*", shape):  # spares plain numbers the compiling of all forms
        return None
    if not (until := re.search(UNTIL.encode(), shape)):
        return _layout(shape, _FORMS)
    start = _layout(shape[: until.start()], _FORMS)
    end = _layout(shape, (*_FORMS, _TIME % 2 + _HALF + _ZONE), until.end())
    if not (start and end and {"year", "hour"} <= start.spans.keys()):
        return None
    if end.half and not start.half:  # `1:00 - 2:00 PM`
        return None
    if not start.zone:  # a zone after the end holds for both
        east = {part: span for part, span in end.spans.items() if part.startswith("east")}
        start = start._replace(
            spans=start.spans | east, zone=end.zone, named_offset=end.named_offset
        )
    return start._replace(end=end, may_be_name=True)


def _layout(shape: bytes, forms: tuple[str, ...], start: int = 0) -> Layout | None:
    matches = (re.compile(form.encode(), re.IGNORECASE).fullmatch(shape, start) for form in forms)
    if not (match := next(filter(None, matches), None)):
        return None
    parts = {name: text.lower() for name, text in match.groupdict().items() if text}
    name = parts.get("name")
    month = next((m for m, full in enumerate(MONTHS, 1) if full.startswith(name or b"?")), 0)
    if name and not month:
        return None
    zone, half = parts.get("zone", b"").decode().upper(), parts.get("half", b"")
    is_plain = zone in ("", "Z", "UTC", "GMT") and b"." not in half and b"(" not in shape
    return Layout(
        {part: match.span(part) for part, text in parts.items() if text.isdigit()},
        month,
        half[:1],
        -1 if parts.get("sign") == b"-" else int("sign" in parts or zone in ZONE_HOURS),
        int(3600 * ZONE_HOURS.get(zone, 0)),
        # Nobody who puts the month first writes dots.
        parts.get("mark", b".") != b"." and match.start("day") == start,
        not is_plain or ("hour" in parts) != ("minute" in parts),
    )


def looks_like_a_date(text: str) -> bool:
    """`3/5/24`, `1/2/2024`, `2024-02-30` and `5 Mar` are meant as dates, but do not say which."""
    month = "|".join(name[:3].decode() for name in MONTHS)
    numbered = r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?:[T ].*)?|\d\d?[/.](?:19|20)\d\d"
    named = rf"(?:\d\d?\W*)(?:{month})[a-z]*(?:\W+\d+)?|(?:{month})[a-z]*\W+\d+(?:\W+\d+)?"
    weekday = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+)?"
    return re.fullmatch(f"{weekday}(?:{numbered}|{named})", text, re.IGNORECASE) is not None
