"""Dates as people read them: one spelling in a column, and a place on a chart's axis."""

from collections.abc import Sequence
from datetime import datetime, time

import numpy as np
from numpy.typing import NDArray

from mpsgen.model import Member
from reportgen.tables import keys


def precision(moments: Sequence[datetime]) -> str:
    """The finest part that any of them has: `days`, `minutes`, `seconds` or `microseconds`."""
    if any(moment.microsecond for moment in moments):
        return "microseconds"
    if any(moment.second for moment in moments):
        return "seconds"
    return "minutes" if any(m.tzinfo or m.time() != time() for m in moments) else "days"


def spelled(members: Sequence[Member], separator: str = " ") -> list[str]:
    """Members as text. Dates all get the same parts, so that midnight looks like other hours."""
    moments = keys.moments(members)
    if moments is None:
        return list(map(str, members))
    if (finest := precision(moments)) == "days":
        texts = [moment.date().isoformat() for moment in moments]
    else:
        texts = [moment.isoformat(separator, finest) for moment in moments]
    return texts + list(map(str, members[len(texts) :]))


def on_the_clock(members: Sequence[Member]) -> NDArray[np.datetime64] | None:
    """Dates in time order as their local times, as in the table. None unless they are dates.

    An axis cannot run backwards, so the hour that a clock change repeats takes almost no room.
    """
    moments = keys.moments(members)
    if moments is None:
        return None
    local = np.array([moment.replace(tzinfo=None) for moment in moments], "datetime64[ms]")
    steps = np.arange(len(local)).astype("timedelta64[ms]")
    clock: NDArray[np.datetime64] = np.maximum.accumulate(local - steps) + steps
    return clock
