"""What every solver is asked."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats

OptionValue = bool | int | float | str

STOPPING = "stopping; Ctrl-C again gives up the best plan so far"


class Request(NamedTuple):
    time_limit: float | None = None
    gap: float = 0.0
    options: Mapping[str, OptionValue] = {}
    """In the solver's own names. They win over the time limit and the gap."""
    start: Floats | None = None
    """A plan to begin from, with NaN for the columns that it leaves open."""
    ranging: bool = False
    """For HiGHS, where the model is linear and has no integers."""

    def known(self) -> tuple[list[int], list[float]]:
        """The columns that the start gives, and their values."""
        values = np.asarray([] if self.start is None else self.start, float)
        columns = np.flatnonzero(~np.isnan(values))
        return columns.tolist(), values[columns].tolist()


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
