"""`mpsgen verify`: does this solution file hold a feasible solution of this model?"""

import argparse

from mpsgen import MpsgenError
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, limits_of, load_model
from mpsgen_cli.solving import amount

EXAMPLE = "mpsgen verify plan.deck plan.sol"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck, MathProg, MPS or LP file")
    parser.add_argument("solution", metavar="SOLUTION", help="any solver's solution file")
    parser.add_argument(
        "--tolerance",
        metavar="T",
        type=amount,
        help="the relative violation to allow (default: 1e-6, plus the file's rounding)",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import solver_bridge

    if args.model == args.solution == "-":
        raise MpsgenError("only one of MODEL and SOLUTION can be standard input")
    model = load_model(args, args.model)
    solution = solver_bridge.read_solution(args.solution, model, limits=limits_of(args))
    verification = solver_bridge.verify(model, solution, args.tolerance)
    terminal.show(verification, args)
    return 0 if verification.feasible else 1
