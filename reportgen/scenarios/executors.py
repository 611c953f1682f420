"""Where the command runs its cases: processes on this machine, or a Dask cluster."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from multiprocessing.connection import wait as wait_for
from typing import Any, TypeVar, cast

import mpsgen
from mpsgen.cores import available_cores
from mpsgen.errors import MpsgenError, warn
from mpsgen.files import unwind_on_termination

_Result = TypeVar("_Result")
_CONNECT_SECONDS = 10
_SECONDS_TO_STOP = 5


def _serve(pipe: Any, scratch: str) -> None:
    """A worker's life. Ctrl-C is for the parent to act on, and SIGTERM unwinds the job."""
    try:
        tempfile.tempdir = scratch
        signal.signal(signal.SIGINT, lambda *_: None)
        unwind_on_termination()
        threading.Thread(target=_stop_with_parent, daemon=True).start()
        while True:
            pipe.send_bytes(_answer(pipe.recv_bytes()))
    finally:
        os._exit(1)  # an orderly exit would abort noisily in HiGHS's running thread


def _answer(call: bytes) -> bytes:
    try:
        function, args, kwargs = pickle.loads(call)
        return pickle.dumps((function(*args, **kwargs), None))
    except (Exception, KeyboardInterrupt) as error:
        return pickle.dumps((None, error))


def _stop_with_parent() -> None:
    """For a parent that was killed outright, and could not stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        _stop(os.getpid())


def _stop(process: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":  # with the solver that it may have started
            command = ["taskkill", "/f", "/t", "/pid", str(process)]
            subprocess.run(command, capture_output=True, check=False)
        os.kill(process, signal.SIGTERM)


class _Worker:
    """A process that alone holds the far end of its pipe, so its death ends any wait for it."""

    def __init__(self, scratch: str) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy our threads' locks
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, scratch), daemon=True)
        with far_end:
            self.process.start()

    def ends_within(self, seconds: float) -> bool:
        return bool(wait_for([self.process.sentinel], max(seconds, 0)))

    def close(self) -> None:
        self.pipe.close()
        if not self.ends_within(_SECONDS_TO_STOP):
            self.process.kill()
        self.process.join()


class SeparateProcesses(Executor):
    """A pool that outlives a crash.

    In `ProcessPoolExecutor` one dead worker fails every job, and one that dies while it sends a
    result leaves the pool waiting for ever.
    """

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._stopping = False
        # On Windows a stopped worker gets no chance to remove its own temporary folders.
        self._scratch = tempfile.TemporaryDirectory(prefix="mpsgen-", ignore_cleanup_errors=True)

    def submit(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        return self._threads.submit(self._call, fn, *args, **kwargs)

    def _call(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> _Result:
        thread, call = threading.get_ident(), pickle.dumps((fn, args, kwargs))
        with self._lock:
            if self._stopping:
                raise MpsgenError("interrupted")
            if thread not in self._workers:
                self._workers[thread] = _Worker(self._scratch.name)
            worker = self._workers[thread]
        try:
            worker.pipe.send_bytes(call)
            answer = worker.pipe.recv_bytes()
        except (EOFError, OSError):
            with self._lock:
                del self._workers[thread]
            worker.close()
            raise BrokenExecutor("its process ended abruptly, perhaps for lack of memory") from None
        result, error = pickle.loads(answer)
        if error is not None:
            raise error
        return cast(_Result, result)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """It always waits. `cancel_futures` stops running jobs too: they may have hours to go."""
        if cancel_futures:
            self._threads.shutdown(wait=False, cancel_futures=True)
            with self._lock:
                self._stopping = True
                for worker in self._workers.values():
                    if worker.process.pid and not worker.ends_within(0):
                        _stop(worker.process.pid)
                deadline = time.monotonic() + _SECONDS_TO_STOP
                for worker in self._workers.values():
                    if not worker.ends_within(deadline - time.monotonic()):
                        worker.process.kill()
        self._threads.shutdown()
        while self._workers:
            self._workers.popitem()[1].close()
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
        # A lambda travels whole, so that a worker with another version can run it.
        versions = client.run(lambda: __import__("mpsgen").__version__, on_error="return")
        for theirs in versions.values():
            if theirs != mpsgen.__version__:
                found = f"mpsgen {theirs}" if isinstance(theirs, str) else "no mpsgen"
                raise MpsgenError(
                    f"a worker of the Dask cluster at {address} has {found}",
                    hint=f"install mpsgen {mpsgen.__version__} on every worker",
                )
        yield client.get_executor(pure=False)
