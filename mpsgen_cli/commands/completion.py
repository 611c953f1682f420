"""`mpsgen completion`: a script that completes commands, flags and file names."""

import argparse

from mpsgen_cli.parser import build_parser

EXAMPLE = 'eval "$(mpsgen completion bash)"\nmpsgen completion zsh > ~/.zfunc/_mpsgen'


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=["bash", "zsh", "tcsh"])


def run(args: argparse.Namespace) -> int:
    import shtab

    parser = build_parser()
    _complete_paths(parser, shtab.FILE)
    print(shtab.complete(parser, args.shell))
    return 0


def _complete_paths(parser: argparse.ArgumentParser, files: object) -> None:
    for action in parser._actions:  # argparse has no public way to list its arguments
        if isinstance(action.choices, dict):
            for command in action.choices.values():
                _complete_paths(command, files)
        elif not action.choices and (not action.option_strings or action.metavar in _PATHS):
            vars(action)["complete"] = files


_PATHS = ("FILE", "DIR", "FILE.sol")
