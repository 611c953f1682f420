"""Long jobs name their stages here; the command and the benchmarks listen."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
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


_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


def listening(*listeners: Listener) -> AbstractContextManager[None]:
    """These hear of the stages, beside any that listen already."""
    return _heard_by((*_listeners.get(), *listeners))


def unheard() -> AbstractContextManager[None]:
    return _heard_by(())


@contextmanager
def _heard_by(listeners: tuple[Listener, ...]) -> Iterator[None]:
    token = _listeners.set(listeners)
    try:
        yield
    finally:
        _listeners.reset(token)


@contextmanager
def stage(phase: str, detail: str = "", total: int | None = None) -> Iterator[Stage]:
    """Mark a step such as `stage("writing", "plan.mps", total=lines)`. Stages may nest."""
    current = Stage(phase, detail, total)
    listeners = _listeners.get()
    for listener in listeners:
        listener.begin(current)
    try:
        yield current
    finally:
        for listener in listeners:
            listener.end(current)
