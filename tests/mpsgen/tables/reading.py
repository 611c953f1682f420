"""Tables as plain Python values, so that tests can state what they expect."""

import math

from mpsgen.errors import Place
from mpsgen.tables import TableRequest, from_bytes


def request(keys="k", **options):
    return TableRequest("T", tuple(filter(None, keys.split(","))), Place("plan.deck", 3), **options)


def opened(content, keys="k", **options):
    data = content.encode() if isinstance(content, str) else content
    return from_bytes(data, "t.csv", request(keys, **options))


def whole(table, named=()):
    return table.read(range(len(table.headers)), named)


def read(content, keys="k", named=(), **options):
    return whole(opened(content, keys, **options), named)


def members(cells):
    """Each cell as a key: text, a number, or None for a blank."""
    codes = [-1] * len(cells.numbers) if cells.text_codes is None else cells.text_codes
    pairs = zip(codes, numbers(cells), strict=True)
    return [cells.texts[code] if code >= 0 else number for code, number in pairs]


def numbers(cells):
    """Each cell in arithmetic."""
    return [None if math.isnan(number) else number for number in cells.numbers.tolist()]


def entries(table):
    table = whole(table) if hasattr(table, "headers") else table
    return list(zip(*map(members, [*table.keys, *table.columns.values()]), strict=True))
