"""The files that a Program reads. Each is read again only when it has changed."""

import os
import time
from collections.abc import Callable, Hashable
from pathlib import Path
from stat import S_ISREG
from typing import Any, NamedTuple, TypeVar

from mpsgen.errors import MpsgenWarning, collecting_warnings, warn
from mpsgen.files import note_input, read_bytes
from mpsgen.limits import Limits

T = TypeVar("T")
_COARSEST_CLOCK_NS = 2 * 10**9
"""Two writes within this time may leave a file with the same time stamp."""
_MOST_KEPT = 64


class _Reading(NamedTuple):
    content: bytes
    stamp: tuple[int, ...] | None
    """None if only the content can tell whether the file has changed."""


class Memory:
    """Results by key, each with the warnings that making it gave. Threads may share it."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, tuple[object, Any, list[MpsgenWarning]]] = {}

    def recall(self, key: Hashable, made_from: object, make: Callable[[], T]) -> T:
        """What `make` gives. It is called again once `made_from` is no longer the same."""
        kept = self._kept.get(key)
        if kept is not None and kept[0] == made_from:
            for warning in kept[2]:
                warn(warning.message, warning.place, warning.hint)
            recalled: T = kept[1]
            return recalled
        with collecting_warnings(pass_on=True) as warnings:
            result = make()
        if len(self._kept) >= _MOST_KEPT:  # the oldest are the likeliest to be wanted again
            self._kept = dict(list(self._kept.items())[: _MOST_KEPT // 2])
        self._kept[key] = made_from, result, warnings
        return result

    def __reduce__(self) -> tuple[type["Memory"], tuple[()]]:
        return Memory, ()


class DataFiles:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.carried: dict[str, bytes] = {}
        """Contents that came with the Program from another process, in place of files."""
        self._readings: dict[str, _Reading] = {}
        self._folder = _working_folder()

    def located(self, path: str | os.PathLike[str]) -> str:
        """A path that was given with the Program, whatever the working folder is by now."""
        path = os.fspath(path)
        if path in self.carried or path == "-" or self._folder == _working_folder():
            return path
        return str(Path(self._folder, path))

    def from_here(self, path: Path) -> Path:
        """A path that is given now, in a form that `located` leaves as it is."""
        return path if self._folder == _working_folder() else path.absolute()

    def exists(self, path: str) -> bool:
        # These never raise, as Path's own do for a name that is too long.
        return path in self.carried or (os.path.exists(path) and not os.path.isdir(path))  # noqa: PTH110, PTH112

    def content(self, path: str) -> bytes:
        if path in self.carried:
            return self.carried[path]
        earlier, stamp = self._readings.get(path), _stamp(path)
        if earlier is not None and stamp is not None and earlier.stamp == stamp:
            note_input(path)
            return earlier.content
        content = read_bytes(path, self.limits)
        if len(self._readings) >= _MOST_KEPT:
            self._readings = {}
        self._readings[path] = _Reading(content, stamp)
        return content

    def carrying(self, contents: dict[str, bytes]) -> "DataFiles":
        files = DataFiles(self.limits)
        files.carried, files._folder = contents, self._folder
        return files


def _working_folder() -> str:
    try:
        return os.getcwd()  # noqa: PTH109
    except OSError:  # it has been deleted
        return ""


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = None if path == "-" else Path(path).stat()
    except (OSError, ValueError):
        return None
    if status is None or not S_ISREG(status.st_mode):
        return ()  # a pipe can be read only once
    if time.time_ns() - max(status.st_mtime_ns, status.st_ctime_ns) < _COARSEST_CLOCK_NS:
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
