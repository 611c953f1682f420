"""What the commands that ask a question share: the flags of `run`, and showing the answer."""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpsgen import MpsgenError
from mpsgen.errors import Notice
from mpsgen_cli import terminal
from mpsgen_cli.commands.compile import add_output_arguments
from mpsgen_cli.commands.report import add_report_arguments, has_plan, show
from mpsgen_cli.commands.run import _formats, _jobs
from mpsgen_cli.models import add_model_arguments, keep_options, model_options
from mpsgen_cli.solving import add_solver_arguments, solver_options
from reportgen.outputs import FORMATS

if TYPE_CHECKING:
    from reportgen import Answer

_INTERRUPTED = 130


def add_question_arguments(parser: argparse.ArgumentParser) -> None:
    """MODEL and the flags. A command adds its own arguments after these."""
    parser.add_argument("model", metavar="MODEL", help="a deck or any other model")
    parser.add_argument(
        "-o", "--output", metavar="DIR", help="where to save the files (default: <model>-<command>)"
    )
    parser.add_argument(
        "--save",
        metavar="FORMATS",
        type=_formats,
        default="txt,html",
        help=f"save the answer as these, of {','.join(FORMATS)} (default %(default)s)",
    )
    add_report_arguments(parser)
    add_output_arguments(parser, "the saved models' format (default: fixed, if their names fit)")
    where = parser.add_argument_group("independent solves").add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", type=_jobs, help="processes (default: one a core)")
    where.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask scheduler's workers")
    add_solver_arguments(parser)
    add_model_arguments(parser, "--input-format")


def ask(
    question: Callable[..., "Answer"], args: argparse.Namespace, *words: Any, **keywords: Any
) -> int:
    """Call `question(MODEL, *words, **keywords)` with the flags, and show its answer."""
    from reportgen.scenarios import workers

    if args.write_anywhere:
        hint = "leave it out, since the cases would write over each other's files"
        raise MpsgenError("--write-anywhere is for one case", hint=hint)
    if not (args.format or args.objsense):  # the saved models are not what was asked for
        warnings.simplefilter("ignore", Notice)  # until `terminal.attached` ends
    folder = Path(args.output or f"{Path(args.model).stem}-{args.command}")
    options: dict[str, Any] = model_options(args) | {
        **keep_options(args),
        "folder": folder,
        "formats": args.save,
        "solving": solver_options(args),
        "objsense": args.objsense,
        "output_format": args.format,
        "patterns": args.pattern,
        "by": args.by,
        "zeros": args.all,
    }
    with workers(args.jobs, args.dask) as executor:
        answer = question(args.model, *words, executor=executor, **options | keywords)
    show(answer, args, saved=True)
    cases = ", and a folder for each case" if answer.reports else ""
    terminal.note(f"saved in {folder}: the answer{cases}")
    if answer.interrupted:
        return _INTERRUPTED
    return int(not (answer.complete and all(map(has_plan, answer.reports.values()))))
