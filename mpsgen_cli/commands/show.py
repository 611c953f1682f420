"""`mpsgen show`: rows and columns as algebra."""

import argparse
import re
from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

import mpsgen
from mpsgen.errors import Place
from mpsgen.files.encoding import decode
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_model

if TYPE_CHECKING:
    from mpsgen.inspection.show import Item

EXAMPLE = """\
mpsgen show plan.deck "C4[3,1]"
mpsgen show plan.mps X01112 "B01*" """.rstrip()

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck or an MPS file; - is standard input")
    parser.add_argument(
        "names",
        metavar="NAME",
        nargs="+",
        help="a name in the file, a family, or an entry such as C4[3,1]; * and ? are wildcards",
    )
    parser.add_argument("--all", action="store_true", help="show every match and every term")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    model = load_model(args, args.model)
    shown = mpsgen.show(model, *args.names, **({"limit": None} if args.all else {}))
    if args.json:
        items = [
            item._asdict() | {"place": item.place and item.place._asdict()} for item in shown.items
        ]
        terminal.print_json({"matches": shown.matches, "items": items})
        return 0
    print("\n\n".join("\n".join(_lines(item)) for item in shown.items))
    if hidden := shown.matches - len(shown.items):
        print(f"\n... and {hidden:,} more; --all shows them")
    return 0


def _lines(item: "Item") -> Iterator[str]:
    yield f"{item.kind} {item.label}" + (f"  ({item.name})" if item.name != item.label else "")
    yield from _wrapped(item.text)
    if item.rows is not None:
        yield f"  cost {item.cost or 0:.12g}"
        width = max(map(len, item.rows), default=0)
        for row, value in item.rows.items():
            yield f"  in {row:<{width}}  {value: .12g}"
        if item.more_rows:
            yield f"  ... and in {item.more_rows:,} more rows; --all shows them"
    if item.place:
        yield f"  from {item.place.file}:{item.place.line}"
        yield from (f"    {line}" for line in _statement(item.place))


@cache
def _statement(place: Place) -> list[str]:
    """The deck's line and the indented ones that continue it."""
    if not (place.line and Path(place.file).is_file()):
        return [place.text or ""]
    lines = re.split(r"\r\n?|\n", decode(Path(place.file).read_bytes(), place.file))
    return [
        place.text or "",
        *takewhile(lambda line: re.match(r"\s+\S", line), lines[place.line :]),
    ]


def _wrapped(text: str) -> Iterator[str]:
    """Break only before a sign or a relation, so that a coefficient stays with its column."""
    line, *terms = re.split(r" (?=(?:[-+=]|<=|>=) )", f"  {text}")
    for term in terms:
        if len(line) + len(term) >= _WIDTH:
            yield line
            line = "   "
        line += f" {term}"
    yield line
