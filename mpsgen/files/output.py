"""Writing a file whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import BinaryIO

from mpsgen.errors import MpsgenError, Place


def refuse_overwriting(
    outputs: Iterable[str | os.PathLike[str]], inputs: Iterable[str | os.PathLike[str]]
) -> None:
    for output, given in product(filter(os.path.isfile, outputs), filter(os.path.isfile, inputs)):
        if Path(output).samefile(given):
            message = "this file is an input, and would be overwritten"
            raise MpsgenError(message, Place(os.fspath(output)), "choose another name with -o")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write under a temporary name, and rename on success. `-` is standard output."""
    if not os.fspath(path):
        raise MpsgenError("the output file's name is empty", hint="give it a name")
    if os.fspath(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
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
        raise MpsgenError(
            f"cannot write the file: {error.strerror or error}",
            Place(os.fspath(path)),
            "choose a file name in a folder that exists, is writable and has room",
        ) from None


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
