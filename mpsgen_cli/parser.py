"""The argument parser, built from the command modules."""

import argparse
import importlib
import sys
from collections.abc import Container, Mapping, Sequence
from typing import Any, NoReturn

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
        self.refuse(message, f"see `{self.prog} --help`")

    def refuse(self, message: str, hint: str) -> NoReturn:
        """Exit without the usage, which would bury the message. `--json` prints the cause."""
        try:
            self.exit(2, f"{self.prog}: error: {message}\n  {hint}\n")
        except SystemExit as stop:
            raise stop from mpsgen.MpsgenError(message, hint=hint)

    def parse_in_any_order(self, words: Sequence[str]) -> argparse.Namespace:
        args, extras = self.parse_known_intermixed_args(words)
        if extras:
            message = f"unrecognized arguments: {' '.join(extras)}"
            stray = [w for w in words if w.lower().endswith(".dat") and not w.startswith("-")]
            if stray and vars(args).get("data", ()) is None:
                self.refuse(message, f"give a MathProg data file after -d, as in -d {stray[-1]}")
            self.error(message)
        return args


class _MainParser(_Parser):
    commands: Mapping[str, _Parser]

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        """argparse gives up on a positional argument that a flag parts from the one before it.

        Its intermixed parsing does not, but takes no subcommands and loses a leading `--`.
        """
        words = list(sys.argv[1:] if args is None else args)
        parsed, extras = self.parse_known_args(words, namespace)
        if extras:
            at = words.index(parsed.command)
            if at:
                self.error(f"unrecognized arguments: {' '.join(words[:at])}")
            vars(parsed).update(vars(self.commands[parsed.command].parse_in_any_order(words[1:])))
        return parsed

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
    parser.commands = commands.choices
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
