"""An LP file's words, as arrays: what kind each is, where it lies, and its sign and value."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, SupportsInt

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.text import Text
from mpsgen.arrays.text_numbers import parse_floats
from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.reader.blocks import quoted

Kinds = NDArray[np.uint8]
NOTHING, NAME, NUMBER, LABEL, SIGN, SENSE, ARROW, COLON, OPEN, CLOSE, TIMES, POWER, OVER = range(13)
MIXED = 13
"""A word that is several tokens, or else an odd name: `2x+y`, `n-1`. `spelling` decides."""

_LONGEST_NAME = 1024
_LEADS = {b"0123456789.": NUMBER, b"+-": SIGN, b"<>=": SENSE, b":": COLON, b"[": OPEN, b"]": CLOSE}
_LEADS |= {b"*": TIMES, b"^": POWER, b"/": OVER}
_KIND_OF = np.array(
    [next((k for s, k in _LEADS.items() if b in s), NAME) for b in range(256)], np.uint8
)
_STEPS = np.array([(byte in b"([") - (byte in b")]") for byte in range(256)], np.int8)
_IS_SIGN = bytes(byte in b"+-<>=:*^/[]" for byte in range(256))
_IS_MARK = bytes(byte in b"+-<>=:*^/[]()" for byte in range(256))
# A word processor's minus, dash, ≤ and ≥ would pass for the start of a name.
_TYPESET = re.compile(rb"(?<![^\s:=<>])\xe2(\x88\x92|\x80\x93|\x89[\xa4\xa5])")
_BLANKS_IN_BRACKETS = re.compile(rb"[^\s\[\]]*[^\s\[\]+\-<>=:]\[[^\[\]\n<>=^*]*\]")


class File:
    """`data` is UTF-8 with LF line ends."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = data, name
        self._last = (0, 1)  # an offset and its line: places are mostly asked for in order

    def place(self, offset: SupportsInt) -> Place:
        offset = int(offset)
        known, line = self._last if self._last[0] <= offset else (0, 1)
        self._last = (offset, line + self.data.count(b"\n", known, offset))
        start = self.data.rfind(b"\n", 0, offset) + 1
        text = self.data[start : offset + 1000].partition(b"\n")[0].decode(errors="replace")
        column = len(self.data[start:offset].decode(errors="replace")) + 1
        return Place(self.name, self._last[1], column, text)


class Passage:
    """Whole statements from `offset` on, with blanks for their comments."""

    def __init__(self, file: File, offset: int, stop: int) -> None:
        self.file, self.offset = file, offset
        self.data = file.data[offset:stop]
        if b"\\" in self.data:
            self.data = re.sub(rb"\\[^\n]*", lambda comment: b" " * len(comment[0]), self.data)
        self.text = Text(self.data)
        if not self.data.isascii() and (sign := _TYPESET.search(self.data)):
            message = f"{quoted(sign[0])} is not a sign of the LP format"
            raise MpsgenError(message, self.place(sign.start()), "write -, <= or >=")

    def place(self, offset: SupportsInt) -> Place:
        return self.file.place(self.offset + int(offset))


@dataclass
class Tokens:
    kinds: Kinds
    starts: Ints
    ends: Ints
    values: Floats
    """A number without its sign; for a sense, -1 for at most, 0 for equal and 1 for at least."""
    signs: NDArray[np.int8]
    """0 where no sign stands before it."""
    begins_line: Bools
    passage: Passage

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, index: Ints) -> "Tokens":
        return Tokens(*(array.take(index) for array in self._arrays), self.passage)  # type: ignore[call-arg, arg-type]

    @property
    def _arrays(self) -> list[NDArray[Any]]:
        return [getattr(self, field.name) for field in fields(self)[:-1]]

    @staticmethod
    def joined(parts: Sequence["Tokens"]) -> "Tokens":
        arrays = map(np.concatenate, zip(*(part._arrays for part in parts), strict=True))
        return Tokens(*arrays, parts[0].passage)  # type: ignore[call-arg, arg-type]

    def signed(self, at: Ints) -> Floats:
        return np.where(self.signs[at] < 0, 0.0 - self.values[at], self.values[at])

    def names(self, at: Ints) -> Names:
        return self.passage.text.names(self.starts[at], self.ends[at])

    def among(self, at: Ints, *words: bytes) -> Ints:
        """Those that are one of these words, in any letter case."""
        at = at[self.ends[at] - self.starts[at] <= max(map(len, words))]
        if not len(at):
            return at
        names = self.names(at)
        return at[np.isin(np.frombuffer(names.tobytes().lower(), names.dtype), words)]

    def word(self, at: SupportsInt) -> bytes:
        return self.passage.data[self.starts[int(at)] : self.ends[int(at)]]

    def place(self, at: SupportsInt) -> Place:
        return self.passage.place(self.starts[int(at)])

    def offsets(self, at: Ints) -> Ints:
        """In the file."""
        return self.starts[at] + self.passage.offset

    def refuse(self, wrong: Bools | Ints, message: str, hint: str | None = None) -> None:
        """An error at the first wrong token, if there is one. `{}` in the message stands for it."""
        for at in (np.flatnonzero(wrong) if wrong.dtype == bool else wrong)[:1]:
            raise MpsgenError(message.replace("{}", quoted(self.word(at))), self.place(at), hint)


