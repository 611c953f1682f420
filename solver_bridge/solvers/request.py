"""What every solver is asked."""

from collections.abc import Mapping
from typing import NamedTuple

OptionValue = bool | int | float | str

STOPPING = "stopping; Ctrl-C again gives up the best plan so far"


class Request(NamedTuple):
    time_limit: float | None = None
    gap: float = 0.0
    options: Mapping[str, OptionValue] = {}
    """In the solver's own names. They win over the time limit and the gap."""


def option_text(value: OptionValue) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def option_words(options: Mapping[str, OptionValue], dashes: str) -> list[str]:
    """Options as a program's arguments. One that is `true` or empty is a flag with no value."""
    words = []
    for name, value in options.items():
        text = option_text(value)
        if text != "false":
            words += [dashes + name.lstrip("-")] + [text] * (text not in ("", "true"))
    return words
