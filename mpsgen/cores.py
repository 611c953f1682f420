"""How many processor cores a job may use."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_CONTAINER_QUOTA = Path("/sys/fs/cgroup/cpu.max")
_share: ContextVar[int | None] = ContextVar("share", default=None)


def available_cores() -> int:
    """Those of this process, or the job's share of them."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):  # no container, or "max" for no quota
        quota, period = map(int, _CONTAINER_QUOTA.read_text().split())
        cores = min(cores, max(quota // period, 1))
    return min(cores, _share.get() or cores)


@contextmanager
def using_at_most(cores: int | None) -> Iterator[None]:
    """For one of several jobs that run side by side."""
    token = _share.set(cores)
    try:
        yield
    finally:
        _share.reset(token)
