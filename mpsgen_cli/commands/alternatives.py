"""`mpsgen alternatives`: what else is nearly as good."""

import argparse

import reportgen
from mpsgen import MpsgenError
from mpsgen_cli.questions import add_question_arguments, ask

EXAMPLE = """\
mpsgen alternatives sites.deck --of open --count 5
mpsgen alternatives sites.deck --of ship --within 2%"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    question = parser.add_argument_group("the question")
    question.add_argument(
        "--of",
        metavar="VARIABLE",
        action="append",
        default=[],
        help="a variable, or some of its entries (repeatable; default: the integer variables)",
    )
    question.add_argument(
        "--count",
        metavar="N",
        type=int,
        default=5,
        help="for integers: how many solutions, the best among them (default %(default)s)",
    )
    question.add_argument(
        "--within", metavar="MARGIN", help="how far the objective may slip, such as 2%% or 500"
    )
    add_question_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.count < 1:
        raise MpsgenError("--count must be 1 or more", hint="it includes the best solution")
    return ask(reportgen.alternatives, args, args.of, count=args.count, within=args.within)
