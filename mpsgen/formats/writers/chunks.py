"""A file is a sequence of chunks, each made when its turn comes, on two cores if it is large."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.lines import Bytes

Text = bytes | Bytes
Chunk = bytes | Callable[[], Text]

LINES = 1 << 15
"""Lines in a chunk: enough to hide numpy's overhead, and few enough to stay in the cache."""

_WORTH_THREADS = 16
_AHEAD = 4


def by_count(make: Callable[[slice], Text], count: int, size: int | None = None) -> list[Chunk]:
    size = size or LINES
    return [partial(make, slice(at, min(at + size, count))) for at in range(0, count, size)]


def by_entries(make: Callable[[slice], Text], starts: Ints) -> list[Chunk]:
    """Chunks of whole columns or rows, where each takes one line and one for each entry."""
    lines = np.arange(len(starts))
    lines += starts
    cuts = np.searchsorted(lines, np.arange(0, lines[-1], LINES)).tolist()
    edges = sorted({*cuts, len(starts) - 1})
    return [partial(make, slice(first, last)) for first, last in pairwise(edges)]


def _make(chunk: Chunk) -> Text:
    return chunk if isinstance(chunk, bytes) else chunk()


def made(chunks: Sequence[Chunk]) -> Generator[Text, None, None]:
    """Each chunk's text, in order."""
    if sum(map(callable, chunks)) < _WORTH_THREADS or (os.cpu_count() or 1) < 2:
        yield from map(_make, chunks)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(2) as pool:
        waiting: deque[Future[Text]] = deque()
        for chunk in chunks:
            waiting.append(pool.submit(_make, chunk))
            if len(waiting) > _AHEAD:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
