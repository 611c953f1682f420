"""What surrounds the evaluation of one statement."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mpsgen.program.statements import Word

_CALLS_PER_LEVEL = 12
_SHALLOW = 30


@contextmanager
def guarded(statement: Word) -> Iterator[None]:
    """Turn running out of memory or of stack into an error with a place."""
    depth, before = statement.source.deepest, sys.getrecursionlimit()
    if depth > _SHALLOW:
        sys.setrecursionlimit(before + _CALLS_PER_LEVEL * depth)
    try:
        # Every operation checks its own result, so numpy need not warn.
        with np.errstate(all="ignore"):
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
    finally:
        if depth > _SHALLOW:
            sys.setrecursionlimit(before)
