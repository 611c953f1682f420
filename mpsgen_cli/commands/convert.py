"""`mpsgen convert`: a model to fixed MPS, free MPS or LP."""

import argparse

from mpsgen_cli.commands.compile import add_output_arguments, refuse_to_replace_deck, write_output
from mpsgen_cli.models import add_model_arguments, load_model

EXAMPLE = """\
mpsgen convert theirs.mps.gz portable.mps
mpsgen convert plan.mps readable.mps --format free
mpsgen convert plan.mps plan.lp"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="IN", help="a deck, MathProg, MPS or LP file; - is standard input"
    )
    parser.add_argument(
        "output",
        metavar="OUT",
        help="the file to write; .gz, .bz2 and .xz are compressed, and - is standard output",
    )
    add_output_arguments(parser)
    add_model_arguments(parser, "--input-format")


def run(args: argparse.Namespace) -> int:
    refuse_to_replace_deck(args.output)
    if summary := write_output(load_model(args, args.input), args):
        print(summary)
    return 0
