"""The argument parser, built from the command modules."""

import argparse
import importlib
from collections.abc import Container
from typing import NoReturn

import mpsgen
from mpsgen_cli.commands import GROUPS, SUMMARIES

_OPENING = """\
Compile, solve and report linear and mixed-integer models.
A model is a row deck, a GNU MathProg model, or an MPS or LP file."""
_CLOSING = """\
Each command lists its own flags with --help.

example:
  mpsgen example ocpeps && mpsgen run ocpeps/ocpeps.deck

exit status: 0 success; 1 no solution, a failed check or a difference; 2 bad input
"""
_STRICT = "treat warnings as errors, except notices on how a valid model was written"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit as usual, with the cause attached for `--json` to print."""
        try:
            super().error(message)
        except SystemExit as stop:
            raise stop from mpsgen.MpsgenError(message, hint=f"see `{self.prog} --help`")


class _MainParser(_Parser):
    def format_help(self) -> str:
        """argparse cannot list commands in groups."""
        width = max(map(len, SUMMARIES))
        blocks = [self.format_usage().rstrip(), _OPENING]
        for job, commands in GROUPS.items():
            lines = [f"  {name:{width}}  {summary}" for name, summary in commands.items()]
            blocks.append("\n".join([f"{job}:", *lines]))
        return "\n\n".join([*blocks, _CLOSING])


def build_parser(wanted: Container[str] = SUMMARIES) -> argparse.ArgumentParser:
    """Only the `wanted` commands are imported and get their arguments, to keep start-up short."""
    parser = _MainParser(prog="mpsgen", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"mpsgen {mpsgen.__version__}")
    commands = parser.add_subparsers(
        dest="command", metavar="COMMAND", required=True, parser_class=_Parser
    )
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
