"""The records of a block, all at once: slices, plain records and tables, transposed or not.

A block's body is cut at its delimiters into runs of items. A run's role follows from the delimiter
before it, and each entry's tokens from its place in the run, so nothing loops over the records.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Ints, concatenated_ranges, owners_of
from mpsgen.errors import MpsgenError, counted
from mpsgen.mathprog.data.tokens import ITEM, Tokens

_COMMA, _STAR, _COLON, _TRANSPOSED, _START = b",*:T;"
_HEADER, _PARTS = rb"(?::|\(T\):?)v*+", rb"[v*](?:,[v*])*+"
_SLICES = {"set": (rb"\(", rb"\)"), "param": (rb"\[", rb"\]")}
_BODIES = {
    kind: re.compile(rb"(?:,?(?:v++|=|%b=|%b%b%b))*+,?" % (_HEADER, opening, _PARTS, closing))
    for kind, (opening, closing) in _SLICES.items()
}
_UNFINISHED = {
    kind: re.compile(rb"(?P<header>%b)|%b(?:%b,?)?" % (_HEADER, opening, _PARTS))
    for kind, (opening, _) in _SLICES.items()
}


class Entries(NamedTuple):
    """The tuples of some blocks, as tokens."""

    blocks: Ints
    keys: list[Ints]
    values: Ints
    """A parameter's value, or the token at which to point for a set's member."""


def require_syntax(tokens: Tokens, kind: str, first: int) -> int:
    """Check the records that begin at the token `first`, and return the semicolon after them."""
    records = _BODIES[kind].match(tokens.kinds, first)
    assert records is not None
    if tokens.kinds.startswith(b";", end := records.end()):
        return end
    example = "(a,*,*)" if kind == "set" else "[a,*,*]"
    hint = f"a slice of a {kind} is written as {example}, with commas"
    if unfinished := _UNFINISHED[kind].match(tokens.kinds, end):
        end = unfinished.end()
        if unfinished["header"]:
            hint = "a table's column labels stand between : and :=, with no commas"
    elif tokens.kinds.startswith(b",", end):
        hint = "an item is missing between the commas"
    elif end == len(tokens.kinds):
        hint = "end the block with ;"
    raise tokens.unexpected(end, hint)


def entries(tokens: Tokens, name: str, kind: str, arity: int, bodies: Ints) -> Entries:
    """`bodies` has a row for each block: its first token, and its semicolon."""
    runs = _Runs(tokens, name, bodies)
    is_param = kind == "param"
    parts, ranks, slices = runs.slices(arity, is_param)
    stars = (ranks >= 0).sum(axis=1)[slices]
    if (bad := runs.is_table & (stars != 2)).any():
        message = f"a table gives 2 subscripts, but {name} needs {stars[bad.argmax()]} here"
        hint = "put a slice with two * before the table" if arity > 2 else "list plain records"
        raise runs.error(int(bad.argmax()) - 1, message, hint)

    across = np.roll(runs.lengths, 1)  # for a table, the length of its header
    widths = np.where(runs.is_table, across + 1, stars + is_param)
    lengths = np.where(runs.is_slice | runs.is_header, 0, runs.lengths)
    records, left_over = np.divmod(lengths, np.maximum(widths, 1))
    if (bad := (left_over > 0) | (lengths > 0) & (widths == 0)).any():
        raise runs.ragged(int(bad.argmax()), int(widths[bad.argmax()]), is_param)
    counts = np.where(runs.is_table, records * across, records)
    if not is_param:
        counts[runs.is_slice & (stars == 0)] = 1

    run = owners_of(counts)
    record, column = concatenated_ranges(np.zeros_like(counts), counts), None
    if runs.is_table.any():
        record, column = np.divmod(record, np.where(runs.is_table, across, 1)[run])
    # `one` is the item for the slice's first *, and those for any others run on from `two`.
    one = runs.firsts[run] + record * widths[run]
    two, values = one + 1, one + stars[run] * is_param
    if column is not None:
        in_table, label = runs.is_table[run], np.roll(runs.firsts, 1)[run] + column
        values = np.where(in_table, two + column, values)
        turned = runs.is_transposed[run]
        one, two = (
            np.where(turned, label, one),
            np.where(in_table, np.where(turned, one, label), two),
        )
        kept = ~in_table | _is_given(tokens, runs.items[values], in_table, is_param)
        if not kept.all():
            run, one, two, values = run[kept], one[kept], two[kept], values[kept]

    keys = []
    for rank, part in zip(ranks[slices].T, parts[slices].T, strict=True):
        if (rank[counts > 0] < 0).all():
            items = part[run]
        else:
            rank = rank[run]
            items = np.where(rank < 0, part[run], np.where(rank == 0, one, two + rank - 1))
        keys.append(runs.items[items])
    return Entries(runs.blocks[run], keys, runs.items[values])


def _is_given(tokens: Tokens, cells: Ints, in_table: Bools, is_param: bool) -> Bools:
    if is_param:
        return ~tokens.are(cells, ".")
    given = tokens.are(cells, "+")
    if (bad := in_table & ~given & ~tokens.are(cells, "-")).any():
        cell = int(cells[bad.argmax()])
        message = f"a set's table holds + and -, not {tokens.spelling(cell)}"
        raise tokens.error(cell, message, "write + for a member, and - for any other pair")
    return given


class _Runs:
    """Run `r` is the `lengths[r]` tokens from `items[firsts[r]]` on."""

    def __init__(self, tokens: Tokens, name: str, bodies: Ints) -> None:
        self._tokens, self._name = tokens, name
        sizes = bodies[:, 1] - bodies[:, 0] + 1
        items = concatenated_ranges(bodies[:, 0] - 1, sizes)  # the token before stands as a start
        kinds = np.frombuffer(tokens.kinds, np.uint8)[items]
        kinds[np.cumsum(sizes) - sizes] = _START
        kept = _significant(kinds)
        self.items, self._kinds = items[kept], kinds[kept]

        marks = np.flatnonzero((self._kinds != ITEM) & (self._kinds != _STAR))
        self._marks = self._kinds[marks]
        self.firsts, self.lengths = marks + 1, np.diff(marks, append=len(self.items)) - 1
        self.blocks = np.cumsum(self._marks == _START) - 1
        self.is_slice = (self._marks == ord("(")) | (self._marks == ord("["))
        self.is_header = _starts_header(self._marks)
        self.is_table = np.roll(self.is_header, 1)
        # (tr) holds until the next slice.
        last_slice = _latest(self.is_slice | (self._marks == _START))
        self.is_transposed = self.is_table & (_latest(self._marks == _TRANSPOSED) > last_slice)

    def slices(self, arity: int, is_param: bool) -> tuple[Ints, Ints, Ints]:
        """Each slice's items, and which of its stars each is, or -1; and each run's slice.

        Slice 0 is all stars.
        """
        if (bad := self.is_slice & (self.lengths != arity)).any():
            run, part = int(bad.argmax()), "subscript" if is_param else "part"
            subject = self._name if is_param else f"a member of {self._name}"
            message = f"{subject} has {counted(arity, part)}, not {self.lengths[run]}"
            raise self.error(run, message, "match the declaration; a * stands for an open one")
        parts = np.append(0, self.firsts[self.is_slice])[:, None] + np.arange(arity)
        parts[0] = 0
        is_star = self._kinds[parts] == _STAR
        is_star[0] = True
        ranks = np.where(is_star, np.cumsum(is_star, axis=1) - 1, -1)
        in_force = _latest(self.is_slice) > _latest(self._marks == _START)
        return parts, ranks, np.cumsum(self.is_slice) * in_force

    def error(self, run: int, message: str, hint: str) -> MpsgenError:
        return self._tokens.error(int(self.items[self.firsts[run] - 1]), message, hint)

    def ragged(self, run: int, width: int, is_param: bool) -> MpsgenError:
        items = self.items[self.firsts[run] :][: self.lengths[run]]
        if not width:
            hint = "put each member in parentheses, or none"
            return self._tokens.unexpected(int(items[0]), hint)
        if self.is_table[run]:
            hint = f"a row is a label and {counted(width - 1, 'cell')}, with no commas"
            hint += "; write . for a cell with no value" if is_param else ""
        else:
            hint = f"each is {counted(width - 1, 'subscript')} and a value" if is_param else ""
        return incomplete(self._tokens, self._name, items, width, hint)


def incomplete(tokens: Tokens, name: str, items: Ints, width: int, hint: str) -> MpsgenError:
    """The items make no whole number of records. Blame the line at which they fall out of step."""
    lines = tokens.lines(items[0], items[-1] + 1)[items - items[0]]
    starts = np.flatnonzero(np.diff(lines, prepend=-1))
    in_step = np.flatnonzero(np.append(starts, len(items)) % width == 0)
    line = in_step[-1]
    first, end = np.append(starts, len(items))[line : line + 2]
    if end - first >= 2 * width:  # several records to a line
        first = end - (end - first) % width
    message = f"this record of {name} has {counted(end - first, 'item')}, and needs {width}"
    return tokens.error(int(items[first]), message, hint or "add what is missing")


def _significant(kinds: NDArray[np.uint8]) -> Bools:
    """All but commas and the brackets and colon of `(tr):`. A comma does end a table, in glpsol."""
    kept = np.ones(len(kinds), np.bool_)
    turns = np.flatnonzero(kinds == _TRANSPOSED)
    kept[turns - 1] = kept[turns + 1] = False
    kept[turns + 2] = kinds[turns + 2] != _COLON
    marks = np.flatnonzero(kept & (kinds != ITEM))
    ends_table = np.roll(_starts_header(kinds[marks]), 2)
    kept[marks[(kinds[marks] == _COMMA) & ~ends_table]] = False
    return kept


def _starts_header(kinds: NDArray[np.uint8]) -> Bools:
    starts: Bools = (kinds == _COLON) | (kinds == _TRANSPOSED)
    return starts


def _latest(marked: Bools) -> Ints:
    """For each position, the last marked one up to it, or -1."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))
