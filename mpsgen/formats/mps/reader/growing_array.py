"""Arrays that grow as blocks arrive."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mpsgen.arrays import Ints


class Pile:
    """One buffer that grows, and widens for longer names or larger integers.

    A list of pieces would need the memory twice over when joined.
    """

    def __init__(self, dtype: DTypeLike) -> None:
        self._buffer: NDArray[Any] = np.empty(0, dtype)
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


class LineNumbers:
    """The line of each item, kept for checks that can be made only when a section is over."""

    def __init__(self) -> None:
        self._numbers = Pile(np.uint32)

    def add(self, numbers: Ints) -> None:
        fits = not len(numbers) or numbers[-1] < 2**32
        self._numbers.add(numbers.astype(np.uint32) if fits else numbers)

    def keep(self, items: Ints) -> None:
        self._numbers.replace(self._numbers.array[items])

    def __getitem__(self, item: int) -> int:
        return int(self._numbers.array[item])
