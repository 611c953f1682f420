"""Reading a file or standard input, decompressed and within the size limit.

At the default limit two more guards stop a compression bomb long before 16 GiB: one on how far
a file expands, and one on how much is held in memory. A user who sets `--max-bytes` has said how
large the file may be, so that figure is then the only guard.
"""

import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, cast

from mpsgen.errors import MpsgenError, Place
from mpsgen.files.jobs import note_input
from mpsgen.limits import DEFAULT_LIMITS, Limits

_ANY_RATIO_BYTES = 128 * 2**20
_HELD_BYTES = 2**30
_PIECE = 2**20
_RAISE_LIMIT = "if the file is genuine, give --max-bytes a figure above its full size, such as 5e10"


class _Codec(NamedTuple):
    name: str
    module: str
    magic: tuple[bytes, ...]
    ratio: int
    """Above what the most regular models reach, and below what repeated text reaches."""


_CODECS = (
    _Codec("gzip", "gzip", (b"\x1f\x8b",), 120),
    _Codec("bzip2", "bz2", tuple(b"BZh%d" % level for level in range(1, 10)), 1000),
    _Codec("xz", "lzma", (b"\xfd7zXZ\x00",), 2000),
)


def display_name(path: str | os.PathLike[str]) -> str:
    """What messages call the file."""
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def size_text(size: int) -> str:
    for unit, scale in (("GiB", 2**30), ("MiB", 2**20)):
        if size >= scale:
            return f"{size / scale:.4g} {unit}"
    return f"{size:,} bytes"


class _Stored(io.RawIOBase):
    """The bytes as stored, counted, with the first few read ahead to look for a magic number."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.start = self._unread = stream.read(8)
        self.count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._unread:
            size = min(len(buffer), len(self._unread))
            buffer[:size], self._unread = self._unread[:size], self._unread[size:]
        else:
            size = cast(io.BufferedIOBase, self._stream).readinto(buffer)
        self.count += size
        return size


class Input(io.RawIOBase):
    """The decompressed bytes. It is the `raw` of the stream that `opened` gives."""

    def __init__(self, stream: BinaryIO, file: str, limits: Limits) -> None:
        self._file = file
        self._limit = limits.bytes
        self.stored = _Stored(stream)
        self.stored_size = _regular_size(stream)
        self.codec = next((c for c in _CODECS if self.stored.start.startswith(c.magic)), None)
        self._count = 0
        self._fill: Callable[[Any], int] = self.stored.readinto
        if self.codec:
            self._fill = __import__(self.codec.module).open(self.stored).readinto
        elif (self.stored_size or 0) > self._limit:
            raise self._too_large()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            size = self._fill(memoryview(buffer)[: 16 * _PIECE])
        except Exception as error:  # each codec has error types of its own
            raise self._unreadable(error) from None
        self._count += size
        if self._count > self._limit:
            raise self._too_large()
        if (
            self.codec
            and self._limit == DEFAULT_LIMITS.bytes
            and self._count > max(_ANY_RATIO_BYTES, self.codec.ratio * self.stored.count)
        ):
            raise MpsgenError(
                f"this looks like a compression bomb: {size_text(self.stored.count)} of "
                f"{self.codec.name} data expand to {size_text(self._count)}",
                Place(self._file),
                _RAISE_LIMIT,
            )
        return size

    def _too_large(self) -> MpsgenError:
        subject = "decompressed, the file" if self.codec else "the file"
        message = f"{subject} is larger than the limit of {size_text(self._limit)}"
        return MpsgenError(message, Place(self._file), "raise the limit with --max-bytes")

    def _unreadable(self, error: Exception) -> MpsgenError:
        if self.codec is None or getattr(error, "errno", None):
            return _cannot_read(self._file, error)
        fault = "cut short" if isinstance(error, EOFError) else f"damaged ({error})"
        if isinstance(error, MemoryError):
            fault = "packed with a dictionary too large for this machine's memory"
        message = f"the {self.codec.name} file is {fault}"
        return MpsgenError(message, Place(self._file), "copy or compress the file again")


def _regular_size(stream: BinaryIO) -> int | None:
    try:
        status = os.fstat(stream.fileno())
    except OSError:
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _cannot_read(file: str, error: Exception) -> MpsgenError:
    reason = getattr(error, "strerror", None) or error
    hint = "check the file's name, its folder and its permissions"
    return MpsgenError(f"cannot read the file: {reason}", Place(file), hint)


@contextmanager
def opened(path: str | os.PathLike[str], limits: Limits = DEFAULT_LIMITS) -> Iterator[BinaryIO]:
    """A binary stream of the file, or of standard input for `-`. It cannot seek.

    gzip, bzip2 and xz are recognised by content. Every failure is an `MpsgenError`.
    """
    file = display_name(path)
    with ExitStack() as stack:
        try:
            if os.fspath(path) != "-":
                stream: BinaryIO = stack.enter_context(Path(path).open("rb"))
                note_input(path)
            elif sys.stdin is None:
                raise OSError("standard input is closed")
            else:
                stream = sys.stdin.buffer
            source = Input(stream, file, limits)
        except (OSError, ValueError) as error:
            raise _cannot_read(file, error) from None
        yield stack.enter_context(io.BufferedReader(source))


def input_of(stream: BinaryIO) -> Input:
    """What lies under a stream from `opened`: its codec, its stored size and the part read."""
    return cast("io.BufferedReader[Input]", stream).raw


def read_bytes(path: str | os.PathLike[str], limits: Limits = DEFAULT_LIMITS) -> bytes:
    """The whole decompressed file. By default, at most 1 GiB where the size is not known ahead."""
    with opened(path, limits) as stream:
        return rest_of(stream, display_name(path), limits)


def rest_of(stream: BinaryIO, file: str, limits: Limits) -> bytes:
    """`read_bytes`, for what is left of a stream from `opened`."""
    source = input_of(stream)
    known = None if source.codec else source.stored_size
    held = io.BytesIO()
    piece = stream.read(known or _PIECE)
    if not stream.peek(1):  # type: ignore[attr-defined]
        return piece
    while piece:
        held.write(piece)
        if held.tell() > _HELD_BYTES and limits.bytes == DEFAULT_LIMITS.bytes:
            message = f"the file holds more than {size_text(_HELD_BYTES)}, all to go in memory"
            raise MpsgenError(message, Place(file), _RAISE_LIMIT)
        piece = stream.read(_PIECE)
    return held.getvalue()
