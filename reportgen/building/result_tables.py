"""The CSV files that a MathProg model writes, by `table ... OUT` or `printf`, as report tables."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest
from pathlib import PurePosixPath

import numpy as np

from mpsgen.model import Cells, Family, Member, PrintedFile, Subscript
from reportgen.building.gathering import shared_labels
from reportgen.tables import keys
from reportgen.tables.table import Table, in_reading_order, made_distinct
from reportgen.tables.years import are_years, with_years_across

_Lines = Sequence[Sequence[str]]
_Sets = Mapping[str, str]
"""The model's sets and dummy indices, in lower case, each with the set that heads it, if any."""

# A leading zero makes a code, such as 007, and not a number.
_NUMBER = re.compile(r"[+-]?(?:(?!0\d)\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[+-]?inf", re.ASCII)
_MOST_CHARTED_KEYS = 2


def result_tables(
    files: Sequence[PrintedFile], families: Sequence[Family], taken: Collection[str]
) -> list[Table]:
    """Each is titled by its file's name: with the suffix if that is `taken`, or else without."""
    subscripts = [key for family in families for key in family.subscripts]
    sets = {name.casefold(): key.label for name, key in shared_labels(families).items()}
    sets |= {key.label.casefold(): "" for key in subscripts if key.label}
    paths = [PurePosixPath(file.name.replace("\\", "/")) for file in files]
    stems = Counter(path.stem for path in paths)
    tidy: list[Table] = []
    ragged = []
    for file, path in zip(files, paths, strict=True):
        title = str(path) if stems[path.stem] > 1 else path.stem
        title = path.name if title in taken else title
        is_csv = path.suffix.lower() in (".csv", ".tsv")
        lines = _lines(file.text, ",;\t" if is_csv else ",")
        blocks = [list(block) for filled, block in groupby(lines, any) if filled]
        tables = [_block_table(title, block, sets, is_csv) for block in blocks]
        note = f"From {path.name}."
        if None not in tables:
            tidy += [replace(table, note=note) for table in tables if table is not None]
        elif is_csv:
            ragged.append(replace(_as_written(title, lines), note=note))
    # A family keeps its title, by which programs ask for it.
    titles = made_distinct([*taken, *(table.title for table in tidy + ragged)])[len(taken) :]
    return [replace(t, title=title) for t, title in zip(tidy + ragged, titles, strict=True)]


def _lines(text: str, separators: str) -> _Lines:
    """The separator is the one that most lines have."""
    start = [re.sub('"[^"]*"', "", line) for line in text[:10_000].splitlines()]
    separator = max(separators, key=lambda each: sum(each in line for line in start))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        return [[field.strip() for field in line] for line in reader]
    except csv.Error:  # a quote that is never closed
        return [line.split(separator) for line in text.splitlines()]


def _value(field: str) -> Member:
    if not _NUMBER.fullmatch(field):
        return field
    number = float(field)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _block_table(title: str, lines: _Lines, sets: _Sets, is_csv: bool) -> Table | None:
    """Lines of equal length, perhaps under a caption and a header. Only a CSV file needs none."""
    if is_csv and len(lines) > 1 and len(lines[0]) == 1 < len(lines[1]):
        title, lines = f"{title}: {lines[0][0]}", lines[1:]
    if not any(line[-1] for line in lines if line):  # each line ends with a separator
        lines = [line[:-1] for line in lines]
    if len(set(map(len, lines))) > 1:
        return None
    if _is_header(lines[0], sets):
        header, lines = lines[0], lines[1:]
    elif is_csv:
        header = [""] * len(lines[0])
    else:
        return None
    if not is_csv and not (len(header) > 1 and lines and all(map(str.isidentifier, header))):
        return None
    if is_csv and len(header) == 1 and not lines and not header[0].isidentifier():
        return None  # a remark, and not the header of an empty table
    names = made_distinct(name or f"column {n}" for n, name in enumerate(header, 1))
    columns = [_coded(name, [line[n] for line in lines]) for n, name in enumerate(names)]
    return _tidy(title, columns, len(lines), sets)


