"""One case, as a worker runs it. All that it needs arrives with it, and all it makes goes back."""

import contextvars
import functools
import os
import platform
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mpsgen.deck.bundle import Bundle
from mpsgen.errors import MpsgenError, MpsgenWarning
from reportgen.report import Report
from reportgen.results_folder import RunSettings, run_model
from reportgen.scenarios.cases import Case

_heard: contextvars.ContextVar[list[MpsgenWarning]] = contextvars.ContextVar("heard")


def this_process() -> tuple[str, int]:
    return platform.node(), os.getpid()


class Job(NamedTuple):
    bundle: Bundle
    case: Case
    settings: RunSettings
    wants_files: bool
    sender: tuple[str, int]


class Outcome(NamedTuple):
    result: Report | MpsgenError
    files: Mapping[str, bytes]
    warnings: Sequence[MpsgenWarning] = ()


def run_job(job: Job) -> Outcome:
    if job.sender != this_process():
        _relay_warnings()
    # A fresh context also keeps the job's own stages from covering the sweep's progress bar.
    return contextvars.Context().run(_run, job)


def _run(job: Job) -> Outcome:
    heard: list[MpsgenWarning] = []
    _heard.set(heard)
    with tempfile.TemporaryDirectory(prefix="mpsgen-") as scratch:
        folder = Path(scratch)
        result: Report | MpsgenError
        try:
            model = job.bundle.compile(scenario=job.case.scenario, params=job.case.params)
            result = run_model(
                model, job.settings, folder if job.wants_files else None, job.case.name
            )
            files = {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
        except MpsgenError as error:
            result, files = error, {}
    for warning in heard:
        if warning.place is not None and Path(warning.place.file).parent == folder:
            place = warning.place._replace(file=Path(warning.place.file).name)
            heard[heard.index(warning)] = MpsgenWarning(warning.message, place, warning.hint)
    return Outcome(result, files, heard)


@functools.cache
def _relay_warnings() -> None:
    """Keep a job's warnings for its sender. `catch_warnings` is not safe in a threaded worker."""
    show = warnings.showwarning

    def relay(message: Warning | str, *details: Any, **more: Any) -> None:
        heard = _heard.get(None)
        if heard is not None and isinstance(message, MpsgenWarning):
            heard.append(message)
        else:
            show(message, *details, **more)

    warnings.simplefilter("always", MpsgenWarning)
    warnings.showwarning = relay
