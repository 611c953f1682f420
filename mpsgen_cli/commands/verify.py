"""`mpsgen verify`: does this solution file hold a plan that fits this model?"""

import argparse
import math
from typing import TYPE_CHECKING

from mpsgen import MpsgenError
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, limits_of, load_model
from mpsgen_cli.solving import amount

if TYPE_CHECKING:
    from solver_bridge import Solution, Verification

EXAMPLE = "mpsgen verify plan.deck plan.sol"
_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck or an MPS file")
    parser.add_argument("solution", metavar="SOLUTION", help="any solver's solution file")
    parser.add_argument(
        "--tolerance",
        metavar="T",
        type=amount,
        help="the relative miss to allow (default: 1e-6, plus what the file's digits leave open)",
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
    if args.json:
        violations = [
            {**found._asdict(), "amount": found.amount if math.isfinite(found.amount) else None}
            for found in verification.violations
        ]
        terminal.print_json(
            {
                "feasible": verification.feasible,
                "status": solution.status,
                "objective": verification.objective,
                "violations": violations,
                "violation_count": verification.violation_count,
                "notes": list(solution.notes),
            }
        )
    else:
        _print(solution, verification)
    return 0 if verification.feasible else 1


def _print(solution: "Solution", verification: "Verification") -> None:
    count = verification.violation_count
    if verification.objective is None:
        print(f"not verified: there is no plan in the file, whose status is {solution.status}")
    elif verification.feasible:
        print(f"verified: the plan is feasible, with objective {verification.objective:.12g}")
    else:
        print(f"not verified: {count:,} violation{'s' * (count > 1)}")
    for found in verification.violations[:_SHOWN]:
        print(f"  {found.name} {found.message} (off by {found.amount:.6g})")
    if count > _SHOWN:
        print(f"  ... and {count - _SHOWN:,} more")
    for note in solution.notes:
        print(note)
