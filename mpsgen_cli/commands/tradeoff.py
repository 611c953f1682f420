"""Find the front of two objectives: what a gain in the second costs in the first."""

import argparse

from mpsgen_cli.questions import add_question_arguments, ask

EXAMPLE = "mpsgen tradeoff sites.deck cost co2 --points 9"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_question_arguments(parser)
    parser.add_argument("first", metavar="FIRST", help="the objective to optimise")
    parser.add_argument("second", metavar="SECOND", help="the objective to put limits on")
    parser.add_argument(
        "--points",
        metavar="N",
        type=int,
        default=9,
        help="how many evenly spaced limits to try, with both ends (default %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    import reportgen

    return ask(reportgen.tradeoff, args, args.first, args.second, points=args.points)
