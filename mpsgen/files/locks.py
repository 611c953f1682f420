"""A lock file that ends with its process, however that ends."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "win32":

    @contextmanager
    def locked(path: Path) -> Iterator[None]:
        """Raises `BlockingIOError` if it is held. Windows removes no file that is open."""
        try:
            path.unlink(missing_ok=True)
        except PermissionError:
            raise BlockingIOError from None
        try:
            stream = path.open("xb")
        except FileExistsError:
            raise BlockingIOError from None
        try:
            yield
        finally:
            stream.close()
            with suppress(OSError):
                path.unlink()

else:
    import fcntl

    @contextmanager
    def locked(path: Path) -> Iterator[None]:
        """Raises `BlockingIOError` if it is held, by another process or another thread."""
        while True:
            with path.open("ab") as stream:
                try:
                    fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise
                except OSError:
                    pass  # some network drives have no locks, and must still be usable
                try:
                    if not os.path.samestat(os.fstat(stream.fileno()), path.stat()):
                        continue
                except FileNotFoundError:
                    continue  # its holder removed it after we opened it
                try:
                    yield
                finally:
                    with suppress(OSError):
                        path.unlink()
                return
