"""`mpsgen show`: rows and columns as algebra."""

import argparse

import mpsgen
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_model

EXAMPLE = """\
mpsgen show plan.deck "C4[3,1]"
mpsgen show plan.mps X01112 "B01*" """.rstrip()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="a deck, MathProg, MPS or LP file; - is standard input"
    )
    parser.add_argument(
        "names",
        metavar="NAME",
        nargs="+",
        help="a name in the file, a family, set, parameter or let, or an entry such as C4[3,*]",
    )
    parser.add_argument("--all", action="store_true", help="show every match and every term")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    limit = None if args.all else 20
    terminal.show(mpsgen.show(load_model(args, args.model), *args.names, limit=limit), args)
    return 0
