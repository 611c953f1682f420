"""`mpsgen convert`: a model to fixed MPS, free MPS or LP."""

import argparse
import re

from mpsgen import MpsgenError
from mpsgen.errors import Place
from mpsgen_cli.commands.compile import add_output_arguments, refuse_to_replace_deck, write_output
from mpsgen_cli.models import add_model_arguments, is_deck, load_model

EXAMPLE = """\
mpsgen convert theirs.mps.gz portable.mps
mpsgen convert plan.mps readable.mps --format free
mpsgen convert plan.mps plan.lp"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="an MPS file or a deck; - is standard input")
    parser.add_argument(
        "output",
        metavar="OUT",
        help="the file to write; .gz, .bz2 and .xz are compressed, and - is standard output",
    )
    add_output_arguments(parser)
    add_model_arguments(parser, "--input-format")


def run(args: argparse.Namespace) -> int:
    if re.search(r"\.lp(\.gz|\.bz2|\.xz)?$", args.input, re.IGNORECASE):
        raise MpsgenError(
            "mpsgen writes LP files but does not read them",
            Place(args.input),
            "convert the deck or MPS file it came from, or have a solver write it as MPS",
        )
    refuse_to_replace_deck(args.input if is_deck(args.input) else "", args.output)
    if summary := write_output(load_model(args, args.input), args):
        print(summary)
    return 0
