"""`mpsgen whatif`: what a change would cost, and what else would move."""

import argparse

import reportgen
from mpsgen import MpsgenError
from mpsgen_cli.questions import add_question_arguments, ask

EXAMPLE = """\
mpsgen whatif ocpeps/ocpeps.deck 'row FORCE: on[9, 4, 11] = 1'
mpsgen whatif sites.deck 'change demand[t in TOWNS] = 1.1 * demand[t]' --keep open"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_question_arguments(parser)
    tried = parser.add_argument(
        "tried",
        metavar="CHANGE",
        nargs="+",
        help="a statement or a deck of them, for the changed case only (--with changes both)",
    )
    tried.required = False  # `run` can say more about its absence than argparse


def run(args: argparse.Namespace) -> int:
    if not args.tried:
        hint = "give a statement after the model, such as 'change rate = 0.08' or 'drop CO2'"
        if args.set or args.changes:
            hint += "\n--set and --with apply to both cases, so they make no difference to show"
        raise MpsgenError("whatif needs a CHANGE to try", hint=hint)
    return ask(reportgen.whatif, args, changes=args.tried, base_changes=args.changes)
