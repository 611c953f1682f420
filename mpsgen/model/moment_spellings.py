"""The ways in which dates and times are written.

A text's *shape* is its UTF-8 bytes with every digit a 0. A column has few shapes, however many
moments it holds, so each shape is matched once and its digits are then read as arrays.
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
OFFSETS = "give every moment an offset such as +01:00, or none; date(t) has none"

_TIME = r"(?P<hour>0{1,%d}):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,6})0{0,3})?)?"
_HALF = r" ?(?P<half>[AP]M)?"
_OFFSET = r"(?P<sign>[-+])(?P<east>00)(?::?(?P<east_minute>00)|(?<=:00:00.00))"
_ZONE = rf" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?{_OFFSET})?"
_NAME, _NTH = r"(?P<name>[a-z]{3,9})\.?", r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_DAYS = (
    r"(?P<year>0000)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<day>00?)",
    r"(?P<day>00?)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<year>0000)",
    r"(?P<year>0000)年 ?(?P<month>00?)月 ?(?P<day>00?)日",
    rf"{_NTH}[- ]?{_NAME}(?:,? ?(?=0000)|-)(?P<year>0000|00)",
    rf"{_NAME}[- ]{_NTH}(?:, ?|[- ])(?P<year>0000)",
)
_FORMS = (*(rf"{day}(?:(?:T|,? +){_TIME % 2}{_HALF}{_ZONE})?" for day in _DAYS), _TIME % 4 + _HALF)


class Layout(NamedTuple):
    """Where a shape keeps its parts."""

    spans: dict[str, tuple[int, int]]
    month: int
    """That of a month's name, or else 0."""
    half: bytes
    """`am`, `pm` or nothing."""
    zone: int
    """The sign of its offset, or 0 if it has none."""
    may_swap: bool
    """Whether the day may as well be the month, as in `1/2/2024`."""


@lru_cache(1024)
def layout_of(shape: bytes) -> Layout | None:
    if re.fullmatch(rb"0*[.,]?0*", shape):  # spares plain numbers the compiling of all forms
        return None
    for form in _FORMS:
        if match := re.fullmatch(form.encode(), shape, re.IGNORECASE):
            parts = {name: text.lower() for name, text in match.groupdict().items() if text}
            name = parts.get("name")
            month = next(
                (m for m, full in enumerate(MONTHS, 1) if full.startswith(name or b"?")), 0
            )
            if name and not month:
                return None
            return Layout(
                {part: match.span(part) for part, text in parts.items() if text.isdigit()},
                month,
                parts.get("half", b""),
                0 if "zone" not in parts else -1 if parts.get("sign") == b"-" else 1,
                # Nobody who puts the month first writes dots.
                form is _FORMS[1] and parts["mark"] != b".",
            )
    return None


def looks_like_a_date(text: str) -> bool:
    """`3/5/24`, `1/2/2024`, `2024-02-30` and `5 Mar` are meant as dates, but do not say which."""
    month = "|".join(name[:3].decode() for name in MONTHS)
    numbered = r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?:[T ].*)?|\d\d?[/.](?:19|20)\d\d"
    named = rf"(?:\d\d?\W*)(?:{month})[a-z]*(?:\W+\d+)?|(?:{month})[a-z]*\W+\d+(?:\W+\d+)?"
    weekday = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+)?"
    return re.fullmatch(f"{weekday}(?:{numbered}|{named})", text, re.IGNORECASE) is not None
