"""`mpsgen info`: sizes, families and ranges."""

import argparse
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import mpsgen
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, load_model

if TYPE_CHECKING:
    from mpsgen.inspection.info import Info

EXAMPLE = """\
mpsgen info plan.mps.gz
mpsgen info plan.deck --plot matrix.png"""

_SHOWN_FAMILIES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck or an MPS file; - is standard input")
    parser.add_argument("--plot", metavar="FILE", help="draw the matrix: .png, .svg or .pdf")
    parser.add_argument("--all", action="store_true", help="list every family, however small")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:
        from mpsgen.inspection.plot import plot_format

        plot_format(args.plot)  # a bad name should fail before a long read
    info = mpsgen.info(load_model(args, args.model))
    if args.plot is not None:
        info.plot(args.plot)
    if args.json:
        terminal.print_json(info.as_json())
    else:
        print("\n".join(_lines(info, None if args.all else _SHOWN_FAMILIES)))
    if args.plot is not None:
        terminal.note(f"wrote {args.plot}")
    return 0


def _listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{n:,} {kind.replace('_', ' ')}" for kind, n in counts.items() if n)


def _lines(info: "Info", limit: int | None) -> Iterator[str]:
    constant = f", with the constant {info.constant:.12g}" if info.constant else ""
    yield f"{info.name or 'unnamed model'}: {info.sense}{constant}"
    sizes = [
        ("rows", info.rows, _listed(info.row_types)),
        ("columns", info.columns, _listed(info.bound_types)),
        ("integers", info.integers, _listed({"binary": info.binaries})),
        ("nonzeros", info.nonzeros, ""),
    ]
    width = max(len(f"{size:,}") for _, size, _ in sizes)
    for name, size, kinds in sizes:
        yield f"  {name:<8}  {size:>{width},}  {kinds}".rstrip()
    if info.extensions:
        yield f"  also {_listed(info.extensions)}"
    yield "\nmagnitudes"
    for name, extremes in info.ranges.items():
        text = "{:.6g} to {:.6g}".format(*extremes) if extremes else "none"
        yield f"  {name.replace('_', ' '):<12}  {text}"
    for axis, size in (("rows", info.rows), ("columns", info.columns)):
        if info.families[axis]:
            yield f"\n{axis[:-1]} families"
            yield from _family_lines(info.families[axis], size, limit)


def _family_lines(families: Mapping[str, int], size: int, limit: int | None) -> Iterator[str]:
    largest = set(sorted(families, key=families.__getitem__, reverse=True)[:limit])
    lines = [(name, count) for name, count in families.items() if name in largest]
    if hidden := len(families) - len(lines):
        count = sum(families.values()) - sum(count for _, count in lines)
        lines.append((f"({hidden:,} more; see --all)", count))
    if outside := size - sum(families.values()):
        lines.append(("(in no family)", outside))
    width = max(len(name) for name, _ in lines)
    for name, count in lines:
        yield f"  {name:<{width}}  {count:>{len(f'{size:,}')},}"
