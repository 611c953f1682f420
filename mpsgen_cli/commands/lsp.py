"""`mpsgen lsp`: the language server, on standard input and output."""

import argparse

import mpsgen
from mpsgen.lsp import serve

EXAMPLE = "mpsgen lsp    # as the command that an editor starts"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="the default; some editors pass it")


def run(args: argparse.Namespace) -> int:
    serve(mpsgen.__version__)
    return 0
