"""Bulk operations on the subscripts that key a table. Code -1 marks a line that lacks one."""

from collections.abc import Sequence
from datetime import datetime, timedelta, timezone

import numpy as np

from mpsgen.arrays import Ints, factorize, is_sorted, stable_order
from mpsgen.model import DATE, ZONED, Member, Subscript, read_timestamps, timestamp_of

ABSENT = -1
_PACKED_LIMIT = 2**62


class _Total(str):
    """A type of its own, so that a member which is called Total is not taken for it."""


TOTAL = _Total("Total")
"""The last member of a subscript that has been added up over."""


def is_numeric(members: Sequence[Member]) -> bool:
    return not any(issubclass(kind, str) for kind in set(map(type, members)) - {_Total})


def timestamps(members: Sequence[Member]) -> list[datetime] | None:
    """The members before any total, if all of them are dates."""
    dated = members[:-1] if len(members) and members[-1] is TOTAL else members
    if not len(dated) or not isinstance(dated[0], str) or not timestamp_of(dated[0]):
        return None
    read = read_timestamps(dated)
    local: list[datetime] = read.local.tolist()
    if read.kind != ZONED:
        return local if read.kind == DATE else None
    zones = (timezone(timedelta(seconds=offset)) for offset in read.offsets.tolist())
    return [timestamp.replace(tzinfo=zone) for timestamp, zone in zip(local, zones, strict=True)]


def taken(key: Subscript, lines: Ints) -> Subscript:
    return key._replace(codes=key.codes[lines])


def constant_key(name: str, member: Member, size: int) -> Subscript:
    return Subscript(name, [member], np.zeros(size, np.int32))


def _sorted_members(key: Subscript) -> Subscript:
    """Numbers and dates in ascending order. Text keeps the order of the user's data."""
    values = key.members if is_numeric(key.members) else timestamps(key.members)
    if values is None:
        return key
    order = np.argsort(np.array(values), kind="stable")
    if is_sorted(order):
        return key
    rank = np.full(len(order) + 1, ABSENT)
    rank[order] = np.arange(len(order))
    return key._replace(members=[key.members[m] for m in order.tolist()], codes=rank[key.codes])


def compacted(key: Subscript) -> Subscript:
    """The key with its members in reading order, and only those that occur."""
    key = _sorted_members(key)
    used = np.zeros(len(key.members) + 1, bool)
    used[key.codes] = True
    used[ABSENT] = False
    renumbered = np.where(used, np.cumsum(used) - 1, ABSENT)
    members = [key.members[m] for m in np.flatnonzero(used).tolist()]
    return key._replace(members=members, codes=renumbered[key.codes])


def _packed(keys: Sequence[Subscript], size: int) -> Ints:
    """One integer a line, which orders the lines as their codes do."""
    packed: Ints = np.zeros(size, np.int64)
    span = 1
    for key in keys:
        radix = len(key.members) + 1
        if span * radix > _PACKED_LIMIT:
            distinct, packed = np.unique(packed, return_inverse=True)
            span = len(distinct)
        packed *= radix
        packed += key.codes
        packed += 1
        span *= radix
    return packed


def reading_order(keys: Sequence[Subscript], size: int) -> Ints | None:
    """The order that sorts lines by their keys, or None where they stand in it already."""
    packed = _packed([_sorted_members(key) for key in keys], size)
    return None if is_sorted(packed) else stable_order(packed)


def grouped(keys: Sequence[Subscript], size: int) -> tuple[Ints, Ints]:
    """Each line's group, numbered by first appearance, and each group's first line."""
    return factorize(_packed(keys, size))


def joined(name: str, parts: Sequence[Subscript | int], label: str = "") -> Subscript:
    """Keys laid end to end, with their members merged. A number is that many lines with no key."""
    code_of: dict[Member, int] = {}
    codes = []
    for part in parts:
        if isinstance(part, int):
            codes.append(np.full(part, ABSENT))
        else:
            merged = [code_of.setdefault(member, len(code_of)) for member in part.members]
            codes.append(np.array([*merged, ABSENT])[part.codes])
    return Subscript(name, list(code_of), np.concatenate(codes), label)


def headings(keys: Sequence[Subscript]) -> list[str]:
    """What to call each key: its label (`plant` for `i`), unless that would be ambiguous."""
    wanted = [key.label or key.name for key in keys]
    names = {key.name for key in keys}
    return [
        heading if wanted.count(heading) == 1 and heading not in names else key.name
        for key, heading in zip(keys, wanted, strict=True)
    ]