def shifted(array: NDArray[Any], by: int) -> NDArray[Any]:
    """For each item, the one `by` places on; 0 past either end."""
    moved = np.zeros_like(array)
    if abs(by) < len(array):
        moved[max(-by, 0) : len(array) - max(by, 0)] = array[max(by, 0) : len(array) + min(by, 0)]
    return moved


def words_of(passage: Passage, rejoined: bytes | None = None) -> Tokens:
    """What stands between blanks. Tools write little else than whole tokens there."""
    block, text = (rejoined, Text(rejoined)) if rejoined else (passage.data, passage.text)
    starts, ends = text.tokens()
    # A third of the words are lone signs before a number or a name, which can take them at once.
    lead = text.bytes_at(starts)
    signs = (lead == ord("+")).view(np.int8) - (lead == ord("-"))
    signs *= (text.bytes_at(starts, 1) <= ord(" ")) & shifted(_KIND_OF.take(lead) <= NUMBER, 1)
    kept = np.flatnonzero(signs == 0)
    starts, ends, signs = starts.take(kept), ends.take(kept), shifted(signs, -1).take(kept)
    begins_line = np.zeros(len(starts) + 1, bool)
    begins_line[np.searchsorted(starts, np.flatnonzero(text.codes == ord("\n")))] = True
    begins_line[0] = True
    words = classified(passage, text, starts, ends, begins_line[:-1])
    words.signs += signs

    at, owners = _marks_within_names(words, text, block, _IS_SIGN)
    crowded: Ints = owners[:0]
    if len(at):  # seldom, since `x(a,b)` has none
        at, owners = _marks_within_names(words, text, block, _IS_MARK)
        marks = text.codes[at]
        steps = _STEPS.take(marks)
        depths = np.cumsum(steps)  # in the brackets of its own name, as in `x[a-b]`
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        depths -= np.repeat((depths - steps)[firsts], np.diff(firsts, append=len(at)))
        unclosed = owners[(np.diff(owners, append=-1) != 0) & (depths > 0)]
        if len(unclosed) and not rejoined:  # SCIP writes `ship[San Diego,1]` as it is
            joined = bytearray(block)
            for start in starts[unclosed].tolist():
                if name := _BLANKS_IN_BRACKETS.match(block, start):
                    joined[start : name.end()] = name[0].replace(b" ", b"_")
            return words_of(passage, bytes(joined))
        outside = (depths < 0) | ((depths == 0) & (steps == 0))
        words.kinds[owners[outside]] = words.kinds[unclosed] = MIXED
        crowded = owners[outside & (marks == ord(":"))]

    # `c1:` is a label anywhere, and at the start of a line so are `n-1:` and `2b:`.
    labels = np.flatnonzero(text.bytes_at(ends, -1) == ord(":"))
    odd = words.begins_line[labels] & (words.kinds[labels] == MIXED)
    odd[odd] = ~np.isin(labels[odd], crowded)
    odd &= text.bytes_at(starts[labels]) != ord(":")
    labels = labels[odd | (words.kinds[labels] == NAME)]
    words.kinds[labels] = LABEL
    words.ends[labels] -= 1
    long = (ends - starts > _LONGEST_NAME) & (words.kinds != MIXED)
    words.refuse(long, "{} is too long for a name or a number")
    return words


