"""One model: solved here by `run`, or elsewhere and brought to `report_on`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import mpsgen
import solver_bridge
from mpsgen.arguments import checked, keywords_for
from mpsgen.errors import MpsgenError, MpsgenWarning, Notice, Place, collecting_warnings, warn
from mpsgen.files import job, note_input, replacing
from mpsgen.formats import format_for
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.loading import DECK, MPS, changed, load_each
from mpsgen.model import Model
from mpsgen.naming import plain_style
from reportgen.building.builder import build, check_ahead
from reportgen.outputs import file_safe, format_of
from reportgen.report import Report, name_of
from reportgen.running.keeping import Kept
from reportgen.running.printed_files import OutputFolder
from reportgen.running.results_folder import ResultsFolder, moved
from solver_bridge import Session, Solution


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
    output_format: str | None = None
    """Of the model's file. By default it is fixed MPS, if the names fit."""
    patterns: str | Sequence[str] = ()

    @property
    def model_name(self) -> str:
        return f"{self.stem}.{'lp' if format_for('', self.output_format) == 'lp' else 'mps'}"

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
        model = self.model_name
        return [model, f"{model}.names", self.solution_name, *self.report_names()]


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
    output_format: str | None = None,
    input_format: str | None = None,
    patterns: str | Sequence[str] = (),
    solving: Mapping[str, Any] | None = None,
    keep: str | Sequence[str] = (),
    keep_from: Solution | str | os.PathLike[str] | None = None,
    **options: Any,
) -> Report:
    """Load a model, solve it, verify the plan and report it, as `mpsgen run` does.

    A `Model` that is already loaded serves too, and takes `changes` and `objective`.
    `options` are keywords of `mpsgen.load`, such as `scenario` and `tables`, and of
    `solver_bridge.solve`, such as `solver` and `gap`. The latter may also come in `solving`.
    Nothing is saved unless there is a `folder`. That gets the MPS file, the solution and the
    report in each of `formats`, and `Report.files` lists them. A model with no plan is no error:
    see `report.solution.status`. The files that a MathProg model prints go in the folder too,
    and may lie outside it only with `write_anywhere`.

    `output_format` is that of the saved model: "fixed", "free" or "lp". `input_format`, or `format`
    as in `mpsgen.load`, is that of `model_file`. `by`, `zeros` and `patterns` are as in `build`.
    `keep` names variables or entries to fix at their values in the solution `keep_from`.
    """
    if input_format is not None:
        if options.get("format") not in (None, input_format):
            hint = "both are the input's format; the saved model's is output_format"
            raise MpsgenError("run: format and input_format contradict", hint=hint)
        options["format"] = input_format
    loading, of_solve = keywords_for("run", options, mpsgen.load, solver_bridge.solve)
    (solving,) = keywords_for("solving", {**(solving or {}), **of_solve}, solver_bridge.solve)
    stem = (
        file_safe([name_of(model_file)])[0]
        if isinstance(model_file, Model)
        else Path(model_file).stem
    )
    settings = RunSettings(
        stem, formats, solving, objsense, by, zeros, write_anywhere, output_format, patterns
    )
    names = settings.names()
    if isinstance(model_file, Model) and (refused := loading.keys() - {"changes", "objective"}):
        raise MpsgenError(f"run: {min(refused)} is for a model's file, and this is a Model")
    case = [options["scenario"]] if options.get("scenario") else []
    case += [f"{name}={value}" for name, value in (options.get("params") or {}).items()]
    with job(), collecting_warnings(pass_on=True) as heard:
        if isinstance(model := model_file, Model):
            for path in model.inputs:
                note_input(path)
            model = changed(model, loading.get("changes"), loading.get("objective"))
        else:
            (model,) = load_each([model], MPS if loading.get("format") else DECK, **loading)
        model = Kept.of(keep, keep_from).applied_to(model)
        if isinstance(start := solving.get("start"), str | os.PathLike) and not (
            folder and Path(start).resolve() == Path(folder, settings.solution_name).resolve()
        ):
            note_input(start)  # only the last run's own plan gives way to the next
        if folder is None:
            return run_model(model, settings, ", ".join(case), heard)
        with ResultsFolder(folder, settings.stem, names, model.source) as results:
            try:
                report = run_model(
                    model, settings, ", ".join(case), heard, results.staging, results.path
                )
                if model.script:  # an earlier release's record lists these as its run's own
                    foreseen = model.script.foreseen()
                    results.lasting.update(results.path / f.name for f in foreseen if f.appends)
                appended = append_printed(report, results, anywhere=write_anywhere)
            except (MpsgenError, MemoryError, KeyboardInterrupt, SystemExit):
                results.rescue(settings.solution_name, f"{settings.stem}-unreported.sol")
                raise
            results.publish()
    report.files = [*results.saved, *report.files, *appended]
    report.note_warnings(heard)
    return report


