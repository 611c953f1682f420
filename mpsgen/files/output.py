"""Writing a file whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mpsgen.errors import MpsgenError, Place
from mpsgen.files.jobs import refuse_inputs


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write under a temporary name, and rename on success. `-` is standard output.

    A file that the job has read is refused.
    """
    if not os.fspath(path):
        raise MpsgenError("the output file's name is empty", hint="give it a name")
    if os.fspath(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    refuse_inputs(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as device:  # a device or pipe must not be renamed over
                yield device
        else:
            with _temporary_beside(Path(os.path.realpath(path))) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from None


def append(path: Path, content: bytes) -> None:
    """Add to a file in place, so that what other runs add is kept. On failure it is cut back."""
    refuse_inputs(path)
    try:
        with path.open("ab", buffering=0) as stream:
            size, left = path.stat().st_size, memoryview(content)
            try:
                while left:
                    left = left[stream.write(left) :]
            except BaseException:
                with suppress(OSError):
                    stream.truncate(size)
                raise
    except OSError as error:
        raise cannot_write(path, error) from None


def inside(folder: Path, name: str, place: Place | None = None) -> Path:
    """The path of a file that a model names, which no `..`, root or link may take elsewhere."""
    path = folder / name.replace("\\", "/")
    if Path(os.path.realpath(folder)) not in Path(os.path.realpath(path)).parents:
        raise MpsgenError(f"{name} is outside the output folder", place, "give a path within it")
    return path


def cannot_write(path: str | os.PathLike[str], error: OSError) -> MpsgenError:
    reason = error.strerror or error
    hint = "choose a file name in a folder that exists, is writable and has room"
    if isinstance(error, PermissionError) and error.filename2:  # only the renaming was refused
        reason = "it is open in another program, such as Excel, or is protected"
        hint = "close it there, or choose another name"
    return MpsgenError(f"cannot write the file: {reason}", Place(os.fspath(path)), hint)


@contextmanager
def _temporary_beside(target: Path) -> Iterator[BinaryIO]:
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    stream = temporary.open("xb")
    try:
        with stream:
            yield stream
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
