"""Build and check all of a model's statements, and give all their errors at once."""

from typing import NamedTuple

from mpsgen.errors import MpsgenError
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.declarations import Constraint, Names
from mpsgen.mathprog.parser import Branch, extent, name_token, parse
from mpsgen.mathprog.statement_builder import StatementBuilder, declared_words
from mpsgen.program.checking.faults import Faults
from mpsgen.program.source import Source, Span
from mpsgen.program.statements import Unreadable
from mpsgen.program.symbols import OnDemandParameter, OnDemandVariable

Suffixed = dict[tuple[OnDemandVariable | Constraint, str], OnDemandParameter]


class Part(NamedTuple):
    """What stands on one side of `solve`."""

    statements: list[st.Statement]
    suffixed: Suffixed


class CheckedModel(NamedTuple):
    names: Names
    source: Source
    above: Part
    below: Part
    data_start: int | None
    faults: Faults


def check_model(source: Source, depth_limit: int) -> CheckedModel:
    parsed, words, data_start = parse(source)
    branches = [each for each in parsed if not isinstance(each, Unreadable)]
    names = Names(words, declared_words(source, branches))
    faults = Faults(names, source.most_errors)
    if not parsed:
        hint = "name the model first, and each data file after --data"
        faults.add(source.error(data_start or 0, "the file has no model section", hint))
    above, below = Part([], names.suffixed), Part([], {})
    for each in parsed:
        if isinstance(each, Unreadable):
            faults.add(each.error)
            names.faulty.add(each.name.text)
            names.unchecked.append(each.name)
            names.is_complete &= not each.hides_names
        is_solve = (each.name.text if isinstance(each, Unreadable) else each.data) == "solve"
        if is_solve and not names.solved:
            names.pass_solve()
            below = Part([], names.suffixed)
        elif not isinstance(each, Unreadable):
            part = below if names.solved else above
            part.statements.extend(_built(source, names, each, depth_limit, faults))
    return CheckedModel(names, source, above, below, data_start, faults)


def _built(
    source: Source, names: Names, branch: Branch, depth_limit: int, faults: Faults
) -> list[st.Statement]:
    """The statement, or none if it has an error. Uses of a faulty name are no further errors."""
    name = str(name_token(branch))
    is_new = name not in names.declared
    try:
        return [StatementBuilder(source, names, depth_limit).statement(branch)]
    except MpsgenError as error:
        faults.add(error)
        names.unchecked.append(Span().within(source, *extent(name_token(branch))))
        if is_new:
            names.declared.pop(name, None)
            names.faulty.add(name)
        return []
