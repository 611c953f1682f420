"""An array that grows as blocks arrive."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class GrowingArray:
    """One buffer that grows, and widens for longer names or larger integers.

    A list of pieces would need the memory twice over when joined.
    """

    def __init__(self, dtype: DTypeLike, room: int = 0) -> None:
        self._buffer: NDArray[Any] = np.empty(room, dtype)
        self._size = 0

    def __len__(self) -> int:
        return self._size

    @property
    def array(self) -> NDArray[Any]:
        return self._buffer[: self._size]

    def add(self, values: NDArray[Any]) -> None:
        end = self._size + len(values)
        dtype = np.promote_types(self._buffer.dtype, values.dtype)
        if end > len(self._buffer) or dtype != self._buffer.dtype:
            # Room that is never written costs only address space, and saves copying.
            buffer = np.empty(end * (4 if end * dtype.itemsize < 1 << 25 else 2), dtype)
            buffer[: self._size] = self.array
            self._buffer = buffer
        self._buffer[self._size : end] = values
        self._size = end

    def replace(self, values: NDArray[Any]) -> None:
        self._buffer, self._size = values, len(values)

    def forked(self) -> "GrowingArray":
        """One with the same values. It has no spare room, so it copies them before it grows."""
        fork = GrowingArray(self._buffer.dtype)
        fork.replace(self.array)
        return fork
