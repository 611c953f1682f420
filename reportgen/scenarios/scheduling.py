"""The order in which cases go to workers, so that each begins warm from a case like it."""

import threading
import uuid
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Executor, Future
from functools import partial
from itertools import pairwise
from queue import Empty, SimpleQueue
from typing import NamedTuple

from mpsgen.cores import available_cores
from mpsgen.errors import MpsgenError
from reportgen.scenarios.executors import SeparateProcesses
from reportgen.scenarios.job import Job, Outcome, run_job
from solver_bridge import Session

_IDLE_SECONDS = 30
"""A worker may outlive the sweep, so it lets go of a solver that has waited this long."""


class _Waiting(NamedTuple):
    sweep: str
    session: Session
    forgetting: threading.Timer


_waiting: dict[int, _Waiting] = {}
"""By worker thread, between two of its cases."""


def outcomes(
    jobs: Sequence[Job], executor: Executor | None
) -> Generator[tuple[int, Outcome], None, None]:
    """Each job's number and outcome, in the order they finish."""
    if executor is not None:
        yield from _from_workers(jobs, executor)
        return
    session = None
    for number, job in enumerate(jobs):
        session = session or Session(**job.settings.solving)
        try:
            outcome = run_job(job, session)
        except Exception as fault:
            outcome = _lost(fault)
        yield number, outcome


def _from_workers(
    jobs: Sequence[Job], executor: Executor
) -> Generator[tuple[int, Outcome], None, None]:
    """Each worker has a stretch of neighbouring cases. One that is done helps with the longest.

    The size of a caller's own executor is unknown, so that gets every case at once, in order.
    """
    workers, cores = len(jobs), 1
    if isinstance(executor, SeparateProcesses):
        workers = min(workers, executor.jobs)
        cores = max(available_cores() // workers, 1)
    ends = [len(jobs) * worker // workers for worker in range(workers + 1)]
    stretches = [deque(range(first, last)) for first, last in pairwise(ends)]
    sweep = uuid.uuid4().hex
    run = partial(_run_warm, sweep=sweep, cores=cores)
    pending: dict[Future[Outcome], tuple[int, deque[int]]] = {}
    finished: SimpleQueue[Future[Outcome]] = SimpleQueue()

    def submit_next(stretch: deque[int]) -> None:
        if stretch:
            number = stretch.popleft()
        elif longest := max(stretches, key=len):
            number = longest.pop()
        else:
            return
        future = executor.submit(run, jobs[number])
        pending[future] = number, stretch
        future.add_done_callback(finished.put)

    try:
        for stretch in stretches:
            submit_next(stretch)
        while pending:
            try:
                future = finished.get(timeout=0.2)  # on Windows, Ctrl-C cannot end a wait
            except Empty:
                continue
            number, stretch = pending.pop(future)
            submit_next(stretch)
            try:
                outcome = future.result()
            except Exception as fault:
                outcome = _lost(fault)
            yield number, outcome
    finally:
        for future in pending:
            future.cancel()
        for thread, waiting in list(_waiting.items()):  # of workers in this very process
            if waiting.sweep == sweep:
                _last_session(thread, sweep)


def _run_warm(job: Job, sweep: str, cores: int) -> Outcome:
    """On a worker, with the solver of its last case if that was of the same sweep."""
    thread = threading.get_ident()
    session = _last_session(thread, sweep) or Session(**job.settings.solving)
    outcome = run_job(job, session, cores)
    forgetting = threading.Timer(_IDLE_SECONDS, _waiting.pop, (thread, None))
    forgetting.daemon = True
    forgetting.start()
    _waiting[thread] = _Waiting(sweep, session, forgetting)
    return outcome


def _last_session(thread: int, sweep: str) -> Session | None:
    """Take what the thread has kept. Another sweep's solver is let go."""
    last = _waiting.pop(thread, None)
    if last is None:
        return None
    last.forgetting.cancel()
    last.forgetting.join()
    return last.session if last.sweep == sweep else None


def _lost(fault: Exception) -> Outcome:
    """A worker that died or ran out of memory fails its own case and no other."""
    error = MpsgenError(f"the worker failed: {type(fault).__name__}: {fault}".rstrip(": "))
    error.__cause__ = fault
    return Outcome(error, {})
