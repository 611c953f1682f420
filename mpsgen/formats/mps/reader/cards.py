"""The shapes of records, and cutting lines at the columns of a punched card."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.arrays.groups import concatenated_ranges, owners_of
from mpsgen.formats.mps.reader.lines import Lines


class _Field(NamedTuple):
    """Offsets from 0: a word of the field begins in `low:high` and ends by `limit`."""

    low: int
    high: int
    limit: int
    takes_blanks: bool = False


# Columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61. A number may spill, as every solver allows.
_UNLIMITED = 1 << 30
_TYPE, _NAME = _Field(1, 3, 3), _Field(4, 12, 12, takes_blanks=True)
KEY, _VALUE = _Field(14, 22, 22, takes_blanks=True), _Field(23, 36, _UNLIMITED)
KEY_2, _VALUE_2 = _Field(39, 47, 47, takes_blanks=True), _Field(48, 61, _UNLIMITED)
SEQUENCE = _Field(72, 80, 80, takes_blanks=True)
RULER = (
    " 11 22222222  33333333  444444444444   55555555  666666666666\n"
    "fixed fields are in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61, as marked"
)


class Shape(NamedTuple):
    """The records of one section."""

    described: str
    fields: tuple[_Field, ...]
    counts: tuple[int, ...]
    """How many fields a record may have, a blank one included."""
    blank: int | None = None
    """The position of the name that a card may leave blank."""
    shortened: tuple[int, ...] = ()
    """How many words a free record has that leaves that name out."""


_PAIRS = (_NAME, KEY, _VALUE, KEY_2, _VALUE_2)
_TYPED = (_TYPE, _NAME, KEY, _VALUE)
ROW = Shape("a type and a row name", (_TYPE, _NAME), (2,))
COLUMN = Shape("a column, then one or two pairs of row and number", _PAIRS, (1, 3, 5), 0)
SIDE = Shape("a set name, then one or two pairs of row and number", _PAIRS, (3, 5), 0, (2, 4))
BOUND = Shape("a type, a set name, a column and perhaps a number", _TYPED, (3, 4), 1, (2,))
PRODUCT = Shape("a column, then one or two pairs of column and number", _PAIRS, (3, 5), 0)
MEMBER = Shape("perhaps a set name, then a column and its weight", _PAIRS[:3], (2, 3))
INDICATOR = Shape("IF, a row, a column, and 0 or 1", _TYPED, (4,))


class Cards(NamedTuple):
    """Lines cut at the fixed columns."""

    fits: Bools
    starts: Ints
    ends: Ints
    counts: Ints
    spaced: Bools
    """A name has a blank in it."""
    sequenced: Bools
    stray_words: Ints


def among(counts: Ints, allowed: tuple[int, ...]) -> Bools:
    found = np.zeros(len(counts), np.bool_)
    for count in allowed:
        found |= counts == count
    return found


def in_their_fields(lines: Lines, shape: Shape) -> Bools:
    """Whether each word up to the first number begins in the field of its position."""
    placed = np.ones(len(lines), np.bool_)
    for position, field in enumerate(shape.fields):
        offsets = lines.starts[position:].take(lines.first, mode="clip")
        offsets -= lines.origins
        if offsets.min(initial=field.low) < field.low or offsets.max(initial=0) >= field.high:
            placed &= (offsets >= field.low) & (offsets < field.high) | (lines.counts <= position)
        if field is _VALUE or position + 1 >= len(lines.starts):
            break
    return placed


def cut_cards(lines: Lines, shape: Shape) -> Cards:
    fields = (*shape.fields, SEQUENCE, _Field(0, 0, -1))  # the last takes what is in no field
    position_at = np.full(SEQUENCE.high + 1, len(fields) - 1)
    for position, field in enumerate(fields):
        position_at[field.low : field.high] = position

    words, owners = concatenated_ranges(lines.first, lines.counts), owners_of(lines.counts)
    starts, ends, origins = lines.starts[words], lines.ends[words], lines.origins[owners]
    positions = position_at.take(starts - origins, mode="clip")
    cells = owners * len(fields) + positions
    shares = np.diff(cells, prepend=-1) == 0
    stray = ends - origins > np.array([field.limit for field in fields])[positions]
    stray |= shares & ~np.array([field.takes_blanks for field in fields])[positions]

    # An empty field sits at its line's start, so that a message about it names the right line.
    cell_starts = np.repeat(lines.origins, len(fields)).reshape(len(lines), len(fields))
    cell_ends = cell_starts.copy()
    cell_starts.ravel()[cells[~shares]] = starts[~shares]
    cell_ends.ravel()[cells] = ends
    filled = (cell_ends > cell_starts).T

    counts, fits = np.zeros(len(lines), np.int64), np.ones(len(lines), np.bool_)
    for position in range(len(shape.fields)):
        counts[filled[position]] = position + 1
    for position in range(len(shape.fields)):
        fits &= filled[position] | (counts <= position) | (position == shape.blank)
    fits &= among(counts, (0, *shape.counts))
    fits[owners[stray]] = False
    spaced = np.zeros(len(lines), np.bool_)
    spaced[owners[shares & (positions < len(shape.fields))]] = True
    return Cards(fits, cell_starts, cell_ends, counts, spaced, filled[-2], words[stray])


def has_sequence(line: bytes) -> bool:
    gap = line[_VALUE_2.high : SEQUENCE.low]
    return SEQUENCE.low < len(line.rstrip()) <= SEQUENCE.high and gap.isspace()
