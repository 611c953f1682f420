"""One case, as a worker runs it. All that it needs arrives with it, and all it makes goes back."""

import contextvars
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from mpsgen.deck import Bundle
from mpsgen.errors import MpsgenError, MpsgenWarning, collecting_warnings
from reportgen.report import Report
from reportgen.running import RunSettings, run_model
from reportgen.scenarios.cases import Case


class Job(NamedTuple):
    bundle: Bundle
    case: Case
    settings: RunSettings
    wants_files: bool


class Outcome(NamedTuple):
    result: Report | MpsgenError
    files: Mapping[str, bytes]
    warnings: Sequence[MpsgenWarning] = ()


def run_job(job: Job) -> Outcome:
    # A fresh context also keeps the job's own stages from covering the sweep's progress bar.
    return contextvars.Context().run(_run, job)


def _run(job: Job) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="mpsgen-") as scratch, collecting_warnings() as heard:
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