def _is_header(line: Sequence[str], sets: _Sets) -> bool:
    """Its numbers, if it has any, are members that run across, as in `plant,2030,2035`."""
    is_named = not line[0] or line[0].casefold() in sets
    return is_named or not _numbers(line) or _runs_over_years(line)


def _numbers(line: Sequence[str]) -> list[float]:
    return [value for value in map(_value, line) if not isinstance(value, str)]


def _runs_over_years(line: Sequence[str]) -> bool:
    numbers = _numbers(line)
    return len(numbers) > 1 and are_years(numbers) and numbers == sorted(set(numbers))


def _coded(name: str, fields: Sequence[str]) -> Subscript:
    members: dict[Member, int] = {}
    code_of = {f: members.setdefault(_value(f), len(members)) for f in dict.fromkeys(fields)}
    return Subscript(name, list(members), np.array([code_of[f] for f in fields], np.int64))


def _cells(column: Subscript) -> Cells:
    members = column.members
    numbers = np.array([np.nan if isinstance(m, str) else m for m in members], np.float64)
    texts = [m if isinstance(m, str) else "" for m in members]
    if not any(texts):
        return Cells(numbers[column.codes])
    codes = np.array([code if text else -1 for code, text in enumerate(texts)], np.int64)
    return Cells(numbers[column.codes], codes[column.codes], texts)


def _line_numbers(numbers: Sequence[int]) -> Subscript:
    return Subscript("line", numbers, np.arange(len(numbers)))


def _leading_keys(columns: Sequence[Subscript], size: int, sets: _Sets) -> Iterator[Subscript]:
    """Those named for a set, text, years, and whole numbers that are needed to tell lines apart."""
    for place, column in enumerate(columns[:-1]):
        name, members = column.name.casefold(), column.members
        is_text = any(isinstance(member, str) and member for member in members)
        is_year = "year" in name and are_years(members)
        is_needed = all(isinstance(member, int) for member in members) and (
            _repeat(columns[:place], size) and not are_years([_value(name)])
        )
        if not (name in sets or is_text or is_year or is_needed):
            return
        yield column._replace(label=sets.get(name, ""))


def _repeat(subscripts: Sequence[Subscript], size: int) -> bool:
    return len(keys.grouped(subscripts, size)[1]) < size


def _tidy(title: str, columns: Sequence[Subscript], size: int, sets: _Sets) -> Table:
    subscripts = tuple(_leading_keys(columns, size, sets))
    measures = {column.name: _cells(column) for column in columns[len(subscripts) :]}
    if _repeat(subscripts, size):  # a pivot would keep only one of the lines with the same keys
        return Table(title, size, (_line_numbers(range(1, size + 1)), *subscripts), measures)
    table = with_years_across(Table(title, size, subscripts, measures, automatic=not size))
    if table.across is None:
        return table
    series = [key for key in subscripts if key.name != table.across and len(key.members) > 1]
    is_charted = len(measures) == 1 and len(series) <= _MOST_CHARTED_KEYS
    return replace(in_reading_order(table), chart="line" if is_charted else None)


def _as_written(title: str, lines: _Lines) -> Table:
    """A file that is no one table, cell for cell as a spreadsheet would open it."""
    filled = {number: line for number, line in enumerate(lines, 1) if any(line)}
    # Years that head a part of the file stay text, or they would get their column's decimals.
    rows = [line if _runs_over_years(line) else list(map(_value, line)) for line in filled.values()]
    columns = {
        f"column {number}": _cells(Subscript("", column, np.arange(len(rows))))
        for number, column in enumerate(zip_longest(*rows, fillvalue=""), 1)
        if set(column) != {""}
    }
    return Table(title, len(filled), (_line_numbers(list(filled)),), columns, automatic=True)
