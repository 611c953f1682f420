"""A solution file's bytes, and the bulk reading of its tables that the layouts share."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from mpsgen.arrays import Floats, Ints, Names, Text, floats_of, parse_floats
from mpsgen.errors import MpsgenError, Place
from mpsgen.files import plain_text

_PIECE = 1 << 18
_HEAD = 1 << 16
_LONGEST_NAME = 4096
_FLAGS = re.MULTILINE | re.IGNORECASE
NO_BREAK = "\N{NO-BREAK SPACE}".encode()
FETCH_AGAIN = "copy the file again, or have the solver write it anew"


class Source:
    """`data` is UTF-8 with LF line ends, and `head` is enough of it to tell the layout by."""

    def __init__(self, data: bytes, file: str, *, no_break_in_names: bool = False) -> None:
        self.file = file
        self.exact = data = plain_text(data, file)
        if b"\x1b" in data:  # colours, in output saved from a terminal
            data = re.sub(rb"\x1b\[[\d;]*m", b"", data)
        if not (no_break_in_names or data.isascii()):
            data = data.replace(NO_BREAK, b" ")
        self.data = data
        self.head = self.data[:_HEAD]

    @property
    def open_ended(self) -> bool:
        return not self.data.endswith(b"\n")

    def has(self, pattern: bytes) -> bool:
        """Whether a line near the top starts so."""
        return re.search(rb"^[ \t]*(?:%s)" % pattern, self.head, _FLAGS) is not None

    def find(
        self, pattern: bytes, start: int = 0, end: int | None = None
    ) -> re.Match[bytes] | None:
        """The first line that starts so. The match runs to the end of that line."""
        line = re.compile(rb"^[ \t]*(?:%s).*\n?" % pattern, _FLAGS)
        return line.search(self.data, start, len(self.data) if end is None else end)

    def need(self, pattern: bytes, what: str, start: int = 0) -> re.Match[bytes]:
        if match := self.find(pattern, start):
            return match
        raise self.cut_short(f"it has no {what}")

    def error(self, message: str, offset: int, hint: str | None = None) -> MpsgenError:
        start = self.data.rfind(b"\n", 0, offset) + 1
        text = self.data[start : offset + 1000].partition(b"\n")[0].decode(errors="replace")
        column = len(self.data[start:offset].decode(errors="replace")) + 1
        place = Place(self.file, self.data.count(b"\n", 0, start) + 1, column, text)
        if self.open_ended and self.data.find(b"\n", offset) < 0:
            return MpsgenError(f"the file seems cut short: {message}", place, FETCH_AGAIN)
        return MpsgenError(message, place, hint)

    def cut_short(self, reason: str) -> MpsgenError:
        return MpsgenError(f"the file is cut short: {reason}", Place(self.file), FETCH_AGAIN)

    def number(self, match: re.Match[bytes], group: int = 1) -> float:
        try:
            number = float(match[group])
        except ValueError:
            number = math.nan
        if math.isnan(number):
            raise self._not_a_number(match[group], match.start(group))
        return number

    def numbers(self, fields: Sequence[bytes], start: int) -> Floats:
        """Fields that a pattern picked out of the lines from `start` on."""
        texts = np.strings.strip(np.array(fields, "S"))
        numbers = floats_of(texts)
        if not np.isfinite(numbers).all():
            text = bytes(texts[np.isfinite(numbers).argmin()])
            raise self._not_a_number(text, max(self.data.find(text, start), start))
        return numbers

    def _not_a_number(self, text: bytes, offset: int) -> MpsgenError:
        hint = "write numbers with a decimal point and no separators" if b"," in text else None
        shown = text[:40].decode(errors="replace")
        return self.error(f'expected a number, not "{shown}"', offset, hint)

    def table(self, start: int, end: int, form: str) -> tuple[Names, list[Floats]]:
        """The names, and the columns of numbers, of the lines in a span. Empty lines are skipped.

        `form` has a letter for each field: `n` the name, which may hold blanks, `#` a number,
        and `-` anything. With no `n`, the names are empty.
        """
        names: list[Names] = [np.zeros(0, "S8")]
        columns: list[list[Floats]] = [[np.zeros(0)] for _ in range(form.count("#"))]
        for offset, text in self._pieces(start, end):
            numbers = iter(columns)
            for letter, starts, ends in self._fields(text, offset, form):
                if letter == "n":
                    if len(long := np.flatnonzero(ends - starts > _LONGEST_NAME)):
                        raise self.error("this is too long for a name", offset + starts[long[0]])
                    names.append(text.names(starts, ends))
                elif letter == "#":
                    parsed = parse_floats(text, starts, ends)
                    if not np.isfinite(parsed).all():
                        at = np.isfinite(parsed).argmin()
                        word = text.span(starts[at], ends[at])
                        raise self._not_a_number(word, offset + int(starts[at]))
                    next(numbers).append(parsed)
        return np.concatenate(names), [np.concatenate(parts) for parts in columns]

    def _pieces(self, start: int, end: int) -> Iterator[tuple[int, Text]]:
        while start < end:
            stop = self.data.find(b"\n", start + _PIECE, end) + 1 or end
            yield start, Text(memoryview(self.data)[start:stop])
            start = stop

    def _fields(self, text: Text, offset: int, form: str) -> Iterator[tuple[str, Ints, Ints]]:
        starts, ends = text.tokens()
        width = len(form)
        breaks = text.codes == ord("\n")
        line_ends = text.bytes_at(ends[width - 1 :: width])
        if len(starts) == width * np.count_nonzero(breaks) and (line_ends == ord("\n")).all():
            for at, letter in enumerate(form):  # as solvers write it: no line needs finding
                if letter != "-":
                    yield letter, starts[at::width], ends[at::width]
            return
        edges = np.concatenate(
            [[0], np.searchsorted(starts, np.flatnonzero(breaks)), [len(starts)]]
        )
        edges = edges[np.diff(edges, prepend=-1) > 0]
        firsts, stops = edges[:-1], edges[1:]
        name_at = form.find("n")
        wrong = stops - firsts < width if name_at >= 0 else stops - firsts != width
        if wrong.any():
            line = wrong.argmax()
            message = f"expected {width} fields on this line, not {stops[line] - firsts[line]}"
            raise self.error(message, offset + int(starts[firsts[line]]))
        for at, letter in enumerate(form):
            first = firsts + at if at <= name_at else stops - width + at
            last = firsts + at if at < name_at else stops - width + at
            yield letter, starts[first], ends[last]

    def blank(self, pattern: bytes) -> None:
        """Overwrite what matches with blanks, so that every place in the file stays where it is."""
        self.data = re.sub(pattern, lambda match: b" " * len(match[0]), self.data, flags=re.M)
