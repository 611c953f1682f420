"""Changes as callers give them: a statement's text, a deck's path, or one entry of `params`."""

import math
import numbers
import os
import re
from collections.abc import Mapping, Sequence
from datetime import date

from mpsgen.errors import MpsgenError
from mpsgen.model import iso_text

Change = str | os.PathLike[str]
Changes = Change | Sequence[Change] | None

_ENTRY = re.compile(r"\s*([^\s\[]+)\s*\[(.*)\]\s*")
_PART = re.compile(r"""\s*("[^"]*"|'[^']*'|[^,]*?)\s*(?:,|$)""")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?")


def listed(changes: Changes) -> tuple[Change, ...]:
    if changes is None:
        return ()
    return (changes,) if isinstance(changes, str | os.PathLike) else tuple(changes)


def is_path(change: Change) -> bool:
    """Every statement has a space in it, and none ends in `.deck`."""
    if not isinstance(change, str):
        return True
    is_one_word = len(change.split()) == 1 and ":" not in change[2:]
    is_file = os.path.isfile(change)  # noqa: PTH113 (never raises)
    return "\n" not in change and (is_one_word or is_file or change.lower().endswith(".deck"))


def split_settings(params: Mapping[str, object]) -> tuple[dict[str, object], list[str]]:
    """The scalar parameters, and a `change` for each that names one entry, as `cost[Elm]` does."""
    scalars, changes = {}, []
    for name, value in params.items():
        if entry := entry_text(name):
            changes.append(f"change {entry} = {literal(value, name)}")
        else:
            scalars[name] = value
    return scalars, changes


def entry_text(name: str) -> str | None:
    """`cost[Elm]` as a deck writes it, with quotes. None if it has no subscripts."""
    if not (match := _ENTRY.fullmatch(name)):
        return None
    parts = [part for part in _PART.findall(match[2]) if part]
    keys = [
        part if part[0] in "\"'" or _NUMBER.fullmatch(part) else literal(part) for part in parts
    ]
    return f"{match[1]}[{', '.join(keys)}]"


def comma_hint(value: object) -> str | None:
    """For a value such as `1,5`, which was meant as one number or as several."""
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]+(,\s*[-+]?[\d.]+)+", value):
        return (
            "write a number with a decimal point and no commas, such as 1.5\n"
            "to compare several values, use `mpsgen run MODEL --sweep PARAM=1,5`"
        )
    return None


def literal(value: object, name: str = "a parameter") -> str:
    """A member or a value as a deck writes it."""
    if isinstance(value, date):
        value = iso_text(value)
    if isinstance(value, str) and "\n" not in value:
        return '"' + value.replace('"', '\\"') + '"'
    if isinstance(value, numbers.Real) and not math.isnan(value):
        return repr(float(value)).removesuffix(".0")
    raise MpsgenError(f"{name} cannot be set to {value!r}", hint="give it text or a number")
