"""Where the items of a section stood."""

import numpy as np

from mpsgen.arrays import GrowingArray, Ints


class LineNumbers:
    """The line of each item, kept for checks that can be made only when a section is over."""

    def __init__(self) -> None:
        self._numbers = GrowingArray(np.uint32)

    def add(self, numbers: Ints) -> None:
        fits = not len(numbers) or numbers[-1] < 2**32
        self._numbers.add(numbers.astype(np.uint32) if fits else numbers)

    def keep(self, items: Ints) -> None:
        self._numbers.replace(self._numbers.array[items])

    def __getitem__(self, item: int) -> int:
        return int(self._numbers.array[item])
