"""What surrounds the evaluation of one statement."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mpsgen.compiler.syntax.statements import Word

_CALLS_PER_LEVEL = 12
_SHALLOW = 30


@contextmanager
def _room_to_nest(depth: int) -> Iterator[None]:
    """Raise Python's recursion limit enough for expressions this deep, if they need it."""
    before = sys.getrecursionlimit()
    if depth <= _SHALLOW:
        yield
        return
    sys.setrecursionlimit(before + _CALLS_PER_LEVEL * depth)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


@contextmanager
def guarded(statement: Word) -> Iterator[None]:
    """Turn running out of memory or of stack into an error with a place."""
    try:
        # Every operation checks its own result, so numpy need not warn.
        with _room_to_nest(statement.source.deepest), np.errstate(all="ignore"):
            yield
    except MemoryError:
        raise statement.error(
            f"{statement.text} is too large to hold in memory",
            "run over a table of the tuples that exist, or use a machine with more memory",
        ) from None
    except RecursionError:
        raise statement.error(
            f"{statement.text} is nested too deeply, through the lets that it uses",
            "give each let a domain on which all its entries can be evaluated",
        ) from None
