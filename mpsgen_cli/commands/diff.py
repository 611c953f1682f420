"""`mpsgen diff`: two models compared by meaning."""

import argparse
import math
from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

import mpsgen
from mpsgen import MpsgenError
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_models

if TYPE_CHECKING:
    from mpsgen.inspection.comparison import Value
    from mpsgen.inspection.diff import Diff, Difference

EXAMPLE = """\
mpsgen diff old.mps new.mps
mpsgen diff plan.deck theirs.mps --tolerance 1e-6"""

_WORDS = {
    "only_in_a": "only in A",
    "only_in_b": "only in B",
    "row_lower": "lower limit",
    "row_upper": "upper limit",
    "lower": "lower bound",
    "upper": "upper bound",
    "sos": "special ordered set",
    "row_role": "role",
}
_SHOWN_FAMILIES = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="a deck or an MPS file; - is standard input")
    parser.add_argument("b", metavar="B", help="another")
    parser.add_argument(
        "--tolerance",
        metavar="T",
        type=float,
        help="numbers agree within T: relative, or absolute below 1 "
        "(default: 1e-9 relative, or the rounding of fixed format)",
    )
    parser.add_argument("--all", action="store_true", help="list every difference")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.a == args.b == "-":
        raise MpsgenError("A and B cannot both be standard input", hint="give one as a file")
    a, b = load_models(args, args.a, args.b)
    diff = mpsgen.diff(a, b, tolerance=args.tolerance, **({"limit": None} if args.all else {}))
    if args.json:
        terminal.print_json(
            {
                "total": diff.total,
                "summary": [line._asdict() for line in diff.summary],
                "differences": [
                    each._replace(a=_json_value(each.a), b=_json_value(each.b))._asdict()
                    for each in diff.differences
                ],
            }
        )
    elif diff.total:
        plural = "s" if diff.total > 1 else ""
        print(f"{diff.total:,} difference{plural} between A ({args.a}) and B ({args.b})")
        print("\n".join(_lines(diff, None if args.all else _SHOWN_FAMILIES)))
    else:
        print("no differences")
    return 1 if diff.total else 0


def _json_value(value: "Value") -> "Value":
    """An infinite limit is no limit."""
    return None if isinstance(value, float) and math.isinf(value) else value


def _words(kind: str) -> str:
    return _WORDS.get(kind, kind.replace("_", " "))


def _lines(diff: "Diff", limit: int | None) -> Iterator[str]:
    families = [
        (
            f"{axis} {family}" if family else axis if axis == "model" else f"other {axis}",
            ", ".join(f"{_words(line.kind)}: {line.differences:,}" for line in lines),
        )
        for (axis, family), lines in groupby(diff.summary, lambda line: line[:2])
    ]
    width = max(len(name) for name, _ in families[:limit])
    yield from (f"  {name:<{width}}  {counts}" for name, counts in families[:limit])
    if hidden := len(families) - len(families[:limit]):
        yield f"  ... and {hidden:,} more families"
    yield ""
    yield from map(_described, diff.differences)
    if hidden := diff.total - len(diff.differences):
        yield f"... and {hidden:,} more; --all lists them"


def _described(difference: "Difference") -> str:
    kind, row, column, a, b = difference
    if kind in ("row", "column"):
        return f"{kind} {row or column}: only in {'A' if a else 'B'}"
    subject = " in ".join(filter(None, [column, row]))
    texts = [_value_text(value, 12) for value in (a, b)]
    if texts[0] == texts[1]:
        texts = [_value_text(value, 17) for value in (a, b)]
    return f"{_words(kind)}{f' of {subject}' if subject else ''}: {texts[0]} -> {texts[1]}"


def _value_text(value: "Value", digits: int) -> str:
    return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else value or "none"
