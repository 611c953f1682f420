"""Making, cutting up and changing whole arrays of names."""

from collections.abc import Iterable

import numpy as np

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.groups import CHUNK, spans
from mpsgen.arrays.lines import Bytes, byte_matrix, windows


def encoded(texts: Iterable[str]) -> Names:
    return np.array([text.encode() for text in texts], "S")


def decoded(names: Names) -> list[str]:
    texts = b"\n".join(names.tolist()).decode(errors="replace").split("\n")
    if len(texts) == len(names):
        return texts
    return [name.decode(errors="replace") for name in names.tolist()]


def zero_padded(numbers: Ints, width: int) -> Names:
    """Numbers from 0 up to `10 ** width`, in decimal."""
    digits = np.empty((len(numbers), width), np.uint8)
    for span in spans(len(numbers)):
        rest = numbers[span]
        for column in reversed(range(width)):
            higher = rest // 10
            digits[span, column] = rest - 10 * higher + ord("0")
            rest = higher
    return digits.view(f"S{width}").ravel()


def whole_numbers(names: Names) -> Ints:
    """The value of each name that is 1 to 18 decimal digits, and -1 for any other."""
    numbers = np.empty(len(names), np.int64)
    for span in spans(len(names)):
        matrix = byte_matrix(names[span])
        valid = (matrix[:, 0] != 0) & ~matrix[:, 18:19].any(axis=1)
        number = np.zeros(len(matrix), np.int64)
        for column in matrix.T[:18]:
            digit = column - np.uint8(ord("0"))
            valid &= (digit < 10) | (column == 0)
            if not valid.any():
                break
            number = np.where(column == 0, number, number * 10 + digit)
        numbers[span] = np.where(valid, number, -1)
    return numbers


def cut(text: Bytes, starts: Ints, stops: Ints) -> Names:
    """`text[start:stop]` for each of some stretches, which come in order."""
    lengths = stops - starts
    width = max(1, int(lengths.max(initial=0)))
    parts = np.empty(len(starts), f"S{width}")
    for span in spans(len(starts), max(1, min(CHUNK, (1 << 22) // width))):
        first, last = starts[span.start], stops[span.stop - 1]
        near = np.concatenate([text[first:last], np.zeros(width, np.uint8)])
        whole = byte_matrix(windows(near, width)[starts[span] - first])
        keep = windows(np.repeat(np.array([1, 0], np.uint8), width), width)[width - lengths[span]]
        np.multiply(whole, byte_matrix(keep), out=byte_matrix(parts[span]))
    return parts


def substrings(names: Names, starts: Ints, stops: Ints) -> Names:
    """`name[start:stop]` for each name."""
    origins = np.arange(len(names)) * names.itemsize
    return cut(byte_matrix(names).ravel(), origins + starts, origins + stops)


def replaced(names: Names, positions: Ints, others: Names) -> Names:
    """A copy with other names at these positions, widened to hold them."""
    result = names.astype(f"S{max(names.itemsize, others.itemsize)}")
    result[positions] = others
    return result
