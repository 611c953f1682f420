"""Rank the inputs by what 1% more of each does, or find how far one can move."""

import argparse

from mpsgen_cli.questions import add_question_arguments, ask

EXAMPLE = "mpsgen sensitivity sites.deck rate --of open"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_question_arguments(parser)
    parser.add_argument(
        "input",
        metavar="INPUT",
        nargs="?",
        help="a parameter, one entry or a whole column, to move until the decision changes",
    )
    parser.add_argument(
        "--of",
        metavar="VARIABLE",
        action="append",
        default=[],
        help="the decision, as NAME or NAME[DOMAIN]; repeatable (default: all the integers)",
    )


def run(args: argparse.Namespace) -> int:
    import reportgen

    return ask(reportgen.sensitivity, args, args.input, of=args.of)
