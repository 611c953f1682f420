"""A block's lines and their words, as arrays of offsets."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.text import Text
from mpsgen.cores import available_cores
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.reader.blocks import LineTooLong, Source, shown
from mpsgen.formats.mps.reader.prefetch import prefetched

LONGEST_NAME = 1024
"""Every name is stored as wide as the longest, so one freak must not be let in."""

_BLOCKS_BEFORE_PREFETCH = 3
_LF, _TAB, _STAR = b"\n\t*"
_IS_TEXT = np.isin(np.arange(32), list(b"\t\n\v\f\x1a"))  # DOS ends a file with 0x1a


@dataclass(frozen=True)
class Lines:
    """Some lines of one block. Line `i` has the words `first[i]` to `first[i] + counts[i]`."""

    file: str
    data: bytes
    text: Text
    starts: Ints
    """Where each word of the block begins. A blank field is a word of no length."""
    ends: Ints

    first: Ints
    counts: Ints
    origins: Ints
    """Where each line begins."""
    numbers: Ints

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, which: slice | Ints | Bools) -> "Lines":
        return Lines(
            *(self.file, self.data, self.text, self.starts, self.ends),
            *(self.first[which], self.counts[which], self.origins[which], self.numbers[which]),
        )

    def spans(self, words: Ints) -> tuple[Ints, Ints]:
        return self.starts.take(words, mode="clip"), self.ends.take(words, mode="clip")

    def names(self, words: Ints) -> Names:
        starts, ends = self.spans(words)
        if (ends - starts).max(initial=0) > LONGEST_NAME:
            raise MpsgenError(
                f"this word is longer than {LONGEST_NAME} bytes",
                self.place_of(words[np.argmax(ends - starts > LONGEST_NAME)]),
                "shorten it; some solvers fail on a name of 160",
            )
        return self.text.names(starts, ends)

    def word(self, word: int) -> bytes:
        return self.data[self.starts[word] : self.ends[word]]

    def line(self, line: int) -> bytes:
        origin = int(self.origins[line])
        return self.data[origin : self.data.index(b"\n", origin)]

    def words_beginning(self, character: bytes) -> tuple[Ints, Ints]:
        """The words that begin with a rare character, and their lines. Only before `rewritten`."""
        if not len(self) or character not in self.data:
            return self.first[:0], self.first[:0]
        low, high = self.first[0], self.first[-1] + self.counts[-1]
        words = low + np.flatnonzero(self.text.bytes_at(self.starts[low:high]) == character[0])
        owners = np.searchsorted(self.first, words, "right") - 1
        ours = words < self.first[owners] + self.counts[owners]
        return words[ours], owners[ours]

    def place(self, line: int, position: int = 0) -> Place:
        """The word at a position of a line, or the end of a line that has no such word."""
        first, count = self.first[line], self.counts[line]
        if position < count:
            return self.place_at(line, self.starts[first + position])
        return self.place_at(line, self.ends[first + count - 1] + 1)

    def place_of(self, word: int) -> Place:
        offset = self.starts[word]
        return self.place_at(int(np.searchsorted(self.origins, offset, "right")) - 1, offset)

    def place_at(self, line: int, offset: int) -> Place:
        column = len(shown(self.data[self.origins[line] : offset])) + 1
        return Place(self.file, int(self.numbers[line]), column, shown(self.line(line)))

    def rewritten(self, which: Ints, starts: Ints, ends: Ints, counts: Ints) -> "Lines":
        """With other words on some lines: a row of `starts` and of `ends` for each."""
        first, all_counts = self.first.copy(), self.counts.copy()
        first[which] = len(self.starts) + starts.shape[1] * np.arange(len(which))
        all_counts[which] = counts
        return replace(
            self,
            starts=np.concatenate([self.starts, starts.ravel()]),
            ends=np.concatenate([self.ends, ends.ravel()]),
            first=first,
            counts=all_counts,
        )

    def with_blank(self, which: Ints, position: int) -> "Lines":
        """With a blank field put in at a position of some lines."""
        slots = np.arange(self.counts[which].max() + 1)
        words = self.first[which, None] + slots - (slots > position)
        starts, ends = self.spans(words)
        ends[:, position] = starts[:, position]
        return self.rewritten(which, starts, ends, self.counts[which] + 1)


class Block(NamedTuple):
    records: Lines
    """The lines that are neither blank nor comments."""
    unindented: Ints
    """Which records begin in column 1."""
    comments: Lines
    blank_lines: Ints
    """Their numbers."""
    tabbed: Ints
    """Which records hold a tab."""
    damage: MpsgenError | None
    """A byte that no text has. The records stop before it."""
    last_line: int


def blocks_of(source: Source) -> Generator[Block, None, None]:
    """The file's blocks. A large file is unpacked and split into words on a second core."""
    blocks = _blocks(source)
    yield from islice(blocks, _BLOCKS_BEFORE_PREFETCH)
    # A pipe may never deliver, and a thread that waits on one could not be stopped.
    if source.input.stored_size is not None and available_cores() > 1:
        yield from prefetched(blocks)
    else:
        yield from blocks


