"""Tables as plain Python values, so that tests can state what they expect."""

import math

from mpsgen.errors import Place
from mpsgen.tables.sources import from_bytes
from mpsgen.tables.table import TableRequest


def request(keys="k", **options):
    return TableRequest("T", tuple(keys.split(",")), Place("plan.deck", 3), **options)


def read(content, keys="k", **options):
    data = content.encode() if isinstance(content, str) else content
    return from_bytes(data, "t.csv", request(keys, **options))


def members(cells):
    """Each cell as a key: text, a number, or None for a blank."""
    codes = [-1] * len(cells.numbers) if cells.text_codes is None else cells.text_codes
    pairs = zip(codes, numbers(cells), strict=True)
    return [cells.texts[code] if code >= 0 else number for code, number in pairs]


def numbers(cells):
    """Each cell in arithmetic."""
    return [None if math.isnan(number) else number for number in cells.numbers.tolist()]


def entries(table):
    columns = [*table.keys, *map(table.column, range(len(table.headers)))]
    return list(zip(*map(members, columns), strict=True))
