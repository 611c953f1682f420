"""`mpsgen compile`: a deck to an MPS or LP file."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

import mpsgen
from mpsgen import MpsgenError
from mpsgen.errors import Place, counted
from mpsgen_cli import terminal
from mpsgen_cli.models import add_deck_arguments, deck_options, is_deck

if TYPE_CHECKING:
    from mpsgen.model import Model

EXAMPLE = """\
mpsgen compile plan.deck -o plan.mps
mpsgen compile plan.deck --set rate=0.08 --format free -o plan.mps.gz"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("deck", metavar="DECK", help="the deck to compile")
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


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=["fixed", "free", "lp"],
        help="the output's format (default: lp for a name that ends in .lp, else fixed)",
    )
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
    if _is_file(args.deck) and _is_mps(args.deck) and not is_deck(args.deck):
        raise MpsgenError(
            "this is an MPS file, not a deck",
            Place(args.deck),
            "`mpsgen convert` writes an MPS file in another format",
        )
    refuse_to_replace_deck(args.deck, args.output)
    model = mpsgen.compile(args.deck, **deck_options(args))
    summary = write_output(model, args)
    if args.json:
        from mpsgen.inspection.info import counts

        terminal.print_json(counts(model))
    elif summary:
        print(summary)
    return 0


def _is_file(path: str) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (a bad name gets its error where it is opened)


def _is_mps(path: str) -> bool:
    return ".mps" in [suffix.lower() for suffix in Path(path).suffixes[-2:]]


def refuse_to_replace_deck(deck: str, output: str) -> None:
    same = _is_file(deck) and _is_file(output) and Path(deck).samefile(output)
    if same or output.lower().endswith(".deck"):
        raise MpsgenError(
            "the output must not be a deck",
            Place(output),
            "give the output a name that ends in .mps or .lp",
        )


def write_output(model: "Model", args: argparse.Namespace) -> str | None:
    """Write the file. Return a line that says so, unless it could end up in the output itself."""
    from mpsgen.formats.writing import format_for, is_stream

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
