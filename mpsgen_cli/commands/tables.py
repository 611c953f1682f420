"""`mpsgen tables`: what was read from each of a deck's tables."""

import argparse

from mpsgen.errors import MpsgenError, Place
from mpsgen.loading import MATHPROG, kind_of
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_model

EXAMPLE = """\
mpsgen tables plan.deck
mpsgen tables plan.deck --data next_year --json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="DECK", help="the deck whose tables are to be shown")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if kind_of(args.model) == MATHPROG:
        hint = "`display` its sets and parameters, and `mpsgen compile` will print them"
        raise MpsgenError("this is a MathProg model, not a deck", Place(args.model), hint)
    terminal.show(load_model(args, args.model).tables, args)
    return 0
