"""Where a command's time went, by the stages that its job names."""

import time

from mpsgen.progress import Stage

_PARTS = {
    "parsing": "compiling",
    "loading": "compiling",
    "evaluating": "compiling",
    "transposing": "compiling",
    "naming": "writing",
    "printing": "reporting",
}
"""Stages that a user counts as part of another."""
_LEAST_SHOWN = 0.05


class Stopwatch:
    """Each moment counts for the innermost stage."""

    def __init__(self) -> None:
        self._started = self._last_change = time.monotonic()
        self._open: list[Stage] = []
        self.seconds: dict[str, float] = {}

    def begin(self, stage: Stage) -> None:
        self._count()
        self._open.append(stage)

    def end(self, stage: Stage) -> None:
        self._count()
        self._open.remove(stage)

    def _count(self) -> None:
        now = time.monotonic()
        if self._open:
            part = _PARTS.get(self._open[-1].phase, self._open[-1].phase)
            self.seconds[part] = self.seconds.get(part, 0.0) + now - self._last_change
        self._last_change = now

    def __str__(self) -> str:
        total = time.monotonic() - self._started
        parts = {**self.seconds, "the rest": total - sum(self.seconds.values())}
        shown = [f"{part} {each:.1f} s" for part, each in parts.items() if each >= _LEAST_SHOWN]
        return f"took {total:.1f} s: {', '.join(shown)}"
