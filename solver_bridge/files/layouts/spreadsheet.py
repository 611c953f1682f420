"""A CSV file of names and values, with or without a title and a header."""

import csv
import io
import re

import numpy as np

from mpsgen.arrays import Floats, floats_of
from mpsgen.errors import MpsgenError, Place
from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.digits import precision_of
from solver_bridge.files.solution_text import Source

_NUMBER = r"[-+−(]?[.,]?\d[\d.,'’ \u202f]*([eE][-+]?\d+)?[)%]?"
_BLANK_SEPARATED = r"\s*(=obj=|#\s*Objective value)|\s*[^\s,;]+ +[-+]?[\d.]+([eE][-+]?\d+)?\s*$"
_UNQUOTED_SUBSCRIPTS = r"[^(\[]+[(\[].*[)\]]"
_HEADERS = ({"name", "variable", "var", "column"}, {"value", "level", "activity"})
_SPLIT = r"[-+−]?[1-9]\d{0,2},\d{3}(\.\d*)?"
_REMARKS = r"(?i)|(note|comment|remark|unit|description)s?"
_OBJECTIVE = "=obj="


def _delimiter(source: Source) -> str | None:
    """The one in the header, or before the number on the first line that ends in one."""
    for line in source.head.decode(errors="replace").split("\n")[:50]:
        for delimiter in ";\t|,":
            row = next(csv.reader([line[:5000].replace("\0", "")], delimiter=delimiter), [])
            cells = _filled(row)
            if _header(row):
                return delimiter
            if len(cells) > 1 and re.fullmatch(_NUMBER, cells[-1]):
                if delimiter == "," and re.search(r"\S\s+-?\d+$", cells[-2]):
                    return None  # `x 1,5`: a name and a decimal comma, not a name with a blank
                return delimiter
        if re.match(_BLANK_SEPARATED, line):
            return None
    return None


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _header(row: list[str]) -> list[int]:
    """Where the names and the values stand, if this row says so."""
    words = [cell.strip().lower() for cell in row]
    found = [[at for at, word in enumerate(words) if word in kind] for kind in _HEADERS]
    return [places[0] for places in found] if all(len(places) == 1 for places in found) else []


def recognises(source: Source) -> bool:
    return _delimiter(source) is not None


def read(source: Source) -> Stated:
    delimiter = _delimiter(source) or ","
    text = io.StringIO(source.data.decode())
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    names: list[str] = []
    texts: list[str] = []
    lines: list[int] = []
    titles: list[bytes] = []
    header: list[int] = []
    heading: list[str] = []
    rows: list[list[str]] = []
    try:
        for row in reader:
            cells = _filled(row)
            if not cells or cells[0].startswith("# "):
                continue
            if cells[0] == "=infeas=":
                return without_plan("file", "infeasible")
            if not (names or header) and not (len(cells) > 1 and re.match(_NUMBER, cells[-1])):
                header, heading = _header(row), row
                titles += [] if header else [cells[0].encode()]
                continue
            if header and len(row) == len(heading):
                cells = [row[at].strip() for at in header]
            name = delimiter.join(cells[:-1])
            if len(cells) != 2 and not re.fullmatch(_UNQUOTED_SUBSCRIPTS, name):
                raise MpsgenError(
                    f"expected two cells, a name and a value, not {len(cells)}",
                    Place(source.file, reader.line_num, text=delimiter.join(row)),
                    'head those columns "name" and "value", and quote a cell that holds a comma',
                )
            if not name:
                place = Place(source.file, reader.line_num, text=delimiter.join(row))
                raise MpsgenError("this value has no name", place, "name it, or take its line out")
            rows += [row] if len(heading) > 2 else []
            names.append(name)
            texts.append(cells[-1])
            lines.append(reader.line_num)
    except csv.Error as error:
        raise MpsgenError(f"bad CSV: {error}", Place(source.file, reader.line_num)) from None
    if not names:
        raise source.cut_short("it has a header and no values")
    if header and delimiter == "," and (at := _split_number(heading, rows, header)) is not None:
        value, rest = rows[at][header[1] : header[1] + 2]
        raise MpsgenError(
            f"{value},{rest} could be one number or two cells",
            Place(source.file, lines[at], text=",".join(rows[at])),
            f"write {value}{rest} if it is one number, or {value}.0 if they are two",
        )
    numbers = _numbers(source, texts, lines, delimiter)
    labels = np.array([name.encode() for name in names], "S")
    stated = labels == _OBJECTIVE.encode()
    return Stated(
        "file",
        "feasible",
        float(numbers[stated][0]) if stated.any() else None,
        Entries(labels[~stated], numbers[~stated]),
        sparse_from=0,
        titles=tuple(titles),
        precision=precision_of(numbers[~stated]),
    )


def _split_number(heading: list[str], rows: list[list[str]], header: list[int]) -> int | None:
    """The first row in which an unquoted `1,200` seems to have spilt into the next column."""
    beside = header[1] + 1
    if beside == len(heading) or beside == header[0]:
        return None
    full = {at: row for at, row in enumerate(rows) if len(row) == len(heading)}
    split = [
        at for at, row in full.items() if re.fullmatch(_SPLIT, ",".join(row[beside - 1 :][:2]))
    ]
    if not split:
        return None
    numbers = sum(bool(re.fullmatch(_NUMBER, row[beside].strip())) for row in full.values())
    # Only a column of numbers, on lines that all have their cells, accounts for the second half.
    is_accounted_for = (
        len(full) == len(rows)
        and (numbers > len(split) or numbers == len(rows))
        and not re.fullmatch(_REMARKS, heading[beside].strip())
        and not any(rows[at][beside].startswith("0") for at in split)
    )
    return None if is_accounted_for else split[0]


def _numbers(source: Source, texts: list[str], lines: list[int], delimiter: str) -> Floats:
    """Decimal commas and thousands separators are read as they are in a deck's tables."""
    numbers = floats_of(np.array([text.encode() for text in texts], "S"))
    if delimiter == ";" or np.isnan(numbers).any():
        from mpsgen.tables import TableRequest, from_bytes

        table = io.StringIO()
        csv.writer(table, delimiter=delimiter).writerows([("line", "value"), *enumerate(texts)])
        request = TableRequest("the solution", ("line",), Place(source.file), ("value",))
        try:
            entries = from_bytes(table.getvalue().encode(), source.file, request).read([0])
            numbers = entries.columns[0].numbers
        except MpsgenError as error:
            line = lines[max(0, error.line - 2)] if error.line else None
            raise MpsgenError(error.message, Place(source.file, line), error.hint) from None
    if not np.isfinite(numbers).all():
        at = int(np.isfinite(numbers).argmin())
        raise MpsgenError(f'expected a number, not "{texts[at]}"', Place(source.file, lines[at]))
    return numbers