def run_model(
    model: Model,
    settings: RunSettings,
    case: str,
    heard: list[MpsgenWarning],
    staging: Path | None = None,
    bound_for: Path | None = None,
    *,
    solution: Solution | None = None,
    session: Session | None = None,
) -> Report:
    """Solve and report. The files go in `staging`, and are spoken of as in `bound_for`.

    `heard` is collecting the run's warnings, for the report to end with. What the model appends to
    files is left for `append_printed`. A `solution` that is given takes the place of the solve.
    """
    check_ahead(model, settings.by, settings.patterns)  # now, and not after a long solve
    of_file: list[MpsgenWarning] = []
    if staging is not None:
        folder = bound_for or staging
        own = [folder / name for name in [*settings.names(), settings.printed_name]]
        printing = OutputFolder(folder, staging, settings.write_anywhere, own)
        printing.locate(model.script.foreseen() if model.script else ())
        with collecting_warnings() as of_file:
            path = staging / settings.model_name
            format = settings.output_format or plain_style(model)
            if format != "fixed" and settings.output_format is None:
                warn(
                    "a name pattern is too long for fixed format, so this is free MPS",
                    Place(str(path)),
                    kind=Notice,
                )
            written = model
            if bound_for is None:  # one case of many, which is not to warn of its later objectives
                unranked = (each._replace(is_ranked=False) for each in model.other_objectives)
                written = replace(model, other_objectives=tuple(unranked))
            mpsgen.write(written, path, format=format, objsense=settings.objsense)
        for warning in of_file:
            place = moved(warning.place, staging, bound_for or Path())
            warn(warning.message, place, warning.hint, type(warning))
    if solution is None and session is not None:
        solution = session.solve(model, start=settings.solving.get("start"))
    elif solution is None:
        solution = solver_bridge.solve(model, **settings.solving)
    if staging is not None:
        solver_bridge.write_solution(solution, staging / settings.solution_name, model)
    report = _build(
        model, solution, by=settings.by, zeros=settings.zeros, patterns=settings.patterns, case=case
    )
    report.note_warnings(heard)
    report._of_model_file = [warning.message for warning in of_file]
    if staging is not None:
        for name in settings.report_names():
            report.save(staging / name, full=settings.zeros)
        if report.printout is not None:
            printing.locate(files := report.printout.files)
            report.files = printing.save([file for file in files if not file.appends])
            if report.printout.text:
                with replacing(staging / settings.printed_name) as stream:
                    stream.write(report.printout.text.encode())
    return report


def append_printed(
    report: Report, results: ResultsFolder, subfolder: str = "", *, anywhere: bool = False
) -> list[Path]:
    """Add what the model printed with `>>` to the files in the results folder itself."""
    files = [file for file in report.printout.files if file.appends] if report.printout else []
    paths = OutputFolder(results.path / subfolder, anywhere=anywhere).save(files)
    results.lasting.update(paths)
    return paths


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
