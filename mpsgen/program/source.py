"""A model's text, and stretches of it that know their file, line and column."""

import unicodedata
from collections.abc import Mapping
from typing import NamedTuple, Self

from mpsgen.errors import MpsgenError, Place


class Language(NamedTuple):
    """How a front end words what the compiler cannot: any advice that quotes syntax."""

    noun: str
    """What it calls a text, such as "deck"."""
    hints: Mapping[str, str]
    """Templates for `str.format`, by the key that the compiler asks for."""
    has_dates: bool = False
    """Whether text that spells a date or a time is that timestamp, however else it may be spelt."""
    forgives_rounding: bool = False
    """Whether numbers that differ only by the rounding of arithmetic are equal."""
    orders_all: bool = False
    """Any number comes before any text. Otherwise, to order the two is an error."""

    def hint(self, key: str, /, **fields: object) -> str | None:
        return self.hints[key].format(**fields) if key in self.hints else None


MOST_ERRORS = 20


class Extent(NamedTuple):
    """Where a statement stands, whether or not it could be parsed."""

    keyword: str
    start: int
    end: int
    name_start: int
    name_end: int


class Source:
    def __init__(
        self, text: str, file: str, language: Language, most_errors: int = MOST_ERRORS
    ) -> None:
        """Parsing and checking give up after `most_errors`."""
        self.most_errors = most_errors
        self.text = unicodedata.normalize("NFC", text)
        self.file = file
        self.language = language
        self.texts: set[str] = set()
        """Those that its expressions write in quotes, once parsed."""
        self.statements: dict[int, int] = {}
        """Where each of a deck's statements starts, and where it ends, once parsed."""
        self.extents: list[Extent] = []
        """Its outermost statements in order, once parsed."""
        self.deepest = 0
        """The depth of its most deeply nested expression, once parsed."""
        self._last = (0, 1)  # an offset and its line: places are mostly asked for in order

    def place(self, offset: int) -> Place:
        known, line = self._last
        line += self.text.count("\n", known, offset) - self.text.count("\n", offset, known)
        self._last = (offset, line)
        start = self.text.rfind("\n", 0, offset) + 1
        end = self.text.find("\n", offset)
        return Place(
            self.file, line, offset - start + 1, self.text[start : None if end < 0 else end]
        )

    def error(self, offset: int, message: str, hint: str | None = None) -> MpsgenError:
        return MpsgenError(message, self.place(offset), hint)


class Span:
    """A stretch of a source, from one offset to another. Every node and word is one."""

    source: Source
    start: int
    end: int

    def within(self, source: Source, start: int, end: int) -> Self:
        self.source, self.start, self.end = source, start, end
        return self

    def at(self, other: "Span") -> Self:
        return self.within(other.source, other.start, other.end)

    @property
    def place(self) -> Place:
        return self.source.place(self.start)

    @property
    def quoted(self) -> str:
        """Its text on one line, short enough for a message."""
        text = " ".join(self.source.text[self.start : self.end].split())
        return text if len(text) <= 60 else f"{text[:57]}..."

    def error(self, message: str, hint: str | None = None) -> MpsgenError:
        return MpsgenError(message, self.place, hint)

    def hint(self, key: str, /, **fields: object) -> str | None:
        return self.source.language.hint(key, **fields)

    def line_of(self, other: Place) -> str:
        """How a message about this span refers to another place."""
        if other.line is None:
            return f"a line of {other.file}"
        return (
            f"line {other.line}"
            if other.file == self.source.file
            else f"line {other.line} of {other.file}"
        )
