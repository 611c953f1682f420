"""The argument parser, built from the command modules."""

import argparse
import importlib
from collections.abc import Container

import mpsgen
from mpsgen_cli.commands import SUMMARIES


def build_parser(wanted: Container[str] = SUMMARIES) -> argparse.ArgumentParser:
    """Only the `wanted` commands are imported and get their arguments, to keep start-up short."""
    parser = argparse.ArgumentParser(
        prog="mpsgen",
        description="Compile row decks to MPS, look inside MPS files, solve them and report.",
        epilog="example:\n  mpsgen example ocpeps && mpsgen run ocpeps/ocpeps.deck\n\n"
        "exit status: 0 success, 1 the answer is no, 2 bad input or usage",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mpsgen {mpsgen.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in SUMMARIES.items():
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
            command.set_defaults(run=module.run)
    return parser
