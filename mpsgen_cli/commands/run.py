"""`mpsgen run`: compile a model, solve it and report, once or for many cases."""

import argparse
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import reportgen
from mpsgen import MpsgenError
from mpsgen_cli import terminal
from mpsgen_cli.commands.compile import add_output_arguments
from mpsgen_cli.commands.report import add_report_arguments, has_plan, show
from mpsgen_cli.models import add_model_arguments, keep_options, model_options, parse_value
from mpsgen_cli.solving import add_solver_arguments, exit_status, solver_options
from reportgen.outputs import FORMATS

if TYPE_CHECKING:
    from mpsgen.model import Member

EXAMPLE = """\
mpsgen run ocpeps/ocpeps.deck --scenario high -o results
mpsgen run ocpeps/ocpeps.deck --sweep demand_factor=0.98,1,1.03 --jobs 2"""
_NAMED_FILES = 10
_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d{1,3})?"
_RANGE = re.compile(rf"\s*({_NUMBER})\s*\.\.\s*({_NUMBER})(?:\s+by\s+({_NUMBER}))?\s*")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", metavar="MODEL", help="a deck or any other model")
    parser.add_argument(
        "-o", "--output", metavar="DIR", help="where to save the files (default: <deck>-results)"
    )
    parser.add_argument(
        "--save",
        metavar="FORMATS",
        type=_formats,
        default="txt,html",
        help=f"save the report as these, of {','.join(FORMATS)} (default %(default)s)",
    )
    add_report_arguments(parser)
    add_output_arguments(parser, "the saved model's format (default: fixed, if its names fit)")
    cases = parser.add_argument_group("many cases")
    cases.add_argument("--all-scenarios", action="store_true", help="compare the deck's scenarios")
    cases.add_argument(
        "--sweep",
        metavar="PARAM=A,B,...",
        type=_sweep,
        action="append",
        default=[],
        help="compare these values, or a range like 0..150 by 25 (repeatable: every combination)",
    )
    cases.add_argument(
        "--base", metavar="CASE", help="measure changes from this case (default: the first)"
    )
    where = cases.add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", type=_jobs, help="processes (default: one a core)")
    where.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask scheduler's workers")
    add_solver_arguments(parser)
    add_model_arguments(parser, "--input-format")


def _formats(text: str) -> list[str]:
    formats = [word.strip().lower().removeprefix(".") for word in text.split(",")]
    if not set(formats) <= set(FORMATS):
        raise argparse.ArgumentTypeError(f"expected some of {','.join(FORMATS)}, not {text!r}")
    return list(dict.fromkeys(formats))


def _sweep(text: str) -> "tuple[str, list[Member]]":
    name, _, listed = text.partition("=")
    values = re.split(r',(?=(?:[^"]*"[^"]*")*[^"]*$)', listed)  # at commas outside quotes
    if not (name.strip() and all(value.strip() for value in values)):
        raise argparse.ArgumentTypeError(f"expected such as rate=0.08,0.1,0.12, not {text!r}")
    return name.strip(), [each for value in values for each in _values(value)]


def _values(text: str) -> "list[Member]":
    """One value, or those of `0..150 by 25`. In decimals, 0.1 times 3 is the 0.3 that was meant."""
    from decimal import Decimal

    if not re.match(rf"\s*{_NUMBER}\s*\.\.", text):
        return [parse_value(text)]
    if not (match := _RANGE.fullmatch(text)):
        raise argparse.ArgumentTypeError(f"expected a range such as 0..150 by 25, not {text!r}")
    first, last, step = (Decimal(number or 1) for number in match.groups())
    if not step or (last - first) * step < 0:
        remedy = "write such as 0..150 by 25, or 150..0 by -25"
        raise argparse.ArgumentTypeError(f"the range {text!r} never reaches its end; {remedy}")
    from reportgen.scenarios import MOST_CASES

    if (steps := (last - first) / step) >= MOST_CASES:
        message = f"the range {text!r} has more than {MOST_CASES:,} values; take a larger step"
        raise argparse.ArgumentTypeError(message)
    if match[3] is None and steps % 1:
        raise argparse.ArgumentTypeError(f"the range {text!r} needs a step, as in 0..1.5 by 0.25")
    return [parse_value(str(first + step * count)) for count in range(int(steps) + 1)]


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number, 1 or more, not {text!r}")
    return int(text)


def run(args: argparse.Namespace) -> int:
    options: dict[str, Any] = model_options(args) | {
        **keep_options(args),
        "folder": Path(args.output or f"{Path(args.deck).stem}-results"),
        "formats": args.save,
        "solving": solver_options(args),
        "objsense": args.objsense,
        "output_format": args.format,
        "patterns": args.pattern,
        "by": args.by,
        "zeros": args.all,
    }
    if args.all_scenarios or args.sweep:
        return _run_many(args, options)
    if args.dask or args.base is not None:
        flag = "--dask" if args.dask else "--base"
        raise MpsgenError(f"{flag} is for many cases", hint="add --all-scenarios or --sweep")
    report = reportgen.run(args.deck, write_anywhere=args.write_anywhere, **options)
    show(report, args, saved=True)
    names = [Path(os.path.relpath(path, options["folder"])).as_posix() for path in report.files]
    more = f" and {len(names) - _NAMED_FILES:,} more" if len(names) > _NAMED_FILES else ""
    terminal.note(f"saved in {options['folder']}: {', '.join(names[:_NAMED_FILES])}{more}")
    return exit_status(report.solution, args, args.deck) or int(not has_plan(report))


def _run_many(args: argparse.Namespace, options: dict[str, Any]) -> int:
    from reportgen.scenarios import workers

    if (scenario := options.pop("scenario")) and args.all_scenarios:
        raise MpsgenError("--scenario and --all-scenarios contradict", hint="leave one of them out")
    if args.write_anywhere:
        hint = "leave it out, since the cases would write over each other's files"
        raise MpsgenError("--write-anywhere is for one case", hint=hint)
    sweep: dict[str, list[Member]] = {}
    for name, values in args.sweep:
        sweep.setdefault(name, []).extend(values)
    with workers(args.jobs, args.dask) as executor:
        scenarios = [scenario] if scenario else args.all_scenarios
        comparison = reportgen.compare(
            args.deck,
            scenarios=scenarios,
            sweep=sweep,
            executor=executor,
            base=args.base,
            **options,
        )
    show(comparison, args, saved=True)
    for name, error in comparison.errors.items():
        terminal.show_error(MpsgenError(f"case {name}: {error.message}", error.place, error.hint))
    terminal.note(f"saved in {options['folder']}: the comparison, and a folder for each case")
    return int(bool(comparison.errors) or not all(map(has_plan, comparison.reports.values())))
