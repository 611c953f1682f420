"""Scenarios and `--set`: what replaces scalar parameters and tables' files."""

import math
import numbers
from collections.abc import Mapping, Sequence
from datetime import date, time, timedelta

import numpy as np

from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.values import Parameter
from mpsgen.compiler.inputs import Inputs, is_workbook
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.statements.data import assign
from mpsgen.errors import MpsgenError
from mpsgen.model.moments import iso_text
from mpsgen.program import statements as st
from mpsgen.program.expressions import Node


def scenarios_of(statements: Sequence[st.Statement]) -> dict[str, st.ScenarioStatement]:
    scenarios: dict[str, st.ScenarioStatement] = {}
    for statement in statements:
        if isinstance(statement, st.ScenarioStatement):
            scenarios.setdefault(statement.name.text, statement)
    return scenarios


class Settings:
    def __init__(
        self,
        inputs: Inputs,
        statements: Sequence[st.Statement],
        scenario: str | None,
        params: Mapping[str, object],
    ) -> None:
        self._require = inputs.require
        params_of = [s for s in statements if isinstance(s, st.ParamStatement)]
        self._scalars = [s.name.text for s in params_of if not s.domain.bindings]
        self._tables = [s.name.text for s in statements if isinstance(s, st.TableStatement)]
        self._scenarios = scenarios_of(statements)
        self._scenario, self._given = scenario, params
        unread = [s for s in statements if isinstance(s, st.Unreadable)]
        self._scalars += [s.name.text for s in unread]
        self._knows_all = not any(s.hides_names for s in unread)
        self.by_parameter: dict[str, dict[str, Node]] = {}
        for name, each in self._scenarios.items():
            for word, value in each.settings:
                self.by_parameter.setdefault(word.text, {})[name] = value
        if scenario is not None and not unread:
            self._require("scenario", scenario, self._scenarios)
        for name in () if unread else params:
            self._require("scalar parameter", name, self._scalars, purpose=" to set")

    def check(self, scenario: st.ScenarioStatement) -> None:
        name, settings, swaps = scenario
        if self._scenarios[name.text] is not scenario:
            raise name.error(f"there is already a scenario {name.text}", "choose another name")
        for word, _ in settings if self._knows_all else ():
            self._require("scalar parameter", word.text, self._scalars, word.place, " to set")
        for word, _, _, _ in swaps if self._knows_all else ():
            self._require("table", word.text, self._tables, word.place)
        words = [each.name for each in settings] + [each.name for each in swaps]
        for count, word in enumerate(words):
            if any(word.text == earlier.text for earlier in words[:count]):
                raise word.error(f"the scenario sets {word.text} twice", "keep one of them")

    def swapped(self, table: st.TableStatement) -> st.TableStatement:
        """The table as the scenario has it. A sheet of that name is looked for in a workbook."""
        scenario = self._scenarios.get(self._scenario) if self._scenario is not None else None
        for name, file, sheet, encoding in scenario.swaps if scenario else ():
            if name.text == table.name.text:
                sheet = sheet or (table.sheet if is_workbook(file.text) else None)
                return table._replace(file=file, sheet=sheet, encoding=encoding or table.encoding)
        return table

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
        "give it text or a number" if takes_text else "give it a number, such as 0.08",
    )
