"""`mpsgen run`: compile a deck, solve it and report, once or for many cases."""

import argparse
import re
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import mpsgen
from mpsgen import MpsgenError
from mpsgen.cores import available_cores
from mpsgen.errors import Place
from mpsgen_cli import terminal
from mpsgen_cli.commands.report import add_report_arguments, refuse_overwriting, show
from mpsgen_cli.models import add_deck_arguments, deck_options, is_deck, limits_of, parse_value
from mpsgen_cli.solving import add_solver_arguments, exit_status, solver_options
from reportgen.outputs.saving import FORMATS

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from mpsgen.model import Member
    from reportgen import Report

EXAMPLE = """\
mpsgen run ocpeps/ocpeps.deck --scenario high -o results
mpsgen run ocpeps/ocpeps.deck --sweep demand_factor=0.98,1,1.03 --jobs 2"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="the deck to compile")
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
    parser.add_argument(
        "--objsense", action="store_true", help="write OBJSENSE instead of negating a maximum"
    )
    cases = parser.add_argument_group("many cases")
    cases.add_argument("--all-scenarios", action="store_true", help="compare the deck's scenarios")
    cases.add_argument(
        "--sweep",
        metavar="PARAM=A,B,...",
        type=_sweep,
        action="append",
        default=[],
        help="compare these values (repeatable: every combination)",
    )
    where = cases.add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", type=_jobs, help="processes (default: one a core)")
    where.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask scheduler's workers")
    add_solver_arguments(parser)
    add_deck_arguments(parser)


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
    return name.strip(), [parse_value(value) for value in values]


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number, 1 or more, not {text!r}")
    return int(text)


def run(args: argparse.Namespace) -> int:
    if Path(args.deck).is_file() and _is_mps(args.deck):
        hint = "use `mpsgen solve FILE -o FILE.sol`, then `mpsgen report FILE FILE.sol`"
        raise MpsgenError("`run` takes a deck, and this is an MPS file", Place(args.deck), hint)
    folder = Path(args.output or f"{Path(args.deck).stem}-results")
    if args.all_scenarios or args.sweep:
        return _run_many(args, folder)
    if args.dask:
        raise MpsgenError("--dask is for many cases", hint="add --all-scenarios or --sweep")
    return _run_one(args, folder)


def _is_mps(path: str) -> bool:
    """Only by its suffix: any other file that fails as a deck gets the parser's own message."""
    return ".mps" in Path(path.lower()).suffixes and not is_deck(path)


def _run_one(args: argparse.Namespace, folder: Path) -> int:
    from reportgen.results_folder import RunSettings, run_model

    settings = RunSettings(
        Path(args.deck).stem, args.save, solver_options(args), args.objsense, args.by, args.all
    )
    files = [settings.model_file(folder), settings.solution_file(folder)]
    files += settings.report_files(folder)
    refuse_overwriting(files, [args.deck])
    model = mpsgen.compile(args.deck, **deck_options(args))
    case = [args.scenario] if args.scenario else []
    case += [f"{name}={value}" for name, value in args.set]
    report = run_model(model, settings, folder, ", ".join(case))
    show(report, args)
    terminal.note(f"saved in {folder}: {', '.join(path.name for path in files)}")
    return exit_status(report.solution, args, args.deck) or int(not _has_plan(report))


def _has_plan(report: "Report") -> bool:
    return report.verification is not None and report.verification.feasible


def _run_many(args: argparse.Namespace, folder: Path) -> int:
    import reportgen

    if args.all_scenarios and args.scenario:
        raise MpsgenError("--scenario and --all-scenarios contradict", hint="leave one of them out")
    sweep: dict[str, list[Member]] = {}
    for name, values in args.sweep:
        sweep.setdefault(name, []).extend(values)
    with _executor(args) as executor:
        comparison = reportgen.compare(
            args.deck,
            scenarios=args.all_scenarios or ([args.scenario] if args.scenario else None),
            sweep=sweep,
            executor=executor,
            folder=folder,
            formats=args.save,
            params=dict(args.set),
            data=args.data,
            limits=limits_of(args),
            solving=solver_options(args),
            objsense=args.objsense,
            by=args.by,
            zeros=args.all,
        )
    show(comparison, args)
    for name, error in comparison.errors.items():
        terminal.show_error(MpsgenError(f"case {name}: {error.message}", error.place, error.hint))
    terminal.note(f"saved in {folder}: the comparison, and a folder for each case")
    return int(bool(comparison.errors) or not all(map(_has_plan, comparison.reports.values())))


def _executor(args: argparse.Namespace) -> "AbstractContextManager[Executor | None]":
    from reportgen.scenarios import executors

    if args.dask:
        return executors.dask_cluster(args.dask)
    jobs = args.jobs or available_cores()
    return executors.local_processes(jobs) if jobs > 1 else nullcontext()
