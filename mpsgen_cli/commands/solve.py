"""`mpsgen solve`: the status, the objective and the nonzero values."""

import argparse

from mpsgen import MpsgenError
from mpsgen.files import note_input, refuse_inputs
from mpsgen_cli import solving, terminal
from mpsgen_cli.models import add_model_arguments, load_model

EXAMPLE = "mpsgen solve plan.deck -o plan.sol\nmpsgen solve plan.mps --solver cbc --time-limit 60"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck, MathProg, MPS or LP file")
    parser.add_argument("-o", "--output", metavar="FILE", help="save the solution, with its duals")
    parser.add_argument("--json", action="store_true", help="print the whole solution as JSON")
    solving.add_solver_arguments(parser)
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import solver_bridge

    if args.output is not None:
        _check_output(args)
    model = load_model(args, args.model)
    if args.output is not None:
        note_input(args.start or "-")
        refuse_inputs(args.output)
    solution = solver_bridge.solve(model, **solving.solver_options(args))
    if args.output is not None:
        solver_bridge.write_solution(solution, args.output, model)
    if args.output != "-":
        terminal.show(solution, args)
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
    elif target.is_dir() or not (target.exists() or os.access(target.parent, os.W_OK)):
        hint = "choose a file name in a folder that exists and is writable"
        raise MpsgenError("cannot write the file", place, hint)
