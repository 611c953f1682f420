"""One model: solved here by `run`, or elsewhere and brought to `report_on`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import mpsgen
import solver_bridge
from mpsgen.arguments import checked, keywords_for
from mpsgen.errors import MpsgenError, MpsgenWarning, Place, collecting_warnings, warn
from mpsgen.files import job, note_input
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.loading import DECK, load_each
from mpsgen.model import Model
from mpsgen.naming import plain_style
from reportgen.building.builder import build, check_ahead
from reportgen.outputs import file_safe, format_of
from reportgen.report import Report, name_of
from reportgen.running.printed_files import OutputFolder
from reportgen.running.results_folder import ResultsFolder, moved
from solver_bridge import Solution


class RunSettings(NamedTuple):
    stem: str
    """What the files' names begin with."""
    formats: Sequence[str]
    solving: Mapping[str, Any]
    """Keyword arguments for `solver_bridge.solve`."""
    objsense: bool = False
    by: str | Sequence[str] = ()
    zeros: bool = False
    write_anywhere: bool = False

    @property
    def solution_name(self) -> str:
        return f"{self.stem}.sol"

    @property
    def printed_name(self) -> str:
        """For what a MathProg model prints to the terminal."""
        return f"{self.stem}-printed.txt"

    def report_names(self, kind: str = "report") -> list[str]:
        formats = self.formats.split(",") if isinstance(self.formats, str) else self.formats
        names = [f"{self.stem}-{kind}.{suffix}" for suffix in formats]
        for name in names:
            format_of(Path(name))
        return names

    def names(self) -> list[str]:
        return [self.stem + s for s in (".mps", ".mps.names", ".sol")] + self.report_names()


@checked
def run(
    model_file: Model | str | os.PathLike[str],
    folder: str | os.PathLike[str] | None = None,
    *,
    formats: Sequence[str] = ("txt", "html"),
    by: str | Sequence[str] = (),
    zeros: bool = False,
    objsense: bool = False,
    write_anywhere: bool = False,
    solving: Mapping[str, Any] | None = None,
    **options: Any,
) -> Report:
    """Load a model, solve it, verify the plan and report it, as `mpsgen run` does.

    A `Model` that is already loaded serves too.
    `options` are keywords of `mpsgen.load`, such as `scenario` and `tables`, and of
    `solver_bridge.solve`, such as `solver` and `gap`. The latter may also come in `solving`.
    Nothing is saved unless there is a `folder`. That gets the MPS file, the solution and the
    report in each of `formats`, and `Report.files` lists them. A model with no plan is no error:
    see `report.solution.status`. The files that a MathProg model prints go in the folder too,
    and may lie outside it only with `write_anywhere`.
    """
    loading, of_solve = keywords_for("run", options, mpsgen.load, solver_bridge.solve)
    (solving,) = keywords_for("solving", {**(solving or {}), **of_solve}, solver_bridge.solve)
    stem = (
        file_safe([name_of(model_file)])[0]
        if isinstance(model_file, Model)
        else Path(model_file).stem
    )
    settings = RunSettings(stem, formats, solving, objsense, by, zeros, write_anywhere)
    names = settings.names()
    if isinstance(model_file, Model) and loading:
        raise MpsgenError(f"run: {min(loading)} is for a model's file, and this is a Model")
    case = [options["scenario"]] if options.get("scenario") else []
    case += [f"{name}={value}" for name, value in (options.get("params") or {}).items()]
    with job(), collecting_warnings(pass_on=True) as heard:
        if isinstance(model := model_file, Model):
            for path in model.inputs:
                note_input(path)
        else:
            (model,) = load_each([model], DECK, **loading)
        if isinstance(start := solving.get("start"), str | os.PathLike) and not (
            folder and Path(start).resolve() == Path(folder, settings.solution_name).resolve()
        ):
            note_input(start)  # only the last run's own plan gives way to the next
        if folder is None:
            return run_model(model, settings, ", ".join(case), heard)
        with ResultsFolder(folder, settings.stem, names) as results:
            try:
                report = run_model(
                    model, settings, ", ".join(case), heard, results.staging, results.path
                )
            except (MpsgenError, MemoryError, KeyboardInterrupt):
                results.rescue(settings.solution_name, f"{settings.stem}-unreported.sol")
                raise
            results.publish()
    report.files = [*results.saved, *report.files]
    report.note_warnings(heard)
    return report


def run_model(
    model: Model,
    settings: RunSettings,
    case: str,
    heard: list[MpsgenWarning],
    staging: Path | None = None,
    bound_for: Path | None = None,
) -> Report:
    """Solve and report. The files go in `staging`, and are spoken of as in `bound_for`.

    `heard` is collecting the run's warnings, for the report to end with.
    """
    check_ahead(model, settings.by)  # now, and not after a long solve
    if staging is not None:
        folder = bound_for or staging
        own = [folder / name for name in [*settings.names(), settings.printed_name]]
        printing = OutputFolder(folder, staging, settings.write_anywhere, own)
        printing.locate(model.script.foreseen() if model.script else ())
        with collecting_warnings() as of_file:
            path = staging / f"{settings.stem}.mps"
            if (format := plain_style(model)) != "fixed":
                warn(
                    "a name pattern is too long for fixed format, so this is free MPS",
                    Place(str(path)),
                )
            mpsgen.write(model, path, format=format, objsense=settings.objsense)
        for warning in of_file:
            warn(warning.message, moved(warning.place, staging, bound_for or Path()), warning.hint)
    solution = solver_bridge.solve(model, **settings.solving)
    if staging is not None:
        solver_bridge.write_solution(solution, staging / settings.solution_name, model)
    report = _build(model, solution, by=settings.by, zeros=settings.zeros, case=case)
    report.note_warnings(heard)
    if staging is not None:
        for name in settings.report_names():
            report.save(staging / name, full=settings.zeros)
        if report.printout is not None:
            report.files = printing.save(report.printout.files)
            if report.printout.text:
                (staging / settings.printed_name).write_bytes(report.printout.text.encode())
    return report


def report_on(
    model: Model,
    plan: Solution | str | os.PathLike[str],
    *,
    relax: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> Report:
    """`build` for a solution or its file. With `relax`, it is taken to ignore integrality."""
    with collecting_warnings(pass_on=True) as heard:
        if not isinstance(plan, Solution):
            plan = solver_bridge.read_solution(plan, model, limits=limits)
        if relax:
            plan = replace(plan, relaxed=True).noting("Integrality was relaxed.")
        report = _build(model, plan, **options)
    report.note_warnings(heard)
    return report


def _build(model: Model, solution: Solution, duals: bool | None = None, **options: Any) -> Report:
    """A model that prints duals gets them, however large it is."""
    if duals is None and model.script is not None and model.script.needs_duals:
        duals = True
    return build(model, solution, duals=duals, **options)
