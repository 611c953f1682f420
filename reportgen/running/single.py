"""One model: solved here by `run`, or elsewhere and brought to `report_on`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import solver_bridge
from mpsgen.files import refuse_overwriting
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.loading import DECK, load_each
from mpsgen.model import Model
from reportgen.building.builder import build
from reportgen.report import Report
from reportgen.running.results_folder import RunSettings, run_model


def run(
    model_file: str | os.PathLike[str],
    *,
    folder: str | os.PathLike[str] | None = None,
    formats: Sequence[str] = ("txt", "html"),
    solving: Mapping[str, Any] | None = None,
    objsense: bool = False,
    by: str | Sequence[str] = (),
    zeros: bool = False,
    **options: Any,
) -> Report:
    """Load, solve, verify and report. With a `folder`, save the model, plan and report there."""
    settings = RunSettings(Path(model_file).stem, formats, solving or {}, objsense, by, zeros)
    if folder is not None:
        refuse_overwriting(settings.files(Path(folder)), [model_file])
    (model,) = load_each([model_file], DECK, **options)
    case = [options["scenario"]] if options.get("scenario") else []
    case += [f"{name}={value}" for name, value in (options.get("params") or {}).items()]
    return run_model(model, settings, None if folder is None else Path(folder), ", ".join(case))


def report_on(
    model: Model,
    solution_file: str | os.PathLike[str],
    *,
    relax: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> Report:
    """`build` for a solution file. With `relax`, it is taken to ignore integrality."""
    solution = solver_bridge.read_solution(solution_file, model, limits=limits)
    if relax:
        solution = replace(solution, relaxed=True).noting("Integrality was relaxed.")
    return build(model, solution, **options)
