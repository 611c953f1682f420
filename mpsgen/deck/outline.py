"""What a deck holds, as far as parsing shows; and its statements in one scenario."""

from collections.abc import Collection, Sequence

from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.checking.scenarios import Scenarios

SETTING = "<setting>"
"""The file of a `change` that stands for `--set` on one entry."""


class Outline:
    def __init__(self, parsed: Sequence[Sequence[st.Statement]]) -> None:
        """`parsed` has the deck's own statements, and then those of each text that is added."""
        statements = [statement for part in parsed for statement in part]
        self._own_swaps = _swaps_among(parsed[0])
        self.added_swaps = _swaps_among(statements[len(parsed[0]) :])
        self.is_whole = st.is_whole(statements)
        self.scenarios = Scenarios(statements)
        self._tables = [each for each in statements if isinstance(each, st.TableStatement)]

    def _changes(self, scenario: str | None) -> Sequence[st.Statement]:
        found = self.scenarios.by_name.get(scenario or "")
        return found.changes if found else ()

    def has_changes(self, scenario: str | None) -> bool:
        return bool(self._changes(scenario))

    def tables(self, scenario: str | None) -> list[st.TableStatement]:
        added = [each for each in self._changes(scenario) if isinstance(each, st.TableStatement)]
        return [*self._tables, *added]

    def swaps(self, scenario: str | None) -> list[st.Swap]:
        """In the order in which they apply."""
        found = self.scenarios.by_name.get(scenario or "")
        of_scenario = [*found.swaps, *_swaps_among(found.changes)] if found else []
        return [*self._own_swaps, *of_scenario, *self.added_swaps]

    @property
    def all_swaps(self) -> list[st.Swap]:
        return [swap for name in [None, *self.scenarios.by_name] for swap in self.swaps(name)]


def _swaps_among(statements: Sequence[st.Statement]) -> list[st.Swap]:
    return [each for each in statements if isinstance(each, st.Swap)]


def chosen_statements(
    parsed: list[list[st.Statement]],
    scenario: str | None,
    is_based: bool,
    set_names: Collection[str],
) -> tuple[list[st.Statement], int, tuple[str, ...]]:
    """All the statements to check, where the caller's begin, and the text of each change.

    `parsed` has the deck's own, and then those of each text that the caller adds. A scenario's
    changes follow the text that it stands in. Its settings give way to the caller's, `set_names`.
    """
    scalars = Scenarios([statement for part in parsed for statement in part]).scalars
    statements: list[st.Statement] = []
    changes: list[st.Statement] = []
    first_added = 0
    for number, part in enumerate(parsed):
        if part and part[0].name.source.file == SETTING:
            at = _place_of_setting(part[0], statements, first_added)
            changes.insert(len(changes) - _listed_count(statements[at:]), part[0])
            statements.insert(at, part[0])
            continue
        added: list[st.Statement] = []
        for statement in part:
            if isinstance(statement, st.ScenarioStatement):
                outside = [s for s in statement.settings if is_based and s.name.text not in scalars]
                if statement.name.text == scenario:
                    added += [_as_change(s) for s in outside if s.name.text not in set_names]
                    added += statement.changes
                settings = [setting for setting in statement.settings if setting not in outside]
                statement = statement._replace(settings=settings)
            elif number:
                changes.append(statement)
            statements.append(statement)
        statements += added
        changes += added
        first_added = first_added if number else len(statements)
    return statements, first_added, tuple(filter(None, map(_text_of, changes)))


def _place_of_setting(setting: st.Statement, statements: list[st.Statement], start: int) -> int:
    """Before the caller's changes of data, as a scalar's is, but after its own declaration."""
    for at, statement in enumerate(statements):
        if isinstance(statement, st.ParamStatement) and statement.name.text == setting.name.text:
            start = max(start, at)
    for at, statement in enumerate(statements[start:], start):
        is_change = isinstance(statement, st.EditStatement) and statement.keyword.text == "change"
        if is_change and statement.name.source.file != SETTING:
            return at
    return len(statements)


def _listed_count(statements: list[st.Statement]) -> int:
    return sum(not isinstance(each, st.ScenarioStatement) for each in statements)


def _as_change(setting: st.Setting) -> st.Statement:
    """`rate = 2` in a scenario, where the parameter is one of another kind of model."""
    keyword, domain = st.Word("change").at(setting.name), ex.Domain([]).at(setting.name)
    return st.EditStatement(setting.name, keyword, domain, [], setting.value)


def _text_of(statement: st.Statement) -> str:
    """Reports and checks leave the model as it is."""
    if isinstance(statement, st.ReportStatement | st.CheckStatement | st.Unreadable):
        return ""
    source = statement.name.source
    start = max((s for s in source.statements if s <= statement.name.start), default=0)
    if isinstance(statement, st.EditStatement) and statement.keyword.start == statement.name.start:
        assert statement.value is not None
        return f"change {statement.name.text} = {statement.value.quoted}"
    return " ".join(source.text[start : source.statements[start]].split())
