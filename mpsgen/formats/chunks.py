"""A file is a sequence of chunks, each made when its turn comes."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.groups import spans
from mpsgen.arrays.lines import Bytes

Text = bytes | Bytes
Chunk = bytes | Callable[[], Text]

LINES = 1 << 16
"""Lines in a chunk: enough to hide numpy's overhead, and few enough to need little memory."""

_MOST_BYTES = 3 << 20


def lines_for(width: int) -> int:
    """Lines in a chunk, if they may be this wide."""
    return min(LINES, _MOST_BYTES // width)


def by_count(make: Callable[[slice], Text], count: int, lines: int | None = None) -> list[Chunk]:
    return [partial(make, span) for span in spans(count, lines or LINES)]


def by_entries(
    make: Callable[[slice], Text], starts: Ints, lines: int | None = None
) -> list[Chunk]:
    """Chunks of whole columns or rows, where each takes one line and one for each entry."""
    firsts = np.arange(len(starts))
    firsts += starts
    cuts = np.searchsorted(firsts, np.arange(0, firsts[-1], lines or LINES)).tolist()
    edges = sorted({*cuts, len(starts) - 1})
    return [partial(make, slice(first, last)) for first, last in pairwise(edges)]


def text_of(chunk: Chunk) -> Text:
    return chunk if isinstance(chunk, bytes) else chunk()
