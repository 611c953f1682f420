"""One line of progress on a terminal, shown once a job has run for two seconds."""

import shutil
import sys
import threading
import time
from typing import Self

from mpsgen.progress import Stage

_PATIENCE = 2.0
_REFRESH = 0.2
_BAR_WIDTH = 20


class ProgressLine:
    """Polls the innermost stage from a thread, so that the work itself never waits for drawing."""

    def __init__(self) -> None:
        self._stages: list[Stage] = []
        self._drawn = 0
        self._lock = threading.Lock()
        self._finished = threading.Event()
        self._started = time.monotonic()

    def __enter__(self) -> Self:
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()

    def begin(self, stage: Stage) -> None:
        with self._lock:
            self._stages.append(stage)

    def end(self, stage: Stage) -> None:
        with self._lock:
            self._stages.remove(stage)
            if not self._stages:
                self._draw("")

    def say(self, text: str) -> None:
        with self._lock:
            self._draw("")
            print(text, file=sys.stderr)

    def _watch(self) -> None:
        delay = _PATIENCE
        while not self._finished.wait(delay):
            delay = _REFRESH
            with self._lock:
                if self._stages:
                    self._draw(self._describe(self._stages[-1]))

    def _describe(self, stage: Stage) -> str:
        text = f"{time.monotonic() - self._started:.0f}s {stage.phase}"
        if stage.total:
            share = min(stage.done / stage.total, 1)
            text += f" [{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:4.0%}"
        return f"{text} {stage.detail}"[: shutil.get_terminal_size().columns - 1]

    def _draw(self, text: str) -> None:
        if text or self._drawn:
            sys.stderr.write(f"\r{' ' * self._drawn}\r{text}")
            sys.stderr.flush()
            self._drawn = len(text.encode())  # never less than its width on screen
