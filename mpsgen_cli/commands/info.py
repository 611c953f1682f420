"""`mpsgen info`: sizes, families and ranges."""

import argparse

import mpsgen
from mpsgen import inspection
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_model

EXAMPLE = """\
mpsgen info plan.mps.gz
mpsgen info plan.deck --plot matrix.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="a deck, MathProg, MPS or LP file; - is standard input"
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the matrix: .png, .svg or .pdf")
    parser.add_argument("--all", action="store_true", help="list every family, however small")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:
        inspection.plot_format(args.plot)  # a bad name should fail before a long read
    info = mpsgen.info(load_model(args, args.model), limit=None if args.all else 20)
    if args.plot is not None:
        info.plot(args.plot)
    terminal.show(info, args)
    if args.plot is not None:
        terminal.note(f"wrote {args.plot}")
    return 0
