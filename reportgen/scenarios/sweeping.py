"""`compare`: solve many cases of a deck on any executor, and save each as it arrives."""

import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from itertools import product
from pathlib import Path
from typing import Any

import solver_bridge
from mpsgen import Program
from mpsgen.arguments import checked, keywords_for
from mpsgen.errors import MpsgenError, Place, collecting_warnings, did_you_mean, warn
from mpsgen.files import cannot_write, inside, job, replacing
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.loading import DECK, kind_of, share_out, snapshot
from mpsgen.model import Member
from mpsgen.progress import stage
from reportgen.outputs.saving import file_safe
from reportgen.report import Report
from reportgen.running import Kept, ResultsFolder, RunSettings, append_printed
from reportgen.scenarios.cases import base_among, cases_of
from reportgen.scenarios.comparison import Comparison, Failure
from reportgen.scenarios.job import Job, Outcome
from reportgen.scenarios.scheduling import outcomes
from solver_bridge import Solution


@checked
def compare(
    deck: str | os.PathLike[str],
    *,
    scenarios: Sequence[str] | bool | None = None,
    sweep: Mapping[str, Iterable[Member]] | None = None,
    executor: Executor | None = None,
    folder: str | os.PathLike[str] | None = None,
    formats: Sequence[str] = ("txt", "html"),
    params: Mapping[str, Member] | None = None,
    tables: Mapping[str, Any] | None = None,
    data: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    limits: Limits = DEFAULT_LIMITS,
    solving: Mapping[str, Any] | None = None,
    objsense: bool = False,
    by: str | Sequence[str] = (),
    zeros: bool = False,
    output_format: str | None = None,
    patterns: str | Sequence[str] = (),
    changes: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    objective: str | Sequence[str] | None = None,
    keep: str | Sequence[str] = (),
    keep_from: Solution | str | os.PathLike[str] | None = None,
    format: str | None = None,
    lenient: bool = False,
    maximize: bool = False,
    base: str | None = None,
    **options: Any,
) -> Comparison:
    """Solve each scenario with each combination of `sweep`, and set the results side by side.

    `scenarios` is a list of names or `True` for all, which is the default where nothing is swept.
    `base` names the case that changes are measured from: by default, the first that has a plan.
    Cases run on `executor`, or one after another here. With a `folder`, each case's files are
    saved under it as they arrive. `options` are keywords of `solver_bridge.solve`, such as `solver`
    and `gap`, which may also come in `solving`.
    A case that fails is recorded and the rest go on; only if every case fails is that an error.
    `output_format`, `patterns`, `keep` and `keep_from` are as in `run`. The rest are as in
    `mpsgen.load`. Scenarios among the `changes` serve a model of any kind.
    """
    _, of_solve = keywords_for("compare", options, compare, solver_bridge.solve)
    (solving,) = keywords_for("solving", {**(solving or {}), **of_solve}, solver_bridge.solve)
    settings = RunSettings(
        Path(deck).stem,
        formats,
        solving,
        objsense,
        by,
        zeros,
        output_format=output_format,
        patterns=patterns,
    )
    comparison_names = settings.report_names("comparison")
    with job() as read, collecting_warnings(pass_on=True) as heard, ExitStack() as stack:
        reading = {"format": format, "lenient": lenient, "maximize": maximize, "limits": limits}
        program = snapshot(deck, data=data, tables=tables, changes=changes, **reading)
        if not changes:  # only they can give an MPS or LP file a parameter
            share_out({"params": sweep or params}, [kind_of(deck, DECK)], deck)
        names = _chosen(program, scenarios if scenarios or sweep else True, os.fspath(deck))
        cases = cases_of(names, sweep or {}, params or {})
        base = base_among([case.name for case in cases], base)
        kept = Kept.of(keep, keep_from).carried()
        jobs = [
            Job(program, case, settings, folder is not None, tuple(read), objective, kept)
            for case in cases
        ]
        subfolders = file_safe([case.name for case in cases])
        saving = None
        if folder is not None:
            planned = [f"{sub}/{name}" for sub, name in product(subfolders, settings.names())]
            saving = ResultsFolder(
                folder, settings.stem, [*comparison_names, *planned], os.fspath(deck)
            )
            stack.enter_context(saving)

        results: dict[int, Report | MpsgenError] = {}
        with (
            stage("solving", f"0 of {len(jobs)} cases", len(jobs)) as progress,
            closing(outcomes(jobs, executor)) as arrivals,
        ):
            for number, outcome in arrivals:
                results[number] = result = outcome.result
                for warning in outcome.warnings:
                    warn(warning.message, warning.place, warning.hint, type(warning))
                if saving is not None:
                    _stage(outcome, jobs[number], saving.staging / subfolders[number])
                    if isinstance(result, Report):
                        append_printed(result, saving, subfolders[number])
                    if isinstance(result, Report) or saving.saved:  # else the earlier run stays
                        saving.publish()
                if isinstance(result, Report) and result.solution.interrupted:
                    raise KeyboardInterrupt
                progress.done += 1
                progress.detail = f"{progress.done} of {len(jobs)} cases"

        by_name = {case.name: results[number] for number, case in enumerate(cases)}
        comparison = Comparison(
            by_name,
            " · ".join([Path(deck).name, *cases[0].shared]),
            base=base,
            settings={c.name: program._settings_of(c.scenario) for c in cases if c.scenario},
            swept={case.name: case.swept for case in cases},
        )
        if not comparison.reports:
            raise next(iter(comparison.errors.values()))
        comparison.note_warnings(heard)
        if saving is not None:
            linked = comparison._linked(settings.report_names())
            for name in comparison_names:
                linked.save(saving.staging / name, full=zeros)
            saving.publish()
            comparison.files = saving.saved
    return comparison


def _chosen(program: Program, wanted: Sequence[str] | bool | None, deck: str) -> Sequence[str]:
    known = list(program.scenarios)
    if wanted and not known and "scenario" not in (kind := kind_of(deck, DECK)).options:
        remedy = "write some in a deck and add it by --with, or vary a parameter with --sweep"
        raise MpsgenError(f"{kind.called} has no scenarios", Place(deck), remedy)
    if wanted is True:
        if not known:
            remedy = "add some, such as `scenario high: demand = 1.1`, or use --sweep"
            raise MpsgenError("the deck has no scenarios", Place(deck), remedy)
        return known
    names: list[str] = [wanted] if isinstance(wanted, str) else list(wanted or ())
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known, f"its scenarios are: {', '.join(known) or 'none'}")
            raise MpsgenError(f'the deck has no scenario "{name}"', Place(deck), hint)
    return names


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from None


def _stage(outcome: Outcome, sent: Job, folder: Path) -> None:
    _make(folder)
    for name, content in outcome.files.items():
        path = inside(folder, name)
        _make(path.parent)
        with replacing(path) as stream:
            stream.write(content)
    if isinstance(outcome.result, MpsgenError):
        for name in sent.settings.report_names():
            Failure(sent.case.name, outcome.result).save(folder / name)
