"""What surrounds the evaluation of one statement."""

import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np

from mpsgen.program.statements import Word

_CALLS_PER_LEVEL = 12
_SHALLOW = 30


class _RecursionLimit:
    """Python's limit is the whole process's. It is raised while any thread needs that."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._original = 0

    @contextmanager
    def raised_by(self, calls: int) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._original = sys.getrecursionlimit()
            self._users += 1
            sys.setrecursionlimit(max(sys.getrecursionlimit(), self._original + calls))
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    sys.setrecursionlimit(self._original)


_LIMIT = _RecursionLimit()


def room_for(depth: int) -> AbstractContextManager[None]:
    """Enough stack to walk an expression that is nested so deep."""
    return _LIMIT.raised_by(_CALLS_PER_LEVEL * depth) if depth > _SHALLOW else nullcontext()


@contextmanager
def guarded(statement: Word) -> Iterator[None]:
    """Turn running out of memory or of stack into an error with a place."""
    try:
        # Every operation checks its own result, so numpy need not warn.
        with room_for(statement.source.deepest), np.errstate(all="ignore"):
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
