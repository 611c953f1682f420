"""Fixed and free records, brought to one form: a line's words are its fields, in order.

Splitting at blanks reads nearly every fixed record too. Columns matter only where a name is blank
or has a blank in it, or where a sequence number follows; so only lines whose words are not each in
their own field are looked at again, and only while the file may still be fixed.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.groups import concatenated_ranges, owners_of
from mpsgen.errors import MpsgenError
from mpsgen.formats.mps_reader.lines import Lines
from mpsgen.formats.mps_reader.notes import Notes
from mpsgen.formats.mps_reader.source import quoted


class _Field(NamedTuple):
    """Offsets from 0: a word of the field begins in `low:high` and ends by `limit`."""

    low: int
    high: int
    limit: int
    takes_blanks: bool = False


# Columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61. A number may spill, as every solver allows.
_UNLIMITED = 1 << 30
_TYPE, _NAME = _Field(1, 3, 3), _Field(4, 12, 12, takes_blanks=True)
_KEY, _VALUE = _Field(14, 22, 22, takes_blanks=True), _Field(23, 36, _UNLIMITED)
_KEY_2, _VALUE_2 = _Field(39, 47, 47, takes_blanks=True), _Field(48, 61, _UNLIMITED)
_SEQUENCE = _Field(72, 80, 80, takes_blanks=True)
_SEQUENCED = "columns 73-80 hold a sequence number"
_RULER = (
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


_PAIRS = (_NAME, _KEY, _VALUE, _KEY_2, _VALUE_2)
_TYPED = (_TYPE, _NAME, _KEY, _VALUE)
ROW = Shape("a type and a row name", (_TYPE, _NAME), (2,))
COLUMN = Shape("a column, then one or two pairs of row and number", _PAIRS, (1, 3, 5), 0)
SIDE = Shape("a set name, then one or two pairs of row and number", _PAIRS, (3, 5), 0, (2, 4))
BOUND = Shape("a type, a set name, a column and perhaps a number", _TYPED, (3, 4), 1, (2,))
PRODUCT = Shape("a column, then one or two pairs of column and number", _PAIRS, (3, 5), 0)
MEMBER = Shape("perhaps a set name, then a column and its weight", _PAIRS[:3], (2, 3))
INDICATOR = Shape("IF, a row, a column, and 0 or 1", _TYPED, (4,))


class _Cards(NamedTuple):
    """Lines cut at the fixed columns."""

    fits: Bools
    starts: Ints
    ends: Ints
    counts: Ints
    spaced: Bools
    """A name has a blank in it."""
    sequenced: Bools
    stray_words: Ints


class Layout:
    def __init__(self, format: str | None, notes: Notes) -> None:
        self._format = format
        self._notes = notes
        self._free = format == "free"
        self._spaced = False
        self._sequenced = False

    def tag_as_free(self) -> None:
        """The NAME line ends in FREE."""
        self._free = self._format != "fixed"

    def without_remarks(
        self, lines: Lines, find: Callable[[Names], Ints] | None, first_position: int
    ) -> Lines:
        """Cut off `$` comments. A name that `find` knows, or that comes too early, starts none."""
        words, owners = lines.words_beginning(b"$")
        if not len(words):
            return lines
        starts, ends = lines.starts[words], lines.ends[words]
        positions, offsets = words - lines.first[owners], starts - lines.origins[owners]
        on_field = (offsets == _KEY.low) | (offsets == _KEY_2.low)
        is_remark = (positions >= first_position) | (on_field & (not self._free))
        if self._spaced:
            is_remark &= offsets >= _KEY.low
        if find:
            is_remark &= find(lines.names(words)) < 0
        if find and not self._free:  # the word may be the start of a name with a blank in it
            for at in np.flatnonzero(is_remark & on_field & (ends - starts > 1))[:1000]:
                field = lines.data[starts[at] : starts[at] + 8].partition(b"\n")[0].rstrip()
                is_remark[at] = b" " not in field or find(np.array([field]))[0] < 0
        if not is_remark.any():
            return lines
        counts = lines.counts.copy()
        np.minimum.at(counts, owners[is_remark], positions[is_remark])
        place = lines.place_of(words[is_remark][0])
        cut = np.count_nonzero(counts != lines.counts)
        self._notes.add("comment_dollar", "the text from `$` on is a comment", place, cut)
        return replace(lines, counts=counts)[counts > 0]

    def fields(self, lines: Lines, shape: Shape) -> Lines:
        """The same lines, with one word for each field."""
        is_whole = _among(lines.counts, shape.counts)
        is_free = is_whole | _among(lines.counts, shape.shortened)
        if self._format == "fixed":
            return self._as_fixed(lines, shape)
        if self._format is None:
            doubtful = ~is_free if self._free else ~(is_whole & _in_their_fields(lines, shape))
            if doubtful.any():
                lines = self._reconsidered(lines, shape, np.flatnonzero(doubtful), is_free)
                is_whole = _among(lines.counts, shape.counts)
        if is_whole.all():
            return lines
        short = _among(lines.counts, shape.shortened)
        if not (is_whole | short).all():
            raise self.misshapen(lines, shape, int(np.argmin(is_whole | short)))
        return self.without_set_name(lines, shape, np.flatnonzero(short))

    def without_set_name(self, lines: Lines, shape: Shape, which: Ints) -> Lines:
        assert shape.blank is not None
        place = lines.place(which[0], shape.blank)
        self._notes.add("set_name_omitted", "the set name is left out", place, len(which))
        return lines.with_blank(which, shape.blank)

    def text_of(self, lines: Lines, line: int) -> bytes:
        """A line that is read whole, such as a header, without its sequence number."""
        text = lines.line(line).replace(b"\x1a", b" ")
        gap = text[_VALUE_2.high : _SEQUENCE.low]
        if not (_SEQUENCE.low < len(text.rstrip()) <= _SEQUENCE.high and gap.isspace()):
            return text
        self._sequenced = True
        place = lines.place_at(line, lines.origins[line] + _SEQUENCE.low)
        self._notes.add("sequence_numbers", _SEQUENCED, place)
        return text[: _SEQUENCE.low]

    def without_sequence(self, lines: Lines) -> Lines:
        """For records of no set shape: drop what is in columns 73-80, if the headers have such."""
        if not self._sequenced:
            return lines
        words, owners = concatenated_ranges(lines.first, lines.counts), owners_of(lines.counts)
        before = owners[lines.starts[words] - lines.origins[owners] < _SEQUENCE.low]
        counts = np.bincount(before, minlength=len(lines))
        return replace(lines, counts=counts)[counts > 0]

    def members(self, lines: Lines, find: Callable[[Names], Ints]) -> Lines:
        """An SOS's lines, which are taken as cards only where their words name no column."""
        if self._format == "free":
            return lines
        columns = lines.names(lines.first + np.maximum(lines.counts - 2, 0))
        doubtful = np.flatnonzero((lines.counts > 3) | (find(columns) < 0))
        cards = _cut(lines[doubtful], MEMBER)
        return self._with_cards(lines, MEMBER, doubtful, cards, cards.fits & (cards.counts > 0))

    def _reconsidered(self, lines: Lines, shape: Shape, doubtful: Ints, is_free: Bools) -> Lines:
        cards = _cut(lines[doubtful], shape)
        is_free = is_free[doubtful]
        if not self._free:
            self._spaced |= bool((cards.fits & cards.spaced & ~is_free).any())
            only_free = doubtful[is_free & ~cards.fits]
            if len(only_free) and not self._spaced:
                self._free = True
                message = "the layout is free, and the NAME line does not end in FREE"
                self._notes.add("base_free", message, lines.place(only_free[0]))
        # In a free file, words that happen to fall into the fields do not make a name with blanks.
        chosen = cards.fits & ~is_free & ~cards.spaced if self._free else cards.fits
        return self._with_cards(lines, shape, doubtful, cards, chosen)

    def _as_fixed(self, lines: Lines, shape: Shape) -> Lines:
        cards = _cut(lines, shape)
        if not cards.fits.all():
            line = int(np.argmin(cards.fits))
            strays = cards.stray_words[cards.stray_words < lines.first[line] + lines.counts[line]]
            if len(strays):
                message = f"{quoted(lines.word(strays[0]))} is not within a fixed field"
                hint = f"{_RULER}\nif the file is in free format, do not say that it is fixed"
                raise MpsgenError(message, lines.place_of(strays[0]), hint)
            raise self.misshapen(lines, shape, line)
        self._spaced |= bool(cards.spaced.any())
        return self._with_cards(lines, shape, np.arange(len(lines)), cards, cards.fits)

    def _with_cards(
        self, lines: Lines, shape: Shape, which: Ints, cards: _Cards, chosen: Bools
    ) -> Lines:
        def note(case: str, message: str, found: Bools, position: int) -> None:
            if len(at := which[chosen & found]):
                self._notes.add(case, message, lines.place(at[0], position), len(at))

        if not chosen.any():
            return lines
        note("name_spaces", "a name has a blank in it", cards.spaced, 0)
        note("sequence_numbers", _SEQUENCED, cards.sequenced, 99)
        if shape.blank is not None:
            blank = (cards.starts == cards.ends)[:, shape.blank] & (cards.counts > 0)
            if shape.shortened:
                note("set_name_blank", "the set name is blank", blank, shape.blank)
            else:
                note("name_repeated", "a blank name repeats the one above", blank, shape.blank)
        lines = lines.rewritten(
            which[chosen], cards.starts[chosen], cards.ends[chosen], cards.counts[chosen]
        )
        return lines if lines.counts.all() else lines[lines.counts > 0]

    def misshapen(self, lines: Lines, shape: Shape, line: int) -> MpsgenError:
        count = int(lines.counts[line])
        words = "1 word" if count == 1 else f"{count} words"
        message = f"expected {shape.described}, but this line has {words}"
        hint = "a name may be blank, or hold a blank, only in fixed format"
        if lines.text.size - lines.origins[line] == len(lines.line(line)) + 1:
            hint = "if this is the last line, the file was cut short"
        if not self._free:
            hint = f"{_RULER}\n{hint}" if hint.startswith("if") else _RULER
        return MpsgenError(message, lines.place(line, min(count, max(shape.counts))), hint)


