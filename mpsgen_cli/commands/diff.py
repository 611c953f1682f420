"""`mpsgen diff`: two models compared by meaning."""

import argparse

import mpsgen
from mpsgen.loading import load_each
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, model_options, with_kept

EXAMPLE = """\
mpsgen diff old.mps new.mps
mpsgen diff plan.deck theirs.mps --tolerance 1e-6"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "a", metavar="A", help="a deck, MathProg, MPS or LP file; - is standard input"
    )
    parser.add_argument("b", metavar="B", help="another")
    parser.add_argument(
        "--tolerance",
        metavar="T",
        type=float,
        help="numbers agree within T: relative, or absolute below 1 "
        "(default: 1e-9 relative, or the rounding of fixed format)",
    )
    parser.add_argument("--all", action="store_true", help="list every difference")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    a, b = (with_kept(each, args) for each in load_each([args.a, args.b], **model_options(args)))
    diff = mpsgen.diff(a, b, tolerance=args.tolerance, limit=None if args.all else 20)
    terminal.show(diff, args)
    return 1 if diff.total else 0
