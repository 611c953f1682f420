"""A job knows every file that it has read, so that none of its outputs lands on one.

`opened` notes each file in the jobs under way, and `replacing` refuses those files. A model or a
solution keeps its files as `inputs`, and a later call that writes it starts its job from them.
"""

import functools
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from mpsgen.errors import MpsgenError, Place

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
PathLike = str | os.PathLike[str]

_jobs: ContextVar[tuple[list[str], ...]] = ContextVar("jobs", default=())


@contextmanager
def job(*inputs: PathLike) -> Iterator[list[str]]:
    """Protect these files, and all that are read in the block. It gives their absolute paths."""
    read: list[str] = []
    token = _jobs.set((*_jobs.get(), read))
    try:
        for path in inputs:
            note_input(path)
        yield read
    finally:
        _jobs.reset(token)


def note_input(path: PathLike) -> None:
    """For a file that is read some other way than by `opened`."""
    if os.fspath(path) != "-" and os.path.isfile(path):  # noqa: PTH113 (never raises)
        absolute = str(Path(path).absolute())
        for read in _jobs.get():
            if absolute not in read:
                read.append(absolute)


def keeping_inputs(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make the function a job, whose files join the `inputs` of the dataclass that it returns."""

    @functools.wraps(function)
    def keeping(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        from dataclasses import replace

        with job() as read:
            result: Any = function(*args, **kwargs)
        lasting = filter(os.path.isfile, dict.fromkeys([*read, *result.inputs]))
        return cast(_Result, replace(result, inputs=tuple(lasting)))

    return keeping


@contextmanager
def rewriting(*paths: PathLike) -> Iterator[None]:
    """Lift the protection of inputs that the user has asked, by name, to have rewritten."""
    lifted = {str(Path(path).absolute()) for path in paths}
    token = _jobs.set(tuple([p for p in read if p not in lifted] for read in _jobs.get()))
    try:
        yield
    finally:
        _jobs.reset(token)


def is_input(path: PathLike) -> bool:
    return any(_same_file(path, known) for read in _jobs.get() for known in read)


def refuse_inputs(*outputs: PathLike) -> None:
    """What `replacing` checks, for a caller with long work to do first, or several files."""
    for output in outputs:
        if os.fspath(output) != "-" and is_input(output):
            raise MpsgenError(
                "this file is an input, and would be overwritten",
                Place(os.fspath(output)),
                "choose another name with -o",
            )


def _same_file(a: PathLike, b: PathLike) -> bool:
    try:
        first, second = Path(a).stat(), Path(b).stat()
    except (OSError, ValueError):
        return False
    if first.st_ino and os.path.samestat(first, second):
        return True
    # Network and cloud drives may number no file, or one file anew for each spelling of its name.
    alike = (first.st_size, first.st_mtime_ns) == (second.st_size, second.st_mtime_ns)
    return alike and os.path.realpath(a).casefold() == os.path.realpath(b).casefold()
