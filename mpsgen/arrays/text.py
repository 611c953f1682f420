"""Text in bulk: tokens and lines as arrays of offsets, and their bytes as words or names.

    text = Text(b"x1 2.5\\ny 1e3\\n")
    starts, ends = text.tokens()
    text.names(starts[::2], ends[::2])                # [b"x1", b"y"]
    parse_floats(text, starts[1::2], ends[1::2])      # [2.5, 1000.0], from text_numbers

A span is `data[start:end]`, and any way of finding spans will do. Pieces of about a megabyte are
fastest, because every temporary then stays in the processor's cache.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Ints, Names

Words = NDArray[np.uint64]
"""Eight bytes of text each, the first in the lowest place."""

_MARGIN = 64
_LOW_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


class Text:
    """A copy of some bytes, with blanks around it so that words can be fetched near its ends."""

    def __init__(self, data: bytes | bytearray | memoryview) -> None:
        self.size = len(data)
        self._padded = np.empty(self.size + 2 * _MARGIN, np.uint8)
        self._padded[:_MARGIN] = self._padded[-_MARGIN:] = ord(" ")
        self.codes: NDArray[np.uint8] = self._padded[_MARGIN:-_MARGIN]
        """The bytes as an array, which may be changed in place."""
        self.codes[:] = np.frombuffer(data, np.uint8)

    def tokens(self) -> tuple[Ints, Ints]:
        """Starts and ends of the runs of bytes above 32: blanks and control bytes separate."""
        filled = self._padded[_MARGIN - 1 : 1 - _MARGIN] > ord(" ")
        edges = np.flatnonzero(filled[1:] != filled[:-1])
        return edges[::2].copy(), edges[1::2].copy()

    def lines(self) -> tuple[Ints, Ints]:
        """Starts and ends of the lines, without their LF. The last needs none."""
        ends = np.flatnonzero(self.codes == ord("\n"))
        if self.size and self.codes[-1] != ord("\n"):
            ends = np.append(ends, self.size)
        return np.concatenate([[0], ends + 1])[:-1], ends

    def bytes_at(self, offsets: Ints, shift: int = 0) -> NDArray[np.uint8]:
        """The byte at each `offset + shift`; a blank just outside the text."""
        return self._padded[_MARGIN + shift :].take(offsets, mode="clip")

    def words_at(self, offsets: Ints, shift: int = 0) -> Words:
        """The eight bytes from each `offset + shift`, where the shift is from -64 to 56."""
        windows = self._windows("<u8", shift)
        # A field of fixed-width records is a slice, which costs a fifth of fetching word by word.
        if len(offsets) > 256 and (step := offsets[1] - offsets[0]) > 0:
            stop = offsets[0] + step * len(offsets)
            if stop - step == offsets[-1] and (offsets[1:] - offsets[:-1] == step).all():
                return windows[offsets[0] : stop : step].copy()
        return windows[offsets]

    def words_before(self, offsets: Ints, count: int) -> Words:
        """A row for each offset: the `count` words, eight at most, that end there.

        One fetch costs the same whatever its width.
        """
        return (
            self._windows(f"V{8 * count}", -8 * count)[offsets].view(np.uint64).reshape(-1, count)
        )

    def names(self, starts: Ints, ends: Ints) -> Names:
        """The spans as an `S` array, whose width is the longest's rounded up to eight bytes."""
        lengths = ends - starts
        longest = int(lengths.max(initial=0))
        if longest <= 8:
            words = self.words_at(starts)
            if lengths.min(initial=8) < 8:
                words &= _LOW_BYTES.take(lengths, mode="clip")
            return words.view("S8")
        width = -(-longest // 8) * 8
        if width <= _MARGIN:
            names = self._windows(f"V{width}", 0)[starts]
            names.view(np.uint64)[:] &= _masks(width).take(lengths, axis=0).ravel()
        else:
            padded = np.concatenate([self.codes, np.zeros(width, np.uint8)])
            names = np.ndarray(self.size + 1, f"V{width}", padded, 0, (1,))[starts]
            kept = np.clip(lengths[:, None] - np.arange(0, width, 8), 0, 8)
            names.view(np.uint64)[:] &= _LOW_BYTES.take(kept.ravel())
        return names.view(f"S{width}")

    def span(self, start: int, end: int) -> bytes:
        """One span, for a message."""
        return self.codes[start:end].tobytes()

    def _windows(self, dtype: str, shift: int) -> NDArray[Any]:
        # Items that overlap, one at every byte. Index it: `take` would first copy the whole view.
        return np.ndarray(self.size + 1, dtype, self._padded, _MARGIN + shift, (1,))


@lru_cache
def _masks(width: int) -> Words:
    """Row n keeps the first n bytes."""
    return (np.tri(width + 1, width, -1, np.uint8) * np.uint8(255)).view(np.uint64)


def spans_of(names: Names) -> tuple[Text, Ints, Ints]:
    """An `S` array as a text with one span for each name."""
    starts = np.arange(len(names)) * names.itemsize
    return Text(names.tobytes()), starts, starts + np.strings.str_len(names)
