"""Standard error and standard output: warnings, errors, progress and JSON."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.errors import Assumption, Notice
from mpsgen.progress import Listener, listening
from mpsgen_cli.stopwatch import Stopwatch

_RED, _YELLOW = 31, 33
_LONG_FOR_A_PERSON, _LONG_FOR_A_LOG = 2.0, 20.0
"""After so many seconds of solving, a command ends by saying where its time went."""


def _coloured(label: str, colour: int) -> str:
    if not sys.stderr.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return label
    if os.name == "nt" and not {"WT_SESSION", "TERM", "TERM_PROGRAM"} & os.environ.keys():
        return label  # the old console prints the codes
    return f"\x1b[1;{colour}m{label}\x1b[0m"


def show_error(error: MpsgenError) -> None:
    print(error.describe(_coloured("error: ", _RED)), file=sys.stderr)


def note(text: str) -> None:
    """Tell the user something that is no part of the result."""
    print(text, file=sys.stderr)


def print_json(document: object) -> None:
    """Print the command's one JSON document. NaN and infinity must have become `None`."""
    import json

    print(json.dumps(document, allow_nan=False))


def show(result: Any, args: argparse.Namespace) -> None:
    """Print a result as it renders itself: as text, or for `--json` by its `to_dict`."""
    if args.json:
        print_json(result.to_dict())
    else:
        print(result)


def require_streams() -> None:
    """Python sets a stream that was closed before it started to None."""
    sys.stderr = sys.stderr or Path(os.devnull).open("w")  # noqa: SIM115
    if sys.stdout is None:
        raise OSError("standard output is closed")


def discard_unwritable() -> None:
    """Drop what is buffered for a broken stream, or Python complains as it exits."""
    for stream in filter(None, [sys.stdout, sys.stderr]):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def attached(*, strict: bool) -> Iterator[None]:
    """Show each distinct warning once, or raise it, and progress where a person is watching."""
    seen: set[str] = set()
    with ExitStack() as stack:
        say, stopwatch = note, Stopwatch()
        listeners: list[Listener] = [stopwatch]
        if sys.stderr.isatty():
            from mpsgen_cli.progress_line import ProgressLine

            line = stack.enter_context(ProgressLine())
            say = line.say
            listeners.append(line)
        stack.enter_context(listening(*listeners))

        def show_warning(message: Warning | str, *args: Any, **kwargs: Any) -> None:
            warning = message if isinstance(message, MpsgenWarning) else MpsgenWarning(str(message))
            if strict and not isinstance(warning, Notice | Assumption):
                raise warning
            text = warning.describe(_coloured("warning: ", _YELLOW))
            if text not in seen:
                seen.add(text)
                say(text)

        if isinstance(sys.stdout, io.TextIOWrapper):
            # A console may lack some letters, and a log of both streams should keep their order.
            sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("always", MpsgenWarning)
        warnings.showwarning = show_warning
        yield
        long_solve = _LONG_FOR_A_PERSON if sys.stderr.isatty() else _LONG_FOR_A_LOG
        if stopwatch.seconds.get("solving", 0.0) >= long_solve:
            say(str(stopwatch))
