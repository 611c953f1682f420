"""`mpsgen whatif`: what a change would cost, and what else would move."""

import argparse

import reportgen
from mpsgen_cli.questions import add_question_arguments, ask

EXAMPLE = """\
mpsgen whatif ocpeps/ocpeps.deck 'row FORCE: on[9, 4, 11] = 1'
mpsgen whatif sites.deck 'change demand[t in TOWNS] = 1.1 * demand[t]' --keep open"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_question_arguments(parser)
    parser.add_argument(
        "tried",
        metavar="CHANGE",
        nargs="+",
        help="a statement or a deck of them, for the changed case only (--with changes both)",
    )


def run(args: argparse.Namespace) -> int:
    return ask(reportgen.whatif, args, changes=args.tried, base_changes=args.changes)
