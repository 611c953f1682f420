"""The argument parser, built from the command modules."""

import argparse
import importlib
from collections.abc import Container
from typing import NoReturn

import mpsgen
from mpsgen_cli.commands import SUMMARIES

_STRICT = "make warnings errors, except those on how a sound model is written"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit as usual, with the cause attached for `--json` to print."""
        try:
            super().error(message)
        except SystemExit as stop:
            raise stop from mpsgen.MpsgenError(message, hint=f"see `{self.prog} --help`")


def build_parser(wanted: Container[str] = SUMMARIES) -> argparse.ArgumentParser:
    """Only the `wanted` commands are imported and get their arguments, to keep start-up short."""
    parser = _Parser(
        prog="mpsgen",
        description="Compile row decks and MathProg models, look inside MPS and LP files,\n"
        "solve them and report.",
        epilog="example:\n  mpsgen example ocpeps && mpsgen run ocpeps/ocpeps.deck\n\n"
        "exit status: 0 success, 1 the answer is no, 2 bad input or usage",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mpsgen {mpsgen.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in [name for name in SUMMARIES if name in wanted] or SUMMARIES:
        summary = SUMMARIES[name]
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would stop working when a flag is added
        )
        if name in wanted:
            module = importlib.import_module(f"mpsgen_cli.commands.{name}")
            command.epilog = "example:\n  " + module.EXAMPLE.replace("\n", "\n  ")
            module.add_arguments(command)
            command.add_argument("--strict", action="store_true", help=_STRICT)
            command.set_defaults(run=module.run)
    return parser
