"""Where the command runs its cases: processes on this machine, or a Dask cluster."""

import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, TypeVar

from mpsgen.cores import available_cores
from mpsgen.errors import MpsgenError, warn

_Result = TypeVar("_Result")
_CONNECT_SECONDS = 10
_SECONDS_TO_STOP = 5


def _prepare_worker(scratch: str) -> None:
    """Ctrl-C is for the parent to act on. Its SIGTERM unwinds a job, so that nothing is left."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        raise SystemExit(1)

    tempfile.tempdir = scratch
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, stop)


def _until_stopped(fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> _Result:
    try:
        return fn(*args, **kwargs)
    except SystemExit:
        os._exit(1)  # an orderly exit would abort noisily in HiGHS's running thread


def _stop(process: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":  # with the solver that it may have started
            command = ["taskkill", "/f", "/t", "/pid", str(process)]
            subprocess.run(command, capture_output=True, check=False)
        os.kill(process, signal.SIGTERM)


class SeparateProcesses(Executor):
    """A pool that outlives a crash. In `ProcessPoolExecutor`, one dead worker fails every job."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._pools: dict[int, ProcessPoolExecutor] = {}
        self._busy: set[int] = set()
        self._stopping = False
        # On Windows a stopped worker gets no chance to remove its own temporary folders.
        self._scratch = tempfile.TemporaryDirectory(prefix="mpsgen-", ignore_cleanup_errors=True)

    def submit(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        return self._threads.submit(self._call, fn, *args, **kwargs)

    def _call(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> _Result:
        thread = threading.get_ident()
        if thread not in self._pools:
            context = multiprocessing.get_context("spawn")  # a fork would copy our threads' locks
            self._pools[thread] = ProcessPoolExecutor(
                1, context, _prepare_worker, (self._scratch.name,)
            )
        pool, process = self._pools[thread], 0
        try:
            process = pool.submit(os.getpid).result()
            self._busy.add(process)
            if self._stopping:
                raise MpsgenError("interrupted")
            return pool.submit(_until_stopped, fn, *args, **kwargs).result()
        except BrokenExecutor:
            self._pools.pop(thread).shutdown()
            raise
        finally:
            self._busy.discard(process)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, running jobs are stopped too: a solve may have hours to go."""
        if cancel_futures:
            self._stopping = True
            self._threads.shutdown(wait=False, cancel_futures=True)
            # A worker that is between two calls swallows the first signal. The next one kills it.
            for _ in range(2):
                for process in list(self._busy):
                    _stop(process)
                deadline = time.monotonic() + _SECONDS_TO_STOP
                while self._busy and time.monotonic() < deadline:
                    time.sleep(0.01)
        self._threads.shutdown(wait)
        for pool in self._pools.values():
            pool.shutdown(wait)
        if wait:
            self._scratch.cleanup()


def workers(jobs: int | None, dask: str | None) -> AbstractContextManager[Executor | None]:
    """The Dask scheduler at that address, or so many processes: by default, one a core."""
    if dask:
        return dask_cluster(dask)
    jobs = jobs or available_cores()
    return local_processes(jobs) if jobs > 1 else nullcontext()


@contextmanager
def local_processes(jobs: int) -> Iterator[Executor]:
    executor = SeparateProcesses(jobs)
    try:
        yield executor
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise MpsgenError(
            "--dask needs the distributed package", hint="run `pip install distributed`"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MpsgenError(
            f"cannot reach a Dask scheduler at {address}: {error}",
            hint="give the address that `dask scheduler` prints, as tcp://HOST:PORT",
        ) from None
    with client:
        if not client.nthreads():  # no error: an adaptive cluster starts them once it has work
            hint = f"the cases wait until one joins; start one with `dask worker {address}`"
            warn(f"the Dask cluster at {address} has no workers", hint=hint)
        yield client.get_executor(pure=False)
