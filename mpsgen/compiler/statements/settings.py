"""Scenarios, `--set` and `change`: what replaces a parameter's values."""

import math
import numbers
from collections.abc import Sequence
from datetime import date, time, timedelta

import numpy as np

from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.run.values import ParameterValues
from mpsgen.compiler.statements.data import assign
from mpsgen.compiler.statements.edits import NewValues
from mpsgen.errors import MpsgenError
from mpsgen.model.timestamps import iso_text
from mpsgen.program.change_texts import comma_hint
from mpsgen.program.checking.scenarios import Scenarios
from mpsgen.program.program import Binding


def apply_settings(
    ev: Evaluator,
    parameter: ParameterValues,
    scenarios: Scenarios,
    binding: Binding,
    changes: Sequence[NewValues],
) -> None:
    """Replace a parameter just declared. A scenario's value may use it and earlier ones."""
    by_scenario = scenarios.values.get(parameter.name, {})
    if binding.scenario in by_scenario and parameter.name not in binding.params:
        assign(ev, parameter, ev.value(by_scenario[binding.scenario], Frame()))
    apply_changes(ev, parameter, [each for each in changes if not each.after_settings])
    if parameter.name in binding.params:
        member = member_to_set(parameter, binding.params[parameter.name])
        assign(ev, parameter, np.array([ev.members.atom(member)]))
    apply_changes(ev, parameter, [each for each in changes if each.after_settings])


def apply_changes(ev: Evaluator, parameter: ParameterValues, changes: Sequence[NewValues]) -> None:
    for change in changes:
        if change.symbol is parameter.symbol:
            change.applied_to(parameter, ev.members)


def member_to_set(parameter: ParameterValues, value: object) -> float | str:
    takes_text = parameter.atoms is not None
    if isinstance(value, date | time | timedelta | np.datetime64) and value == value:
        value = iso_text(value)
    if isinstance(value, str) and takes_text:
        return value
    if isinstance(value, numbers.Number | np.bool_) and not isinstance(value, complex):
        number = float(value)  # type: ignore[arg-type]  # Number does not promise __float__
        if not math.isnan(number):
            return number
    raise MpsgenError(
        f"{parameter.name} cannot be set to {value!r}",
        parameter.place,
        comma_hint(value)
        or ("give it text or a number" if takes_text else "give it a number, such as 0.08"),
    )
