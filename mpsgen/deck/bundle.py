"""A deck with all its data, ready to be sent to another process or machine."""

from collections.abc import Mapping
from typing import NamedTuple

from mpsgen.compiler.compilation import compile_inputs
from mpsgen.compiler.inputs import Inputs, PathLike
from mpsgen.compiler.statements.settings import scenarios_of
from mpsgen.deck.parser import parse
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model
from mpsgen.program import statements as st


class Bundle(NamedTuple):
    inputs: Inputs
    scenarios: tuple[str, ...]

    @classmethod
    def gather(
        cls,
        path: PathLike,
        *,
        data: PathLike | None = None,
        tables: Mapping[str, object] | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Bundle":
        inputs = Inputs(path, parse, data, tables, limits)
        statements = inputs.statements()
        if not st.is_whole(statements):
            compile_inputs(inputs, None, {})  # which reports every error
        inputs.hold_files(statements)
        return cls(inputs, tuple(scenarios_of(statements)))

    def compile(
        self, scenario: str | None = None, params: Mapping[str, object] | None = None
    ) -> Model:
        return compile_inputs(self.inputs, scenario, params or {})
