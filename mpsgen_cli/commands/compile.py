"""`mpsgen compile`: a model to an MPS or LP file."""

import argparse
import sys
from typing import TYPE_CHECKING

import mpsgen
from mpsgen import MpsgenError, inspection
from mpsgen.errors import Place, counted
from mpsgen.loading import DECK, LP, MPS, kind_of, load_each
from mpsgen_cli import terminal
from mpsgen_cli.models import add_deck_arguments, model_options, with_kept

if TYPE_CHECKING:
    from mpsgen.model import Model

EXAMPLE = """\
mpsgen compile plan.deck -o plan.mps
mpsgen compile plan.deck --set rate=0.08 --format free -o plan.mps.gz"""
_FORMAT_HELP = "the output's format (default: lp for a name that ends in .lp, else fixed)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="the deck or MathProg model to compile")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help="the file to write; .gz, .bz2 and .xz are compressed, and - is standard output",
    )
    add_output_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the model's sizes as JSON")
    add_deck_arguments(parser)


def add_output_arguments(parser: argparse.ArgumentParser, format_help: str = _FORMAT_HELP) -> None:
    parser.add_argument("--format", choices=["fixed", "free", "lp"], help=format_help)
    parser.add_argument(
        "--objsense",
        action="store_true",
        help="state a maximisation in an OBJSENSE section, and do not negate the costs",
    )


def run(args: argparse.Namespace) -> int:
    if args.json and args.output in ("-", "/dev/stdout"):
        raise MpsgenError(
            "--json and -o - both want standard output", hint="give -o a file, or leave --json out"
        )
    if (kind := kind_of(args.deck, DECK)) in (MPS, LP) and not (args.changes or args.keep):
        hint = f"`mpsgen convert` writes {kind.called} in another format"
        raise MpsgenError(f"this is {kind.called}, not a deck", Place(args.deck), hint)
    refuse_to_replace_deck(args.output)
    (model,) = load_each([args.deck], DECK, **model_options(args))
    summary = write_output(with_kept(model, args), args)
    if model.script is not None:
        print(model.script.before_solve.text, end="", file=sys.stderr)
        if model.script.before_solve.files:
            terminal.note("the files that the model prints are saved only by `run` and `report`")
    if args.json:
        terminal.print_json(inspection.counts(model))
    elif summary:
        print(summary)
    return 0


def refuse_to_replace_deck(output: str) -> None:
    if output.lower().endswith(DECK.suffixes):
        hint = "give the output a name that ends in .mps or .lp"
        raise MpsgenError("the output must not be a deck", Place(output), hint)


def write_output(model: "Model", args: argparse.Namespace) -> str | None:
    """Write the file. Return a line that says so, unless it could end up in the output itself."""
    from mpsgen.formats import format_for, is_stream

    format = format_for(args.output, args.format)
    name_map = mpsgen.write(model, args.output, format=format, objsense=args.objsense)
    if is_stream(args.output):
        return None
    integers = int(model.integer.sum())
    sizes = [
        counted(len(model.rows), "row"),
        counted(len(model.columns), "column") + (f" ({integers:,} integer)" if integers else ""),
        counted(len(model.coefficients), "nonzero"),
    ]
    kind = "LP" if format == "lp" else f"{format} MPS"
    beside = f"; name map in {name_map}" if name_map else ""
    return f"wrote {args.output} ({kind}): {', '.join(sizes)}{beside}"
