"""Long jobs name their stages here; the command and the benchmarks listen."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Stage:
    """One step of a job. The worker updates `done` or `detail`; a listener may poll them."""

    def __init__(self, phase: str, detail: str, total: int | None) -> None:
        self.phase = phase
        self.detail = detail
        self.total = total
        self.done = 0


class Listener(Protocol):
    def begin(self, stage: Stage) -> None: ...
    def end(self, stage: Stage) -> None: ...


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(phase: str, detail: str = "", total: int | None = None) -> Iterator[Stage]:
    """Mark a step such as `stage("writing", "plan.mps", total=lines)`. Stages may nest."""
    current = Stage(phase, detail, total)
    listener = _listener.get()
    if listener is not None:
        listener.begin(current)
    try:
        yield current
    finally:
        if listener is not None:
            listener.end(current)