def _blocks(source: Source) -> Iterator[Block]:
    line = 0
    try:
        for data in source.blocks():
            block = _split(source.file, data, line + 1)
            line = block.last_line
            yield block
    except LineTooLong as problem:
        raise problem.error(Place(source.file, line + 1)) from None


def _split(file: str, data: bytes, number: int) -> Block:
    text = Text(data)
    starts, ends = text.tokens()
    breaks, after, controls = _line_ends(text, starts, ends)
    first, origins = np.concatenate([[0], after[:-1]]), np.concatenate([[0], breaks[:-1] + 1])
    numbers = np.arange(number, number + len(after))
    lines = Lines(file, data, text, starts, ends, first, after - first, origins, numbers)

    leads = text.bytes_at(origins)
    is_comment, is_blank = leads == _STAR, after == first
    is_record = ~(is_comment | is_blank)
    damage, tabbed = None, controls
    if len(controls):
        codes, owners = text.bytes_at(controls), np.searchsorted(breaks, controls)
        bad = np.flatnonzero(~_IS_TEXT[codes] & ((codes == 0) | ~is_comment[owners]))
        if len(bad):
            damage = _damage(lines, owners[bad[0]], controls[bad[0]])
            is_record[owners[bad[0]] :] = False
        has_tab = np.zeros(len(lines), np.bool_)
        has_tab[owners[codes == _TAB]] = True
        tabbed = np.flatnonzero(has_tab[is_record])
    records, comments, blank_lines = lines, lines[:0], numbers[:0]
    if not is_record.all():
        records, comments, blank_lines = lines[is_record], lines[is_comment], numbers[is_blank]
        leads = leads[is_record]
    unindented = np.flatnonzero(leads > ord(" "))
    return Block(records, unindented, comments, blank_lines, tabbed, damage, int(numbers[-1]))


def _line_ends(text: Text, starts: Ints, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """Where each line ends, how many words come before that, and where other control bytes are."""
    is_control = text.codes < ord(" ")
    count = np.count_nonzero(is_control)
    # Most programs end each line straight after a word, so the text need not be searched; and
    # many give every line the same number of words.
    each, uneven = divmod(len(ends), count)
    if each and not uneven:
        breaks = ends[each - 1 :: each].copy()
        if (text.bytes_at(breaks) == _LF).all():
            return breaks, np.arange(each, len(ends) + 1, each), breaks[:0]
    lasts = np.flatnonzero(text.bytes_at(ends) == _LF)
    if len(lasts) == count:
        return ends.take(lasts), lasts + 1, lasts[:0]
    controls = np.flatnonzero(is_control)
    is_break = text.bytes_at(controls) == _LF
    breaks = controls if is_break.all() else controls[is_break]
    return breaks, _words_before(starts, breaks), controls[~is_break]


def _words_before(starts: Ints, breaks: Ints) -> Ints:
    """How many words begin before each line end."""
    each, uneven = divmod(len(starts), len(breaks))
    if each and not uneven:
        firsts, lasts = starts[each::each], starts[each - 1 :: each]
        if (lasts < breaks).all() and (firsts > breaks[:-1]).all():
            return np.arange(each, len(starts) + 1, each)
    return np.searchsorted(starts, breaks)


def _damage(lines: Lines, line: int, offset: int) -> MpsgenError:
    return MpsgenError(
        f"this line holds the byte 0x{lines.data[offset]:02x}, which is not text",
        lines.place_at(line, offset),
        "the file is damaged, or is no MPS file; of packed files, only gzip, bzip2 and xz are read",
    )
