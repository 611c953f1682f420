"""A data section as arrays of tokens."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Floats, Ints, Text, concatenated_ranges, parse_floats, starts_of
from mpsgen.arrays.name_index import factorize_spans
from mpsgen.compiler.relational.members import Members
from mpsgen.errors import MpsgenError, Place
from mpsgen.model import Cells
from mpsgen.program.source import Source

ITEM = ord("v")
"""The kind of a number or symbol.

A delimiter is its own kind, `:=` is `=`, the word in `(tr)` is `T`, and anything else is `?`.
"""

_BLANK, _STRAY = b" ?"
_KINDS = np.full(256, _STRAY, np.uint8)
_KINDS[[code for code in range(128) if re.match(r"[\w.+-]", chr(code))]] = ITEM
_KINDS[list(b" \t\n\v\f")] = _BLANK
_KINDS[list(b";:,()[]*")] = list(b";:,()[]*")
# A comment that is never closed takes the rest, so that many of them cost no more than one.
_ENCLOSED = re.compile(
    rb"""(\#[^\n]*+|/\*.*?(?:\*/|\Z)|'(?:[^'\n]++|'')*+'|"(?:[^"\n]++|"")*+")""", re.DOTALL
)


class Tokens:
    """Token `t` is of the kind `kinds[t]`, and is the `codes[t]`th distinct spelling."""

    def __init__(self, source: Source, start: int, members: Members) -> None:
        self._source, self._start, self._members = source, start, members
        self._data = source.text[start:].encode(errors="surrogatepass")
        text = Text(self._data)
        self._starts, self._ends, kinds = _split(self._data, text)
        self._codes, firsts = factorize_spans(text, self._starts, self._ends)
        self._numbers = parse_floats(text, self._starts[firsts], self._ends[firsts]) + 0.0
        self._is_symbol = np.isnan(self._numbers) & (kinds[firsts] == ITEM)
        symbols = [_unquoted(self.spelling(t)) for t in firsts[self._is_symbol].tolist()]
        self._atoms = np.zeros(len(firsts), np.int64)
        self._atoms[self._is_symbol] = members.of_cells(
            Cells(self._numbers[self._is_symbol], np.arange(len(symbols)), symbols)
        )
        self._has_atom = self._is_symbol.copy()
        after_bracket = np.flatnonzero((kinds[:-2] == ord("(")) & (kinds[2:] == ord(")"))) + 1
        kinds[after_bracket[self.are_bare(after_bracket, "tr")]] = ord("T")
        self.kinds = kinds.tobytes()

    def spelling(self, token: int) -> str:
        if token >= len(self._starts):
            return ""
        return self._data[self._starts[token] : self._ends[token]].decode(errors="replace")

    def numbers(self, tokens: Ints) -> Floats:
        """NaN for a symbol."""
        codes = self._codes[tokens]
        if (huge := np.isinf(self._numbers[codes])).any():
            token = int(tokens[huge.argmax()])
            hint = "the largest is about 1.8e308; if it is a name, put it in quotes"
            raise self.error(token, f"the number {self.spelling(token)} is too large", hint)
        return self._numbers[codes]

    def atoms(self, tokens: Ints) -> Ints:
        codes = self._codes[tokens]
        if len(new := np.flatnonzero(~self._has_atom[codes])):
            self._atoms[codes[new]] = self._members.of_numbers(self.numbers(tokens[new]))
            self._has_atom[codes[new]] = True
        return self._atoms[codes]

    def are(self, tokens: Ints, symbol: str) -> Bools:
        equal: Bools = (self._is_symbol & (self._atoms == self._members.atom(symbol)))[
            self._codes[tokens]
        ]
        return equal

    def are_bare(self, tokens: Ints, word: str) -> Bools:
        """As `are`, and with no quotes."""
        found = self.are(tokens, word)
        found[found] = self._ends[tokens[found]] - self._starts[tokens[found]] == len(word)
        return found

    def lines(self, first: int, end: int) -> Ints:
        """For a stretch of tokens, numbers that are equal for those on one line."""
        breaks = np.flatnonzero(np.frombuffer(self._data, np.uint8) == ord("\n"))
        return np.searchsorted(breaks, self._starts[first:end])

    def places(self, tokens: Ints) -> Callable[[int], Place]:
        """Where each of some tokens is. It holds on to nothing else."""
        return partial(_place, self._source, self._start, self._starts[tokens])

    def place(self, token: int) -> Place:
        """Past the last token, the end of that one."""
        offsets = self._starts[token:] if token < len(self.kinds) else self._ends[-1:]
        return _place(self._source, self._start, offsets, 0)

    def error(self, token: int, message: str, hint: str | None) -> MpsgenError:
        return MpsgenError(message, self.place(token), hint)

    def unexpected(self, token: int, hint: str) -> MpsgenError:
        if token >= len(self.kinds):
            return self.error(token, "the data ends too early", hint)
        if self.kinds[token] != _STRAY:
            return self.error(token, f"unexpected {self.spelling(token)}", hint)
        rest = self._data[self._starts[token] :][:4].decode(errors="ignore") or "?"
        if rest.startswith("/*"):
            return self.error(token, "this comment is never closed", "end it with */")
        if rest[0] in "'\"":
            return self.error(token, "this quote is never closed", "close it on the same line")
        hint = "put quotes around a symbol that holds more than A to Z, digits and _ + - ."
        if rest[0] == "=":
            hint = "write := instead"
        elif rest[0].isspace() or not rest[0].isprintable():
            hint = "delete it, or type an ordinary space instead"
        elif rest[0] in "‘’“”":
            hint = "use straight quotes"
        return self.error(token, f"unexpected character {rest[0]!r}", hint)


def _split(data: bytes, text: Text) -> tuple[Ints, Ints, NDArray[np.uint8]]:
    """Each token's start, end and kind."""
    kinds = _KINDS.take(text.codes)
    pieces = _ENCLOSED.split(data)
    edges = starts_of(np.fromiter(map(len, pieces), np.int64, len(pieces)))
    opens, closes = edges[1:-1:2], edges[2::2]
    kinds[concatenated_ranges(opens, closes - opens)] = _BLANK
    if len(opens) and pieces[-2].startswith(b"/*") and not pieces[-2].endswith(b"*/", 2):
        kinds[opens[-1]] = _STRAY
    colons = np.flatnonzero(kinds == ord(":"))
    assigns = colons[text.bytes_at(colons, 1) == ord("=")]
    kinds[assigns], kinds[assigns + 1] = ord("="), _BLANK

    continues = np.zeros(len(data) + 1, np.bool_)
    continues[1:-1] = (kinds[1:] == ITEM) & (kinds[:-1] == ITEM)
    quoted = np.isin(text.codes[opens], list(b"'\""))
    kinds[opens[quoted]] = ITEM
    filled = kinds != _BLANK
    starts = np.flatnonzero(filled & ~continues[:-1])
    ends = np.flatnonzero(filled & ~continues[1:]) + 1
    ends[np.searchsorted(starts, opens[quoted])] = closes[quoted]
    ends[np.searchsorted(starts, assigns)] += 1
    return starts, ends, kinds[starts]


def _unquoted(spelling: str) -> str:
    quote = spelling[0]
    return spelling[1:-1].replace(2 * quote, quote) if quote in "'\"" else spelling


def _place(source: Source, start: int, offsets: Ints, at: int) -> Place:
    before = source.text[start:].encode(errors="surrogatepass")[: offsets[at]]
    return source.place(start + len(before.decode(errors="surrogatepass")))
