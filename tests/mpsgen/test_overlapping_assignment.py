"""`mpsgen.arrays` joins padded pieces by writing them over each other's padding."""

import numpy as np
import pytest

from mpsgen.arrays.lines import windows


@pytest.mark.parametrize("count", [3, 100_000])
@pytest.mark.parametrize("width", [4, 8, 13, 16])
def test_numpy_assigns_overlapping_items_in_order(count, width):
    pieces = [str(number % 997).encode() for number in range(count)]
    lengths = np.array([len(piece) for piece in pieces])
    buffer = np.zeros(lengths.sum() + width, np.uint8)
    padded = np.array(pieces, f"S{width}").view(f"V{width}")
    windows(buffer, width)[np.cumsum(lengths) - lengths] = padded
    assert buffer[: lengths.sum()].tobytes() == b"".join(pieces)
