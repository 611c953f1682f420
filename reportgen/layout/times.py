"""Dates as people read them: one spelling in a column, and a place on a chart's axis."""

from collections.abc import Sequence
from datetime import datetime, time

import numpy as np
from numpy.typing import NDArray

from mpsgen.model import Member
from reportgen.tables import keys


def precision(timestamps: Sequence[datetime]) -> str:
    """The finest part that any of them has: `days`, `minutes`, `seconds` or `microseconds`."""
    if any(timestamp.microsecond for timestamp in timestamps):
        return "microseconds"
    if any(timestamp.second for timestamp in timestamps):
        return "seconds"
    return "minutes" if any(m.tzinfo or m.time() != time() for m in timestamps) else "days"


def spelled(members: Sequence[Member], separator: str = " ") -> list[str]:
    """Members as text. Dates all get the same parts, so that midnight looks like other hours."""
    timestamps = keys.timestamps(members)
    if timestamps is None:
        return list(map(str, members))
    if (finest := precision(timestamps)) == "days":
        texts = [timestamp.date().isoformat() for timestamp in timestamps]
    else:
        texts = [timestamp.isoformat(separator, finest) for timestamp in timestamps]
    return texts + list(map(str, members[len(texts) :]))


def on_the_clock(members: Sequence[Member]) -> NDArray[np.datetime64] | None:
    """Dates in time order as their local times, as in the table. None unless they are dates.

    An axis cannot run backwards, so the hour that a clock change repeats takes almost no room.
    """
    timestamps = keys.timestamps(members)
    if timestamps is None:
        return None
    local = np.array([timestamp.replace(tzinfo=None) for timestamp in timestamps], "datetime64[ms]")
    steps = np.arange(len(local)).astype("timedelta64[ms]")
    clock: NDArray[np.datetime64] = np.maximum.accumulate(local - steps) + steps
    return clock
