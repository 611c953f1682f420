"""Fixed and free records, brought to one form: a line's words are its fields, in order.

Splitting at blanks reads nearly every fixed record too. Columns matter only where a name is blank
or has a blank in it, or where a sequence number follows; so only lines whose words are not each in
their own field are looked at again, and only while the file may still be fixed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.groups import concatenated_ranges, owners_of
from mpsgen.errors import MpsgenError
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.cards import (
    KEY,
    KEY_2,
    MEMBER,
    RULER,
    SEQUENCE,
    SIDE,
    Cards,
    Shape,
    among,
    cut_cards,
    has_sequence,
    in_their_fields,
)
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes

_SEQUENCED = "columns 73-80 hold a sequence number"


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
        on_field = (offsets == KEY.low) | (offsets == KEY_2.low)
        is_remark = (positions >= first_position) | (on_field & (not self._free))
        if self._spaced:
            is_remark &= offsets >= KEY.low
        if find:
            is_remark &= find(lines.names(words)) < 0
        lasts = lines.first[owners] + lines.counts[owners] - 1
        if find and self._spaced:  # the word may be the start of a name with a blank in it
            in_field = np.searchsorted(lines.ends, starts + 8, "right") - 1
            field_ends = lines.ends[np.clip(in_field, words, lasts)]
            is_remark &= find(lines.text.names(starts, field_ends)) < 0
        if not is_remark.any():
            return lines
        counts = lines.counts.copy()
        np.minimum.at(counts, owners[is_remark], positions[is_remark])
        place = lines.place_of(words[is_remark][0])
        cut = np.count_nonzero(counts != lines.counts)
        self._notes.add("comment_dollar", "the text from `$` on is a comment", place, cut)
        paired = words[(counts[owners] == positions) & (ends - starts > 1) & (words < lasts)]
        if find and len(paired := paired[_begin_as_numbers(lines, paired + 1)]):
            message = f"{quoted(lines.word(paired[0]))} is not declared, so it starts a comment"
            self._notes.add("comment_or_name", message, lines.place_of(paired[0]), len(paired))
        return replace(lines, counts=counts)[counts > 0]

    def fields(self, lines: Lines, shape: Shape) -> Lines:
        """The same lines, with one word for each field."""
        is_whole = among(lines.counts, shape.counts)
        is_free = is_whole | among(lines.counts, shape.shortened)
        if self._format == "fixed":
            return self._as_fixed(lines, shape)
        if self._format is None:
            doubtful = ~is_free if self._free else ~(is_whole & in_their_fields(lines, shape))
            if doubtful.any():
                lines = self._reconsidered(lines, shape, np.flatnonzero(doubtful), is_free)
                is_whole = among(lines.counts, shape.counts)
        if is_whole.all():
            return lines
        short = among(lines.counts, shape.shortened)
        if shape is SIDE:  # a record that has lost its last number is just as short
            short &= _begin_as_numbers(lines, lines.first + lines.counts - 1)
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
        if not has_sequence(text):
            return text
        self._sequenced = True
        place = lines.place_at(line, lines.origins[line] + SEQUENCE.low)
        self._notes.add("sequence_numbers", _SEQUENCED, place)
        return text[: SEQUENCE.low]

    def without_sequence(self, lines: Lines) -> Lines:
        """For records of no set shape: drop what is in columns 73-80, if the headers have such."""
        if not self._sequenced:
            return lines
        words, owners = concatenated_ranges(lines.first, lines.counts), owners_of(lines.counts)
        before = owners[lines.starts[words] - lines.origins[owners] < SEQUENCE.low]
        counts = np.bincount(before, minlength=len(lines))
        return replace(lines, counts=counts)[counts > 0]

    def members(self, lines: Lines, find: Callable[[Names], Ints]) -> Lines:
        """An SOS's lines, which are taken as cards only where their words name no column."""
        if self._format == "free":
            return lines
        columns = lines.names(lines.first + np.maximum(lines.counts - 2, 0))
        doubtful = np.flatnonzero((lines.counts > 3) | (find(columns) < 0))
        cards = cut_cards(lines[doubtful], MEMBER)
        return self._with_cards(lines, MEMBER, doubtful, cards, cards.fits & (cards.counts > 0))

    def _reconsidered(self, lines: Lines, shape: Shape, doubtful: Ints, is_free: Bools) -> Lines:
        cards = cut_cards(lines[doubtful], shape)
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
        cards = cut_cards(lines, shape)
        if not cards.fits.all():
            line = int(np.argmin(cards.fits))
            strays = cards.stray_words[cards.stray_words < lines.first[line] + lines.counts[line]]
            if len(strays):
                message = f"{quoted(lines.word(strays[0]))} is not within a fixed field"
                hint = f"{RULER}\nif the file is in free format, do not say that it is fixed"
                raise MpsgenError(message, lines.place_of(strays[0]), hint)
            raise self.misshapen(lines, shape, line)
        self._spaced |= bool(cards.spaced.any())
        return self._with_cards(lines, shape, np.arange(len(lines)), cards, cards.fits)

    def _with_cards(
        self, lines: Lines, shape: Shape, which: Ints, cards: Cards, chosen: Bools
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
        hint = "a name may be blank, or hold a blank, only in fixed format" if self._free else RULER
        if lines.text.size - lines.origins[line] == len(lines.line(line)) + 1:
            hint += "\nif this is the last line, the file was cut short"
        return MpsgenError(message, lines.place(line, min(count, max(shape.counts))), hint)


def _begin_as_numbers(lines: Lines, words: Ints) -> Bools:
    return np.isin(lines.text.bytes_at(lines.starts[words]), list(b"0123456789+-.iI"))
