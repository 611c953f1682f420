"""`mpsgen explain`: why a model is infeasible or unbounded."""

import argparse

from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_model
from mpsgen_cli.solving import amount

EXAMPLE = "mpsgen explain ocpeps/ocpeps.deck --set demand_factor=1.3"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck, MathProg, MPS or LP file")
    parser.add_argument("--all", action="store_true", help="list everything, however long")
    parser.add_argument(
        "--time-limit",
        metavar="S",
        type=amount,
        default=60,
        help="say what is known after S seconds (default %(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="print the whole explanation as JSON")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    import solver_bridge

    explanation = solver_bridge.explain(load_model(args, args.model), time_limit=args.time_limit)
    terminal.print_json(explanation.to_dict()) if args.json else print(explanation.text(args.all))
    return 0 if explanation.status == "feasible" else 1
