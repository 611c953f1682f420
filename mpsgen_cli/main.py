"""The entry point: run one command, and turn every failure into a message and an exit status."""

import atexit
import errno
import gc
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.files import job, unwind_on_termination
from mpsgen_cli import terminal
from mpsgen_cli.memory import reuse_freed_memory
from mpsgen_cli.parser import build_parser

_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    # Nothing here multiplies dense matrices, and starting BLAS threads costs a tenth of a second.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        # Imports and syntax trees make many objects and next to no cycles, so look for cycles
        # rarely, and not at all on the way out.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        reuse_freed_memory()
        unwind_on_termination()
    try:
        status = _run_reporting_failures(words)
    except SystemExit as stop:
        if argv is not None or not isinstance(stop.code, int):
            raise
        status = stop.code
    if argv is None and _solver_is_running():
        os._exit(status)  # all is written, and Python may abort if it shuts down under a solver
    return status


def _solver_is_running() -> bool:
    if threading.active_count() == 1:  # which spares the import
        return False
    from solver_bridge.solvers import running_threads

    return bool(running_threads())


@contextmanager
def _unwrapping_interruptions() -> Iterator[None]:
    """Ctrl-C or `kill` while a compiled library loads comes out as that library's ImportError."""
    try:
        yield
    except (ImportError, RuntimeError) as error:
        cause: BaseException | None = error
        while isinstance(cause, Exception):
            cause = cause.__cause__ or cause.__context__
        if isinstance(cause, KeyboardInterrupt | SystemExit):
            raise cause from None
        raise


def _run_reporting_failures(words: list[str]) -> int:
    status = _BAD_INPUT
    try:
        with _unwrapping_interruptions():
            return _run(words)
    except MpsgenError as error:
        failure = error
    except MpsgenWarning as warning:
        hint = "\n".join(filter(None, [warning.hint, "--strict makes this warning an error"]))
        failure = MpsgenError(warning.message, warning.place, hint)
    except MemoryError:
        failure = MpsgenError("out of memory", hint="use a smaller model or more memory")
    except KeyboardInterrupt:
        failure, status = MpsgenError("interrupted"), _INTERRUPTED
    except OSError as error:
        on_windows = os.name == "nt" and error.errno == errno.EINVAL and not error.filename
        if isinstance(error, BrokenPipeError) or on_windows:
            terminal.discard_unwritable()
            return _PIPE_CLOSED
        subject = error.filename or "cannot write the output"
        failure = MpsgenError(f"{subject}: {error.strerror or error}")
    with suppress(OSError):
        if status == _INTERRUPTED:
            terminal.note("interrupted")
        else:
            terminal.show_error(failure)
    if "--json" in words:
        with suppress(OSError):
            terminal.print_json({"error": failure.to_dict()})
    terminal.discard_unwritable()
    return status


def _run(words: list[str]) -> int:
    terminal.require_streams()
    try:
        args = build_parser(words[:1]).parse_args(words)
    except SystemExit as stop:
        if "--json" in words and isinstance(stop.__cause__, MpsgenError):
            terminal.print_json({"error": stop.__cause__.to_dict()})
        raise
    finally:
        sys.stdout.flush()  # `--help` exits from in there
    with terminal.attached(strict=args.strict), job():
        status: int = args.run(args)
    sys.stdout.flush()
    return status
