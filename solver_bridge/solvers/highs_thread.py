"""One run of HiGHS in a thread, which can be paused and stopped whatever the method."""

import atexit
import sys
import threading
import time
import weakref
from contextlib import suppress
from functools import partial
from typing import Any, Literal

import highspy
import numpy as np

from mpsgen.arrays import Floats
from solver_bridge.solvers import THREAD_NAME, running_threads
from solver_bridge.solvers.highs_progress import Progress

_CALLBACK: Any = highspy.cb.HighsCallbackType  # its stubs lack the newer kinds
_MIP_CALLBACKS = (_CALLBACK.kCallbackMipInterrupt, _CALLBACK.kCallbackMipImprovingSolution)
_METHODS_WITHOUT_LOG = {
    getattr(_CALLBACK, name): method
    for name, method in [
        ("kCallbackPdlpInterrupt", "PDLP"),
        ("kHighsCallbackQpInterrupt", "active-set method"),
    ]
    if hasattr(_CALLBACK, name)  # highspy 1.16.0, which HiPO's package may demand, lacks PDLP's
}
_CONTINUOUS_CALLBACKS = (
    _CALLBACK.kCallbackSimplexInterrupt,
    _CALLBACK.kCallbackIpmInterrupt,
    *_METHODS_WITHOUT_LOG,
)
_METHOD_BY_KIND = {int(callback): method for callback, method in _METHODS_WITHOUT_LOG.items()}
_LOGGING = int(_CALLBACK.kCallbackLogging)
_IMPROVING = int(_CALLBACK.kCallbackMipImprovingSolution)
_SEARCHING = int(_CALLBACK.kCallbackMipInterrupt)
SECONDS_TO_STOP = 5.0
"""How long HiGHS has once it is told. It does not listen during presolve, or a MIP's first LP."""

Cause = Literal["interrupt", "time_limit", "unwanted"]


class Run:
    """If HiGHS has not stopped by `close`, the run is `abandoned`: its thread ends at HiGHS's next
    callback, and nothing else may touch that `Highs` object again."""

    def __init__(self, highs: Any, progress: Progress, *, is_mip: bool, show_log: bool) -> None:
        self._highs, self.progress = highs, progress
        self._is_mip, self._show_log = is_mip, show_log
        self._callbacks = list(_MIP_CALLBACKS if is_mip else _CONTINUOUS_CALLBACKS)
        if highs.getOptionValue("output_flag")[1]:
            self._callbacks.append(_CALLBACK.kCallbackLogging)
        self._worker = threading.Thread(target=self._work, name=THREAD_NAME, daemon=True)
        self._finished, self._may_go_on = threading.Event(), threading.Event()
        self._may_go_on.set()
        self.failure: Exception | None = None
        self.stopped_for: Cause | None = None
        self.abandoned = False
        self.incumbent: Floats | None = None

    def start(self) -> None:
        # highspy never lets go of a callback, which would then keep each solve's memory for good.
        self._highs.setCallback(partial(Run._listen, weakref.proxy(self)), None)
        for callback in self._callbacks:
            self._highs.startCallback(callback)
        self._worker.start()

    def finishes_within(self, seconds: float) -> bool:
        """On Windows, Ctrl-C is noticed only between waits."""
        end = time.monotonic() + seconds
        while not self._finished.wait(min(0.1, seconds)):
            if time.monotonic() >= end:
                return False
        return True

    def pause(self) -> None:
        self._may_go_on.clear()

    def resume(self) -> None:
        self._may_go_on.set()

    def stop(self, cause: Cause) -> None:
        self.stopped_for = self.stopped_for or cause
        self.resume()

    def close(self) -> None:
        if not self._finished.is_set():
            self.abandoned = True
            self.stop("unwanted")
            return
        self._worker.join()
        for callback in self._callbacks:
            self._highs.stopCallback(callback)
        self._highs.setCallback(None, None)

    def _work(self) -> None:
        try:
            self._highs.run()
            highspy.Highs.resetGlobalScheduler(False)  # lets the next solve choose its threads
        except Exception as failure:
            self.failure = failure
        finally:
            self._finished.set()

    def _listen(self, kind: int, message: str, state: Any, reply: Any, _: object) -> None:
        if kind == _LOGGING:
            if self._show_log:
                print(message, end="", file=sys.stderr)
            if not self._is_mip:
                self.progress.read_log(message)
            return
        if kind == _IMPROVING:
            self.incumbent = np.array(state.mip_solution, np.float64)
            return
        if kind == _SEARCHING:
            self.progress.read_search(state)
        elif kind in _METHOD_BY_KIND:
            self.progress.name_method(_METHOD_BY_KIND[kind])
        if not self._may_go_on.is_set():
            self._may_go_on.wait()
        if self.stopped_for is not None:
            reply.user_interrupt = True


@atexit.register
def _wait_for_abandoned_runs() -> None:
    """Python aborts if HiGHS calls back into it while it shuts down."""
    with suppress(KeyboardInterrupt):
        for thread in running_threads():
            thread.join(SECONDS_TO_STOP)
