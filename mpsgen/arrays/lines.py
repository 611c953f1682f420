"""Building many lines of text at once, from pieces of varying length."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints, Names

Bytes = NDArray[np.uint8]


class Pieces(NamedTuple):
    """Piece `p` is the first `lengths[p]` bytes of `cells[p]`. The rest of a cell may be junk."""

    cells: NDArray[Any]
    lengths: NDArray[Any]

    @classmethod
    def of(cls, names: Names | Sequence[bytes]) -> "Pieces":
        cells = np.ascontiguousarray(names, "S")
        return cls(cells, np.strings.str_len(cells).astype(np.min_scalar_type(cells.itemsize)))

    def take(self, indices: Ints) -> "Pieces":
        return Pieces(self.cells.take(indices), self.lengths.take(indices))

    def repeat(self, counts: Ints) -> "Pieces":
        return Pieces(self.cells.repeat(counts), self.lengths.repeat(counts))

    def part(self, span: slice) -> "Pieces":
        return Pieces(self.cells[span], self.lengths[span])


def quick_width(width: int) -> int:
    """At least `width`. numpy takes and repeats items of 8, 16 or 32 bytes ten times as fast."""
    return next((quick for quick in (8, 16, 32) if width <= quick), width)


def as_buffer(text: bytes | Bytes) -> bytes | memoryview:
    """For a file or a hash to take, without a copy."""
    return text if isinstance(text, bytes) else text.data


def byte_matrix(cells: NDArray[Any]) -> Bytes:
    """One row of bytes for each item."""
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)


def windows(buffer: NDArray[Any], width: int) -> NDArray[np.void]:
    """A view whose item `i` is the `width` bytes from byte `i` on: one index moves them all.

    Its items overlap. Writing through it relies on numpy assigning the items of an index array in
    order, so that a later one covers the padding of the one before. A test holds numpy to that.
    """
    return np.ndarray(buffer.nbytes - width + 1, f"V{width}", buffer, strides=(1,))


def leading(cells: NDArray[Any], width: int) -> NDArray[np.void]:
    """A view of the first `width` bytes of each item of a contiguous array."""
    return np.ndarray(len(cells), f"V{width}", cells, strides=(cells.itemsize,))


def glue(*fields: Pieces | bytes, clean: bool = False) -> Pieces:
    """Put each line's fields end to end. `bytes` stand for the same text on every line.

    With `clean`, fields that are padded with zero bytes give lines that are too.
    """
    count = next(len(field.cells) for field in fields if isinstance(field, Pieces))
    widths = [len(f) if isinstance(f, bytes) else int(f.lengths.max(initial=0)) for f in fields]
    slot = quick_width(sum(widths))
    lines = (np.zeros if clean else np.empty)(count, f"V{slot}")
    origins = np.arange(0, count * slot, slot)
    ends: Ints | None = None  # None while all lines are equally long, when a slice finds them
    offset = 0
    for field, width in zip(fields, widths, strict=True):
        if not (width and count):
            continue
        at = slice(None, None, slot) if ends is None else ends
        # A field is copied at full width, and the next one overwrites what it had too much.
        if isinstance(field, Pieces):
            windows(lines, width)[offset:][at] = leading(field.cells, width)
            if ends is None and field.lengths.min() == width:
                offset += width
            else:
                ends = (origins if ends is None else ends) + field.lengths
        elif width == 1:
            lines.view(np.uint8)[offset:][at] = field[0]
            offset += 1
        else:
            windows(lines, width)[offset:][at] = np.void(field)
            offset += width
    ends = np.full(count, offset) if ends is None else ends - origins + offset
    return Pieces(lines, ends)


def concatenate(pieces: Pieces) -> Bytes:
    """All pieces end to end."""
    width = int(pieces.lengths.max(initial=0))
    if not width:
        return np.empty(0, np.uint8)
    starts = np.cumsum(pieces.lengths, dtype=np.int64)
    total = int(starts[-1])
    starts -= pieces.lengths
    text = np.empty(total + width, np.uint8)
    windows(text, width)[starts] = leading(pieces.cells, width)  # numpy assigns first to last
    return text[:total]
