"""`mpsgen check`: what solvers will read differently or struggle with."""

import argparse

import mpsgen
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, limits_of, load_model, model_options

EXAMPLE = """\
mpsgen check theirs.mps
mpsgen check plan.deck --scenario high"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="a deck, MathProg, MPS or LP file; - is standard input"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.keep or args.keep_from:
        findings = mpsgen.check(load_model(args, args.model), limits=limits_of(args))
    else:
        findings = mpsgen.check(args.model, **model_options(args))
    terminal.show(findings, args)
    return int(findings.changes_answer)
