"""One time limit for all the solves that an answer takes."""

import math
import time
from typing import NamedTuple

_LEAST_EXTRA_SECONDS = 5.0
_SHARE_ALLOWED = 0.25


class Deadline(NamedTuple):
    """Times on the monotonic clock."""

    start: float
    end: float
    end_of_checks: float
    """Starts, checks and duals may go on until here."""

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        now, seconds = time.monotonic(), math.inf if seconds is None else seconds
        return cls(
            now, now + seconds, now + seconds + _LEAST_EXTRA_SECONDS + _SHARE_ALLOWED * seconds
        )

    @property
    def spent(self) -> float:
        return time.monotonic() - self.start

    @property
    def left(self) -> float | None:
        return None if self.end == math.inf else max(0.0, self.end - time.monotonic())

    def for_checks(self) -> "Deadline":
        return self._replace(end=self.end_of_checks)

    def within(self, seconds: float) -> "Deadline":
        """This one, or that many seconds from now if that is sooner."""
        sooner = Deadline.after(seconds)
        return sooner._replace(
            end=min(self.end, sooner.end),
            end_of_checks=min(self.end_of_checks, sooner.end_of_checks),
        )
