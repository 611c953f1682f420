"""`mpsgen solve`: the status, the objective and the nonzero values."""

import argparse
from typing import TYPE_CHECKING

from mpsgen import MpsgenError
from mpsgen_cli import solving, terminal
from mpsgen_cli.models import add_model_arguments, load_model

if TYPE_CHECKING:
    from mpsgen import Model
    from mpsgen.arrays import Floats, Ints
    from solver_bridge import Solution

EXAMPLE = "mpsgen solve plan.deck -o plan.sol\nmpsgen solve plan.mps --solver cbc --time-limit 60"
_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck or an MPS file")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the solution, with its duals")
    parser.add_argument("--json", action="store_true", help="print the whole solution as JSON")
    solving.add_solver_arguments(parser)
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import solver_bridge

    if args.output is not None:
        _check_output(args)
    model = load_model(args, args.model)
    solution = solver_bridge.solve(model, **solving.solver_options(args))
    if args.output is not None:
        solver_bridge.write_solution(solution, args.output, model)
    if args.json:
        from solver_bridge.document import solution_document

        terminal.print_json({**solution_document(model, solution), "reports": {}})
    elif args.output != "-":
        _print(model, solution)
    return solving.exit_status(solution, args, args.model)


def _check_output(args: argparse.Namespace) -> None:
    """Before the solve, so that a slip in the name does not cost an hour's search."""
    import os
    from pathlib import Path

    from mpsgen.errors import Place

    target, place = Path(args.output), Place(args.output)
    if args.output == "-":
        if args.json:
            raise MpsgenError("--json and -o - both need standard output", hint="give -o a file")
    elif target.is_file() and Path(args.model).is_file() and target.samefile(args.model):
        raise MpsgenError("the solution would replace the model", place, "give -o another name")
    elif target.is_dir() or not (target.exists() or os.access(target.parent, os.W_OK)):
        hint = "choose a file name in a folder that exists and is writable"
        raise MpsgenError("cannot write the file", place, hint)


def _print(model: "Model", solution: "Solution") -> None:
    import numpy as np

    print(f"status     {solution.status}\nsolver     {solution.solver}")
    if solution.objective is not None:
        print(f"objective  {solution.objective + 0.0:.12g}")
    for note in solution.notes:
        print(note)
    if solution.values is None:
        return
    used = np.flatnonzero(np.abs(solution.values) > 1e-9)
    columns = {"value": solution.values}
    if solution.cost_ranges is not None:
        used = np.arange(len(model.columns))
        low, high = solution.cost_ranges
        columns |= {"cost": model.cost, "lowest cost": low, "highest cost": high}
    _print_table("column", model, used, columns)
    if solution.rhs_ranges is not None and solution.duals is not None:
        low, high = solution.rhs_ranges
        rows = {"dual": solution.duals, "lowest right side": low, "highest right side": high}
        _print_table("row", model, np.arange(len(model.rows)), rows)


def _print_table(kind: str, model: "Model", at: "Ints", numbers: "dict[str, Floats]") -> None:
    from wcwidth import wcswidth

    if not len(at):
        return
    names = [kind, *(model.rows if kind == "row" else model.columns).labels(at[:_SHOWN])]
    width = max(map(wcswidth, names))
    lines = [name + " " * (width - wcswidth(name)) for name in names]
    for title, column in numbers.items():
        cells = [title, *("" if n != n else f"{n + 0.0:.10g}" for n in column[at[:_SHOWN]])]
        width = max(map(len, cells))
        lines = [f"{line}  {cell:>{width}}" for line, cell in zip(lines, cells, strict=True)]
    print("", *map(str.rstrip, lines), sep="\n")
    if len(at) > _SHOWN:
        print(f"... and {len(at) - _SHOWN:,} more; --json gives them all")
