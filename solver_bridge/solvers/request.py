"""What every solver is asked, and the words for why it stopped."""

from collections.abc import Mapping
from typing import NamedTuple

OptionValue = bool | int | float | str

TIME_LIMIT = "The time limit was reached."
INTERRUPTED = "The solve was interrupted."
OTHER_LIMIT = "The solver reached one of its limits."


class Request(NamedTuple):
    time_limit: float | None = None
    gap: float = 0.0
    options: Mapping[str, OptionValue] = {}
    """In the solver's own names. They win over the time limit and the gap."""


def option_text(value: OptionValue) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
