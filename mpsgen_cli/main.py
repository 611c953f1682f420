"""The entry point: run one command, and turn every failure into a message and an exit status."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from mpsgen import MpsgenError
from mpsgen_cli import terminal
from mpsgen_cli.parser import build_parser

_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    # Nothing here multiplies dense matrices, and starting BLAS threads costs a tenth of a second.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if argv is None:
        # Imports and syntax trees make many objects and next to no cycles, so look for cycles
        # rarely, and not at all on the way out.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        try:
            args = build_parser(words[:1]).parse_args(words)
        finally:
            sys.stdout.flush()  # `--help` exits from in there
        with terminal.attached():
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except MpsgenError as error:
        terminal.show_error(error)
    except MemoryError:
        terminal.show_error(MpsgenError("out of memory", hint="use a smaller model or more memory"))
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        terminal.discard_output()
        return _PIPE_CLOSED
    except OSError as error:
        terminal.discard_output()
        subject = error.filename or "cannot write the output"
        terminal.show_error(MpsgenError(f"{subject}: {error.strerror or error}"))
    return _BAD_INPUT
