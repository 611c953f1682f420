"""The file as blocks of whole lines, in an encoding that keeps ASCII as it is."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import BinaryIO

from mpsgen.errors import MpsgenError, Place
from mpsgen.files.encoding import wide_encoding, with_lf
from mpsgen.files.input import display_name, input_of, opened, size_text
from mpsgen.limits import Limits

BLOCK_BYTES = 1 << 20
_LONGEST_LINE = 1 << 20
_REMEMBERED_BYTES = 8 << 20
# No-break spaces come with text pasted from a web page, full-width ones from Japanese keyboards.
# Where they only ever stand inside a word, they are part of a name, as they are to every solver.
_SEPARATING_BLANK = re.compile(r"[\u00a0\u3000](?:(?<!\S.)|(?!\S))")


def shown(text: bytes) -> str:
    """Bytes of the file, for a message."""
    return text.decode(errors="replace")


def quoted(name: bytes) -> str:
    text = shown(name)
    return f'"{text[:60]}..."' if len(text) > 60 else f'"{text}"'


class LineTooLong(Exception):
    """The line after the last block has no end in sight."""

    def error(self, place: Place) -> MpsgenError:
        return MpsgenError(
            f"this line is longer than {size_text(_LONGEST_LINE)}",
            place,
            "an MPS file is text, with one short record on each line",
        )


class Source:
    def __init__(self, stream: BinaryIO, path: str | os.PathLike[str], limits: Limits) -> None:
        self.file = display_name(path)
        self.path = None if os.fspath(path) == "-" else os.fspath(path)
        self.limits = limits
        self.input = input_of(stream)
        self.encoding: str | None = None
        """Set where the file has a byte-order mark or wide characters."""
        self.head = stream.read(1024)
        """The first bytes, which have been taken from the stream."""
        self._stream = stream
        self._start: list[bytes] = []

    def blocks(self) -> Iterator[bytes]:
        """Pieces that end in LF, which is the only line end in them."""
        rest, size = b"", 0
        for piece in self._pieces():
            # A CR at the very end may be half of a CR LF.
            if cut := piece.rfind(b"\n") + 1 or piece.rfind(b"\r", 0, -1) + 1:
                block, rest = _plain(rest + memoryview(piece)[:cut]), b""
                if (size := size + len(block)) <= _REMEMBERED_BYTES:
                    self._start.append(block)
                yield block
            rest += piece[cut:]
            if len(rest) > _LONGEST_LINE:
                raise LineTooLong
        if rest:
            yield _plain(rest + b"\n")

    def _pieces(self) -> Iterator[bytes]:
        start = self.head
        convert: Callable[[bytes], bytes] = bytes
        if start.startswith(codecs.BOM_UTF8):
            self.encoding, start = "UTF-8 with a byte-order mark", start[len(codecs.BOM_UTF8) :]
        elif 0 in start and (wide := wide_encoding(start)):
            self.encoding = wide[:6].upper()
            convert = self._converter(wide)
            start = start.removeprefix("\ufeff".encode(wide))
        start += self._stream.read(max(BLOCK_BYTES - len(start), 0))
        for at in range(0, len(start), BLOCK_BYTES):
            yield convert(start[at : at + BLOCK_BYTES])
        while piece := self._stream.read(BLOCK_BYTES):
            yield convert(piece)

    def _converter(self, encoding: str) -> Callable[[bytes], bytes]:
        decoder = codecs.getincrementaldecoder(encoding)()

        def convert(piece: bytes) -> bytes:
            try:
                return decoder.decode(piece).encode()
            except UnicodeDecodeError:
                message = f"the file begins as {self.encoding}, but part of it is not"
                raise MpsgenError(message, Place(self.file), "save it as UTF-8") from None

        return convert

    def place(self, line: int, word: bytes = b"", *, search: bool = False) -> Place:
        """A line that has gone by, and a word on it. `search` allows reading the file again."""
        text = _line_of(iter(self._start[:]), line)
        if text is None and search and self.path and self.input.stored_size is not None:
            with suppress(MpsgenError, LineTooLong), opened(self.path, self.limits) as stream:
                text = _line_of(Source(stream, self.path, self.limits).blocks(), line)
        if text is None:
            return Place(self.file, line)
        # The last match, because a row may be called N and a column like its set.
        found = [m.start() for m in re.finditer(rb"(?<!\S)%s(?!\S)" % re.escape(word), text)]
        column = len(shown(text[: found[-1]])) + 1 if word and found else None
        return Place(self.file, line, column, shown(text))


def _plain(block: bytes) -> bytes:
    block = with_lf(block)
    if b"\xc2" in block or b"\xe3" in block:  # how those two blanks begin in UTF-8
        with suppress(UnicodeDecodeError):
            if _SEPARATING_BLANK.search(text := block.decode()):
                block = text.replace("\u00a0", " ").replace("\u3000", " ").encode()
    return block


def _line_of(blocks: Iterator[bytes], line: int) -> bytes | None:
    for block in blocks:
        count = block.count(b"\n")
        if line <= count:
            return block.split(b"\n", line)[line - 1]
        line -= count
    return None
