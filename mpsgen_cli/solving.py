"""The solver arguments that `solve` and `run` share, and the exit status of a solve."""

import argparse
import math
import os
import shlex
from typing import TYPE_CHECKING, Any

from mpsgen.limits import DEFAULT_LIMITS
from mpsgen_cli import terminal
from mpsgen_cli.models import limits_of
from solver_bridge.solvers import SOLVERS

if TYPE_CHECKING:
    from solver_bridge import Solution


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    solver = parser.add_argument_group("solver")
    solver.add_argument(
        "--solver",
        metavar="NAME",
        type=str.lower,
        choices=list(SOLVERS),
        help=f"one of {', '.join(SOLVERS)} (default: highs, or clarabel for a quadratic objective)",
    )
    solver.add_argument("--relax", action="store_true", help="ignore integrality")
    solver.add_argument("--time-limit", metavar="S", type=amount, help="stop after S seconds")
    solver.add_argument(
        "--gap",
        metavar="G",
        type=_share,
        default=0.0,
        help="stop within this relative gap, such as 0.01 or 1%% (default 0: prove optimality)",
    )
    solver.add_argument(
        "--option",
        metavar="K=V",
        type=_option,
        action="append",
        default=[],
        help="set one of the solver's own options (repeatable)",
    )
    solver.add_argument("--start", metavar="FILE", help="begin the search from this solution file")
    solver.add_argument(
        "--ranging", action="store_true", help="add cost and right-hand-side ranges"
    )
    solver.add_argument(
        "--no-repair",
        action="store_true",
        help="give the solver's own answer, checked, with no further search and no other solver",
    )


def amount(text: str) -> float:
    """An argument that is a finite number, 0 or more."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number, 0 or more, not {text!r}")
    return number


def _share(text: str) -> float:
    return amount(text[:-1]) / 100 if text.endswith("%") else amount(text)


def _option(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"expected K=V, such as presolve=off, not {text!r}")
    return name.strip(), value.strip()


def solver_options(args: argparse.Namespace) -> dict[str, Any]:
    """Keyword arguments for `solver_bridge.solve`."""
    return {
        "solver": args.solver,
        "relax": args.relax,
        "time_limit": args.time_limit,
        "gap": args.gap,
        "options": dict(args.option),
        "ranging": args.ranging,
        "start": args.start,
        "repair": not args.no_repair,
    }


def exit_status(solution: "Solution", args: argparse.Namespace, path: str) -> int:
    """0 where there is a solution. Otherwise 1, and the command that says why, if there is one."""
    if solution.reason == "numerics":
        return 1
    if solution.status in ("optimal", "feasible"):
        return 0
    if solution.status != "limit":
        words = ["mpsgen", "explain", str(path), *_model_flags(args)]
        if os.name == "nt":  # its shells know no single quotes
            from subprocess import list2cmdline

            command = list2cmdline(words)
        else:
            command = shlex.join(words)
        terminal.note(f"to see why there is no solution: {command}")
    return 1


def _model_flags(args: argparse.Namespace) -> list[str]:
    """The flags that made this model, whichever of them the command has."""
    given = vars(args)
    words = []
    for key, flag in [
        ("scenario", "--scenario"),
        ("input_format", "--format"),
        ("keep_from", "--from"),
    ]:
        if given.get(key):
            words += [flag, given[key]]
    for path in given.get("data") or ():
        words += ["--data", path]
    for name, limit in limits_of(args)._asdict().items():
        if limit != getattr(DEFAULT_LIMITS, name):
            words += [f"--max-{name}", str(limit)]
    for name, value in given.get("set", []):
        words += ["--set", f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"]
    for name, file in given.get("table", []):
        words += ["--table", f"{name}={file}"]
    for key, flag in [("changes", "--with"), ("objective", "--objective"), ("keep", "--keep")]:
        for text in given.get(key, []):
            words += [flag, text]
    return words + [f"--{flag}" for flag in ("lenient", "maximize") if given.get(flag)]
