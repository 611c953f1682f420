"""Scenarios and `--set`: values that replace those of scalar parameters."""

import math
import numbers
from collections.abc import Mapping, Sequence

import numpy as np

from mpsgen.compiler.declarations import Parameter
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.inputs import Inputs
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.statements.data import assign
from mpsgen.compiler.syntax import statements as st
from mpsgen.compiler.syntax.expressions import Node
from mpsgen.errors import MpsgenError, Place, did_you_mean


def scenarios_of(statements: Sequence[st.Statement]) -> dict[str, list[st.Setting]]:
    scenarios: dict[str, list[st.Setting]] = {}
    for statement in statements:
        if isinstance(statement, st.ScenarioStatement):
            if statement.name.text in scenarios:
                message = f"there is already a scenario {statement.name.text}"
                raise statement.name.error(message, "choose another name")
            scenarios[statement.name.text] = statement.settings
    return scenarios


class Settings:
    def __init__(
        self,
        inputs: Inputs,
        statements: Sequence[st.Statement],
        scenario: str | None,
        params: Mapping[str, object],
    ) -> None:
        self._noun = inputs.language.noun
        self._params = {s.name.text: s for s in statements if isinstance(s, st.ParamStatement)}
        self._scenarios = scenarios_of(statements)
        self._scenario = scenario
        if scenario is not None and scenario not in self._scenarios:
            known = f"its scenarios are: {', '.join(self._scenarios) or 'none'}"
            hint = did_you_mean(scenario, self._scenarios, known)
            raise MpsgenError(
                f"the {self._noun} has no scenario {scenario}", Place(inputs.file), hint
            )
        self.by_parameter: dict[str, dict[str, Node]] = {}
        for name, settings in self._scenarios.items():
            for word, value in settings:
                self._require_scalar(word.text, word.place)
                if self.by_parameter.setdefault(word.text, {}).setdefault(name, value) is not value:
                    raise word.error(f"the scenario sets {word.text} twice", "keep one of them")
        for name in params:
            self._require_scalar(name, Place(inputs.file))
        self._given = params

    def _require_scalar(self, name: str, place: Place) -> None:
        scalars = [name for name, param in self._params.items() if not param.domain.bindings]
        if name not in scalars:
            known = f"its scalar parameters are: {', '.join(scalars) or 'none'}"
            hint = known if name in self._params else did_you_mean(name, scalars, known)
            raise MpsgenError(
                f"the {self._noun} has no scalar parameter {name} to set", place, hint
            )

    def apply(self, ev: Evaluator, parameter: Parameter) -> None:
        """Replace a parameter just declared. A scenario's value may use it and earlier ones."""
        settings = self.by_parameter.get(parameter.name, {})
        if parameter.name in self._given:
            member = member_to_set(parameter, self._given[parameter.name])
            assign(ev, parameter, np.array([ev.members.atom(member)]))
        elif self._scenario in settings:
            assign(ev, parameter, ev.value(settings[self._scenario], Frame()))


def member_to_set(parameter: Parameter, value: object) -> float | str:
    takes_text = parameter.atoms is not None
    if isinstance(value, str) and takes_text:
        return value
    if isinstance(value, numbers.Number | np.bool_) and not isinstance(value, complex):
        number = float(value)  # type: ignore[arg-type]  # Number does not promise __float__
        if not math.isnan(number):
            return number
    raise MpsgenError(
        f"{parameter.name} cannot be set to {value!r}",
        parameter.place,
        "give it text or a number" if takes_text else "give it a number, such as 0.08",
    )
