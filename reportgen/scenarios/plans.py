"""`compare_plans`: several solutions of one model, side by side as scenarios are."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mpsgen.arguments import checked, keywords_for
from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Model
from reportgen.building.builder import build
from reportgen.running import report_on
from reportgen.scenarios.cases import base_among
from reportgen.scenarios.comparison import Comparison
from reportgen.tables.table import made_distinct
from solver_bridge import Solution

Plan = Solution | str | os.PathLike[str]


@checked
def compare_plans(
    model: Model,
    plans: Mapping[str, Plan] | Sequence[Plan],
    *,
    base: str | None = None,
    **options: Any,
) -> Comparison:
    """Verify and report each plan of `model`, and set them side by side.

    A plan is a `Solution` or a solution file. Name them in a dict, or list them to be named after
    their files. A `Solution` may be one for other data, and then gets its objective in `model`.
    `options` are keywords of `build`, and `relax` takes the plans as relaxed.
    `base` names the plan that changes are measured from, if not the first.
    """
    of_plans, of_reports = keywords_for("compare_plans", options, report_on, build)
    options = of_plans | of_reports
    if not isinstance(plans, Mapping):
        listed = [plans] if isinstance(plans, str) else list(plans)
        plans = dict(zip(_names(listed), listed, strict=True))
    if not plans:
        raise MpsgenError("there are no plans to compare", hint="give two or more")
    base = base_among(list(plans), base)
    with collecting_warnings(pass_on=True) as heard:
        reports = {name: report_on(model, _unpriced(p), **options) for name, p in plans.items()}
    comparison = Comparison(reports, Path(model.source or model.name).name, base=base)
    comparison.note_warnings(heard)
    return comparison


def _unpriced(plan: Plan) -> Plan:
    """A plan that was solved for other costs is worth what this model's costs make of it."""
    return replace(plan, objective=None) if isinstance(plan, Solution) and not plan.source else plan


def _names(plans: Sequence[Plan]) -> list[str]:
    """The files' names where those differ, and else their paths."""
    files = [plan.source if isinstance(plan, Solution) else plan for plan in plans]
    paths = [Path(file or f"plan {number}") for number, file in enumerate(files, 1)]
    stems = [path.stem for path in paths]
    return made_distinct(stems if len(set(stems)) == len(stems) else map(Path.as_posix, paths))
