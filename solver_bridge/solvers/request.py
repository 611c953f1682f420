"""What every solver is asked."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats

OptionValue = bool | int | float | str

STOPPING = "stopping; Ctrl-C again gives up the best solution so far"


class Winner(NamedTuple):
    """The LP method that won the last race, and how long that took."""

    method: str
    seconds: float


class WarmStart:
    """What a solver keeps from one solve of a `Session` for the next."""

    def __init__(self) -> None:
        self.kept: object = None
        """The solver's own business."""
        self.winner: Winner | None = None
        self._claimed = False

    def offer(self) -> None:
        self._claimed = False

    def claim(self) -> bool:
        """True once for each offer. Repairs and cross-checks solve afresh, to be independent."""
        claimed, self._claimed = self._claimed, True
        return not claimed


class Request(NamedTuple):
    time_limit: float | None = None
    gap: float = 0.0
    options: Mapping[str, OptionValue] = {}
    """In the solver's own names. They win over the gap, and may shorten the time limit."""
    start: Floats | None = None
    """A solution to begin from, with NaN for the columns that it leaves open."""
    ranging: bool = False
    """For HiGHS, where the model is linear and has no integers."""
    warm: WarmStart | None = None
    repair: bool = True
    """Whether an answer that fails a check may be sought again, and with other solvers."""
    objective_unit: float = 1.0
    """What one of the scaled objective is in the user's units, for the line of progress."""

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
            words.append(dashes + name.lstrip("-"))
        if text not in ("false", "true", ""):
            words.append(text)
    return words