def _marks_within_names(words: Tokens, text: Text, block: bytes, table: bytes) -> tuple[Ints, Ints]:
    """Their offsets and their words. The colon that ends a label is none, and `<=` is one."""
    is_mark = np.frombuffer(block.translate(table), bool)
    at = np.flatnonzero(is_mark[1:] & (text.codes[:-1] > ord(" "))) + 1
    at = at[(text.codes[at] != ord(":")) | (text.bytes_at(at, 1) > ord(" "))]
    at = at[(text.codes[at] != ord("=")) | (_KIND_OF.take(text.codes[at - 1]) != SENSE)]
    owners = np.searchsorted(words.ends, at, "right")
    inner = (at >= words.starts[owners]) & (words.kinds[owners] == NAME)
    return at[inner], owners[inner]


def classified(
    passage: Passage, text: Text, starts: Ints, ends: Ints, begins_line: Bools
) -> Tokens:
    """Tokens by their first bytes. What begins as a name is taken for one."""
    lead, last = text.bytes_at(starts), text.bytes_at(ends, -1)
    signs = (lead == ord("+")).view(np.int8) - (lead == ord("-"))
    is_arrow = (lead == ord("-")) & (last == ord(">")) & (ends - starts == 2)
    signs[is_arrow] = 0
    is_prefixed = (signs != 0) & (ends - starts > 1)
    starts = starts + is_prefixed
    lead, lengths = text.bytes_at(starts), ends - starts
    kinds = _KIND_OF.take(lead)
    values = np.zeros(len(kinds))
    numbers = np.flatnonzero(kinds == NUMBER)
    values[numbers] = parse_floats(text, starts[numbers], ends[numbers])
    kinds[numbers[np.isnan(values[numbers])]] = MIXED
    senses = np.flatnonzero(kinds == SENSE)
    less, more = ((lead[senses] == mark) | (last[senses] == mark) for mark in b"<>")
    values[senses] = more.view(np.int8) - less
    is_sense = (lengths[senses] <= 2) & (_KIND_OF.take(last[senses]) == SENSE) & ~(less & more)
    lengths[senses[is_sense]] = 1
    kinds[(kinds > NUMBER) & ((lengths > 1) | is_prefixed)] = MIXED
    kinds[is_arrow] = ARROW
    return Tokens(kinds, starts, ends, values, signs, begins_line, passage)


def tidied(tokens: Tokens) -> Tokens:
    """Signs joined to what follows them, colons to the name before, and `2 * x` as `2 x`."""
    kinds = tokens.kinds
    is_sign = kinds == SIGN
    at = np.flatnonzero(is_sign)
    tokens.refuse(at[at == len(kinds) - 1], "nothing follows this sign")
    if len(at):
        lasts = np.flatnonzero(np.diff(at, append=-1) != 1)
        firsts = np.append(0, lasts[:-1] + 1)
        targets = at[lasts] + 1
        products = np.multiply.reduceat(tokens.signs[at], firsts, dtype=np.int8)
        tokens.signs[targets] = np.where(tokens.signs[targets] < 0, -products, products)
        tokens.begins_line[targets] = tokens.begins_line[at[firsts]]
    before = shifted(kinds, -1)
    colons = (kinds == COLON) & (before == NAME)
    kinds[np.flatnonzero(colons) - 1] = LABEL
    times = (kinds == TIMES) & (before == NUMBER) & (shifted(kinds, 1) == NAME)
    times &= shifted(tokens.signs, 1) == 0
    signable = (kinds <= NUMBER) | (kinds == OPEN) | is_sign
    tokens.refuse((tokens.signs != 0) & ~signable, "a sign cannot stand before {}")
    tokens.refuse(np.isinf(tokens.values), "{} is too large a number", "write inf for no limit")
    spent = is_sign | colons | times
    return tokens[np.flatnonzero(~spent)] if spent.any() else tokens


def with_infinities(tokens: Tokens, at: Ints) -> None:
    """Where a limit may stand, make numbers of `inf` and `infinity`."""
    at = at[
        (tokens.kinds[at] == NAME) & (tokens.passage.text.codes[tokens.starts[at]] | 32 == ord("i"))
    ]
    at = tokens.among(at, b"inf", b"infinity")
    tokens.kinds[at], tokens.values[at] = NUMBER, np.inf
