"""A whole run of one model: its MPS file, its solution and its report, side by side in a folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import mpsgen
import solver_bridge
from mpsgen.errors import MpsgenError, Place
from mpsgen.model import Model
from reportgen.building.builder import build, check_by
from reportgen.report import Report


class RunSettings(NamedTuple):
    stem: str
    """What the files' names begin with."""
    formats: Sequence[str]
    solving: Mapping[str, Any]
    """Keyword arguments for `solver_bridge.solve`."""
    objsense: bool = False
    by: str | Sequence[str] = ()
    zeros: bool = False

    def model_file(self, folder: Path) -> Path:
        return folder / f"{self.stem}.mps"

    def solution_file(self, folder: Path) -> Path:
        return folder / f"{self.stem}.sol"

    def report_files(self, folder: Path, kind: str = "report") -> list[Path]:
        return [folder / f"{self.stem}-{kind}.{suffix}" for suffix in self.formats]

    def files(self, folder: Path) -> list[Path]:
        return [self.model_file(folder), self.solution_file(folder), *self.report_files(folder)]


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MpsgenError(
            f"cannot make the folder: {error.strerror or error}",
            Place(str(folder)),
            "choose another with -o DIR",
        ) from None


def run_model(model: Model, settings: RunSettings, folder: Path | None, case: str = "") -> Report:
    """Write, solve and report. With no folder, nothing is written."""
    check_by(model, settings.by)  # now, and not after a long solve
    if folder is not None:
        make_folder(folder)
        mpsgen.write(model, settings.model_file(folder), format="fixed", objsense=settings.objsense)
    solution = solver_bridge.solve(model, **settings.solving)
    if folder is not None:
        solver_bridge.write_solution(solution, settings.solution_file(folder), model)
    report = build(model, solution, by=settings.by, zeros=settings.zeros, case=case)
    for path in [] if folder is None else settings.report_files(folder):
        report.save(path, full=settings.zeros)
    return report
