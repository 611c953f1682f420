"""A model's objectives as one list, and choosing and ranking them."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model.algebra import quadratic_terms, totals
from mpsgen.model.extensions import Objective, SoftRows, Within
from mpsgen.model.model import Model, place_of

_CHOICE = re.compile(r"\s*(\S+?)(?:\s+within\s+(\S+?)\s*(%?))?\s*")


def objectives_of(model: Model) -> list[Objective]:
    """The first, and then the others."""
    first = Objective(
        model.objective_name,
        model.maximize,
        model.constant,
        model.cost,
        model.quadratic_objective,
        model.within,
    )
    return [first, *model.other_objectives]


def with_objectives(model: Model, objectives: Sequence[Objective]) -> Model:
    first, *others = objectives
    return replace(
        model,
        objective_name=first.name,
        maximize=first.maximize,
        constant=first.constant,
        cost=first.cost,
        quadratic_objective=first.quadratic,
        within=first.within,
        other_objectives=tuple(others),
    )


def value_of(objective: Objective, values: Floats) -> float:
    total = float(objective.cost @ values) + objective.constant
    if objective.quadratic is not None:
        total += float(quadratic_terms(objective.quadratic, values).sum())
    return total


def with_penalties(objective: Objective, soft: SoftRows | None, times: int = 1) -> Objective:
    """With the prices of the soft rows in it, or with `times` -1, taken out again."""
    if soft is None:
        return objective
    penalties = totals(soft.columns, soft.prices, len(objective.cost))
    return objective._replace(
        cost=objective.cost + (-times if objective.maximize else times) * penalties
    )


def ranked_as(model: Model, choice: str | Sequence[str]) -> Model:
    """The model with the objectives that a choice such as `cost within 2%,co2` names, in order."""
    first, *others = objectives_of(model)
    known = {each.name: each for each in [with_penalties(first, model.soft_rows, -1), *others]}
    names, chosen = list(known), []
    for words in choice.split(",") if isinstance(choice, str) else choice:
        name, within = _parsed(words)
        if name not in names:
            hint = did_you_mean(name, names, f"its objectives are: {', '.join(names)}")
            raise MpsgenError(f"the model has no objective {name}", place_of(model), hint)
        if name not in known:
            raise MpsgenError(f"the objective {name} is chosen twice", hint="name it once")
        objective = known.pop(name)
        chosen.append(objective._replace(is_ranked=True, within=within or objective.within))
    if not chosen:
        return model
    chosen[0] = with_penalties(chosen[0], model.soft_rows)
    unranked = [each._replace(is_ranked=False) for each in known.values()]
    return replace(with_objectives(model, [*chosen, *unranked]), negated_in_source=False)


def _parsed(words: str) -> tuple[str, Within | None]:
    if match := _CHOICE.fullmatch(words):
        name, number, percent = match.groups()
        if number is None:
            return name, None
        try:
            amount = float(number)
        except ValueError:
            amount = math.nan
        if 0 <= amount < math.inf:
            return name, Within(amount / 100 if percent else amount, bool(percent))
    hint = "write names with commas between, each perhaps with a margin: cost within 2%,co2"
    raise MpsgenError(f'"{words.strip()}" does not choose an objective', hint=hint)
