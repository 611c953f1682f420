"""Cells that are dates in the format that their table states, as in `dates "%d/%m/%y"`."""

import re
from datetime import datetime
from typing import TYPE_CHECKING

from mpsgen.errors import MpsgenError
from mpsgen.model.timestamp_spellings import UNTIL, ZONE_NAME, looks_like_a_date
from mpsgen.model.timestamps import timestamp_of
from mpsgen.tables.cells.survey import Survey
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Verbatim, spellings_of

if TYPE_CHECKING:
    from mpsgen.tables.cells.column import Column

_KEYS_TRIED = 20
_EXAMPLE = datetime.fromisoformat("2025-01-31T14:30+01:00")


def apply_format(column: "Column", request: TableRequest) -> None:
    """Survey the column anew, with ISO text for the cells that fit the format."""
    form = request.date_format or ""
    example = _example(form, request)
    survey = column.survey
    if not survey.has_labels:  # numbers, unless they are dates such as 20250131
        firsts = (~survey.is_blank).nonzero()[0][: _KEYS_TRIED if column.is_key else 1].tolist()
        if not any(_iso(column.text(cell), form) for cell in firsts):
            return
        survey = Survey(spellings_of(list(map(column.text, range(len(survey.is_blank))))))
    cells = list(survey.spellings.distinct)
    found = {
        code: iso
        for code, text in enumerate(survey.texts)
        if not isinstance(cells[code], Verbatim) and (iso := _iso(text, form))
    }
    for code, text in enumerate(survey.texts):
        if code in found or isinstance(cells[code], Verbatim):
            continue
        is_meant = sum(map(str.isdigit, text)) > 3 if found else looks_like_a_date(text)
        # Workbooks and frames give ISO text, and another column may have a plain form of its own.
        if is_meant and not ((not found or text[:4].isdigit()) and timestamp_of(text)):
            raise MpsgenError(
                f'"{text}" is not a date in the format "{form}"',
                column.place(survey.first_cell(code)),
                f"that format writes 31 January 2025 as {example}; correct the cell or the format",
            )
    for code, iso in found.items():
        cells[code] = column.aliases[survey.texts[code]] = iso
    if found:
        column.survey = Survey(survey.spellings._replace(distinct=cells))


def _example(form: str, request: TableRequest) -> str:
    try:
        example = _EXAMPLE.strftime(form.replace("%Z", "UTC"))
        if datetime.strptime(example, form).year == _EXAMPLE.year and "%Z" not in form:
            return example
    except (ValueError, re.error):
        pass
    raise MpsgenError(
        f'"{form}" is not a date format with a year',
        request.place,
        'write one such as "%d/%m/%Y %H:%M": %Y or %y is the year, %m or %b the month, %d the day, '
        "%H the hour and %M the minute. Leave out a zone's name",
    )


def _iso(text: str, form: str) -> str | None:
    """The format describes one timestamp. A cell may hold two, and a zone's name after each."""
    if iso := _timestamp(text, form):
        return iso
    start, *ends = re.split(UNTIL, text, maxsplit=1)
    iso = _timestamp(start, form) if ends else None
    return iso and f"{iso} - {_timestamp(ends[0], form) or ends[0]}"


def _timestamp(text: str, form: str) -> str | None:
    zone = re.search(rf" \(?(?:{ZONE_NAME})\)?$", text)
    for written, rest in [(text, ""), *([(text[: zone.start()], zone[0])] if zone else [])]:
        try:
            read = datetime.strptime(written, form)
        except ValueError:
            continue
        if written.isdigit() and read.strftime(form) != written:  # 202511 is not 2025-1-1
            return None
        has_time = rest or read.tzinfo or re.search("%[HIcX]", form)
        return (read if has_time else read.date()).isoformat() + rest
    return None