def _among(counts: Ints, allowed: tuple[int, ...]) -> Bools:
    found = np.zeros(len(counts), np.bool_)
    for count in allowed:
        found |= counts == count
    return found


def _in_their_fields(lines: Lines, shape: Shape) -> Bools:
    """Whether each word up to the first number begins in the field of its position."""
    placed = np.ones(len(lines), np.bool_)
    for position, field in enumerate(shape.fields):
        offsets = lines.starts[position:].take(lines.first, mode="clip")
        offsets -= lines.origins
        offsets -= field.low
        placed &= (offsets.view(np.uint64) < field.high - field.low) | (lines.counts <= position)
        if field is _VALUE or position + 1 >= len(lines.starts):
            break
    return placed


def _cut(lines: Lines, shape: Shape) -> _Cards:
    fields = (*shape.fields, _SEQUENCE, _Field(0, 0, -1))  # the last takes what is in no field
    position_at = np.full(_SEQUENCE.high + 1, len(fields) - 1)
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
    fits &= _among(counts, (0, *shape.counts))
    fits[owners[stray]] = False
    spaced = np.zeros(len(lines), np.bool_)
    spaced[owners[shares & (positions < len(shape.fields))]] = True
    return _Cards(fits, cell_starts, cell_ends, counts, spaced, filled[-2], words[stray])
