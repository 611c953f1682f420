"""The arguments that every command with a MODEL shares, and loading that model."""

import argparse
import math
from typing import TYPE_CHECKING, Any

import mpsgen
from mpsgen import Limits
from mpsgen.limits import DEFAULT_LIMITS

if TYPE_CHECKING:
    from mpsgen.model import Member, Model


def add_deck_arguments(parser: argparse.ArgumentParser) -> None:
    """`--scenario`, `--set`, `--table`, `--data`, the changes and the limits."""
    deck = parser.add_argument_group("deck or MathProg model")
    deck.add_argument("--scenario", metavar="NAME", help="use one of the deck's scenarios")
    deck.add_argument(
        "--set",
        metavar="PARAM=VALUE",
        type=_setting,
        action="append",
        default=[],
        help="replace a scalar parameter, or one entry as in cost[Elm]=90 (repeatable)",
    )
    deck.add_argument(
        "--table",
        metavar="TABLE=FILE",
        type=_swap,
        action="append",
        default=[],
        help="read a table from another file (repeatable)",
    )
    deck.add_argument(
        "-d",
        "--data",
        metavar="PATH",
        action="append",
        help="a MathProg data file (repeatable), or the folder of a deck's table files",
    )
    changes = parser.add_argument_group("changes to any model")
    changes.add_argument(
        "--with",
        dest="changes",
        metavar="CHANGE",
        action="append",
        default=[],
        help="apply a statement, such as 'drop CO2', or a deck of them (repeatable)",
    )
    changes.add_argument(
        "--objective",
        metavar="NAMES",
        action="append",
        default=[],
        help="choose and rank the objectives, as in co2,cost or 'cost within 2%%,co2'",
    )
    changes.add_argument(
        "--keep",
        metavar="VARIABLE",
        action="append",
        default=[],
        help="fix these entries, as in open or 'build[y in Y if y < 2030]' (repeatable)",
    )
    changes.add_argument(
        "--from", dest="keep_from", metavar="FILE", help="the solution whose values --keep takes"
    )
    limits = parser.add_argument_group("limits")
    for field, meaning in [
        ("domain", "members of a domain"),
        ("depth", "levels of nesting"),
        ("bytes", "size of a decompressed file"),
    ]:
        limits.add_argument(
            f"--max-{field}",
            metavar="N",
            type=_count,
            default=getattr(DEFAULT_LIMITS, field),
            help=f"{meaning} (default %(default)s)",
        )


def add_model_arguments(parser: argparse.ArgumentParser, format_flag: str = "--format") -> None:
    """The deck's arguments, and those for reading an MPS file."""
    add_deck_arguments(parser)
    mps = parser.add_argument_group("MPS and LP input")
    mps.add_argument(
        format_flag,
        dest="input_format",
        choices=["fixed", "free", "lp"],
        help="the input's layout (default: detected)",
    )
    mps.add_argument(
        "--lenient",
        action="store_true",
        help="only warn of repeated entries, undeclared rows and a missing end",
    )
    mps.add_argument("--maximize", action="store_true", help="maximise the file's objective")


def parse_value(text: str) -> "Member":
    """A parameter's value as typed in an argument: a number if it reads as one, else text."""
    text = text.strip()
    if len(text) >= 2 and text[0] == text[-1] == '"':
        return text[1:-1]
    try:
        number = float(text)
    except ValueError:
        return text
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _setting(text: str) -> "tuple[str, Member]":
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise argparse.ArgumentTypeError(f"expected PARAM=VALUE, such as rate=0.08, not {text!r}")
    return name.strip(), parse_value(value)


def _swap(text: str) -> tuple[str, str]:
    name, _, file = text.partition("=")
    if not (name.strip() and file):
        raise argparse.ArgumentTypeError(f"expected TABLE=FILE, such as FLOW=dry.csv, not {text!r}")
    return name.strip(), file


def _count(text: str) -> int:
    value = parse_value(text)
    if isinstance(value, str) or not math.isfinite(value) or value < 1:
        raise argparse.ArgumentTypeError(f"expected a positive number such as 5e8, not {text!r}")
    return int(value)


def limits_of(args: argparse.Namespace) -> Limits:
    return Limits(domain=args.max_domain, depth=args.max_depth, bytes=args.max_bytes)


def model_options(args: argparse.Namespace) -> dict[str, Any]:
    """Keyword arguments for `mpsgen.load`, from whichever of its flags the command has."""
    options = {"scenario": args.scenario, "params": dict(args.set), "data": args.data}
    options["tables"] = dict(args.table)
    options |= {"changes": args.changes, "objective": ",".join(args.objective) or None}
    if "input_format" in args:
        options |= {"format": args.input_format, "lenient": args.lenient, "maximize": args.maximize}
    return options | {"limits": limits_of(args)}


def load_model(args: argparse.Namespace, path: str) -> "Model":
    return with_kept(mpsgen.load(path, **model_options(args)), args)


def keep_options(args: argparse.Namespace) -> dict[str, Any]:
    """Keyword arguments for `reportgen.run` and its like, beside `model_options`."""
    return {"keep": args.keep, "keep_from": args.keep_from}


def with_kept(model: "Model", args: argparse.Namespace) -> "Model":
    if not any(keep_options(args).values()):
        return model
    from reportgen.running import Kept

    return Kept.of(**keep_options(args)).applied_to(model)
