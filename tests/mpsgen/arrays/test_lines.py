"""Lines built as arrays, against the same lines built by `join`."""

import numpy as np

from mpsgen.arrays.lines import Pieces, concatenate, glue


def test_pieces_of_any_length_join_up():
    random = np.random.default_rng(2)
    first, second = ([c * n for n in random.integers(0, 40, 20_000)] for c in (b"a", b"b"))
    lines = glue(b" ", Pieces.of(first), b"<=", b"", Pieces.of(second), b"\n")
    expected = b"".join(b" %s<=%s\n" % pair for pair in zip(first, second, strict=True))
    assert concatenate(lines).tobytes() == expected


def test_no_lines():
    assert concatenate(glue(b" ", Pieces.of([]))).tobytes() == b""
