"""One run of HiGHS in a thread, which Ctrl-C and the time limit can stop whatever the method."""

import atexit
import math
import sys
import threading
import time
import weakref
from contextlib import suppress
from functools import partial
from typing import Any

import highspy
import numpy as np

from mpsgen.arrays import Floats
from mpsgen.progress import Stage
from solver_bridge.solvers import THREAD_NAME, running_threads
from solver_bridge.solvers.request import STOPPING

_CALLBACK: Any = highspy.cb.HighsCallbackType  # its stubs lack the newer kinds
_MIP_CALLBACKS = (_CALLBACK.kCallbackMipInterrupt, _CALLBACK.kCallbackMipImprovingSolution)
_CONTINUOUS_CALLBACKS = (
    _CALLBACK.kCallbackSimplexInterrupt,
    _CALLBACK.kCallbackIpmInterrupt,
    _CALLBACK.kCallbackPdlpInterrupt,
    _CALLBACK.kHighsCallbackQpInterrupt,
)
_OVERRUN_SECONDS = 1.0
"""How long past its time limit HiGHS may run before it is told to stop."""
_SECONDS_TO_STOP = 5.0
"""How long it then has. It does not listen during presolve, or to a MIP's first LP."""


class Run:
    """If HiGHS does not stop when told, the run is `abandoned`: its thread ends at HiGHS's next
    callback, and nothing else may touch that `Highs` object again."""

    def __init__(self, highs: Any, *, is_mip: bool, log: bool, progress: Stage | None) -> None:
        self._highs, self._progress = highs, progress
        self._callbacks = list(_MIP_CALLBACKS if is_mip else _CONTINUOUS_CALLBACKS)
        if log:
            self._callbacks.append(_CALLBACK.kCallbackLogging)
        self._finished = threading.Event()
        self._failure: Exception | None = None
        self.interrupted = self.overran = self.abandoned = False
        self.incumbent: Floats | None = None

    def complete(self, seconds: float | None) -> None:
        """A second Ctrl-C does not wait for HiGHS, and raises `KeyboardInterrupt`."""
        # highspy never lets go of a callback, which would then keep each solve's memory for good.
        self._highs.setCallback(partial(Run._listen, weakref.proxy(self)), None)
        for callback in self._callbacks:
            self._highs.startCallback(callback)
        worker = threading.Thread(target=self._work, name=THREAD_NAME, daemon=True)
        try:
            worker.start()
            self._wait(math.inf if seconds is None else 1.1 * seconds + _OVERRUN_SECONDS)
        finally:
            self.abandoned = not self._finished.is_set()
        if self.abandoned:
            return
        worker.join()
        for callback in self._callbacks:
            self._highs.stopCallback(callback)
        self._highs.setCallback(None, None)
        if self._failure is not None:
            raise self._failure

    def _work(self) -> None:
        try:
            self._highs.run()
            highspy.Highs.resetGlobalScheduler(False)  # lets the next solve choose its threads
        except Exception as failure:
            self._failure = failure
        finally:
            self._finished.set()

    def _wait(self, seconds: float) -> None:
        try:
            self.overran = not self._finishes_within(seconds)
        except KeyboardInterrupt:
            self.interrupted = True
            if self._progress is not None:
                self._progress.detail = STOPPING
        self._finishes_within(_SECONDS_TO_STOP)

    def _finishes_within(self, seconds: float) -> bool:
        """On Windows, Ctrl-C is noticed only between waits."""
        end = time.monotonic() + seconds
        while not self._finished.wait(0.1):
            if time.monotonic() >= end:
                return False
        return True

    def _listen(self, kind: int, message: str, state: Any, reply: Any, _: object) -> None:
        if kind == int(_CALLBACK.kCallbackLogging):
            print(message, end="", file=sys.stderr)
        elif kind == int(_CALLBACK.kCallbackMipImprovingSolution):
            self.incumbent = np.array(state.mip_solution, np.float64)
        elif self.interrupted or self.overran or self.abandoned:
            reply.user_interrupt = True
        elif self._progress is not None:
            self._progress.detail = _progress_text(kind, state)


def _progress_text(kind: int, state: Any) -> str:
    if kind == int(_CALLBACK.kCallbackSimplexInterrupt):
        return f"iteration {state.simplex_iteration_count}"
    if kind == int(_CALLBACK.kCallbackIpmInterrupt):
        return f"barrier iteration {state.ipm_iteration_count}"
    if kind == int(_CALLBACK.kCallbackPdlpInterrupt):
        return f"PDLP iteration {state.pdlp_iteration_count}"
    if kind == int(_CALLBACK.kHighsCallbackQpInterrupt):
        return "active-set method"
    best, bound = state.mip_primal_bound, state.mip_dual_bound
    parts = [f"incumbent {best:.9g}" if np.isfinite(best) else "no incumbent yet"]
    if np.isfinite(bound):
        parts.append(f"bound {bound:.9g}")
    if np.isfinite(state.mip_gap):
        parts.append(f"gap {100 * state.mip_gap:.3g}%")
    return ", ".join(parts)


@atexit.register
def _wait_for_abandoned_runs() -> None:
    """Python aborts if HiGHS calls back into it while it shuts down."""
    with suppress(KeyboardInterrupt):
        for thread in running_threads():
            thread.join(_SECONDS_TO_STOP)
