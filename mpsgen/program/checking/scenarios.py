"""What a deck's scenarios set, and whether the deck has those parameters and tables."""

from collections.abc import Collection, Sequence

from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.program import statements as st
from mpsgen.program.expressions import Node
from mpsgen.program.scope import Scope

_SET_OTHERWISE = {
    "parameter": "{name} has subscripts: set its entries with `change {name}[DOMAIN] = EXPR`"
    '\none entry can also be named in --set or in Python\'s params, as "{name}[KEY]"',
    "variable": "{name} is a variable: give it a value with a change that starts `fix {name}`",
}


def require_name(noun: str, kind: str, name: str, known: Collection[str], place: Place) -> None:
    """Refuse a name that the caller or a scenario gives, as in "the deck has no table T"."""
    if name not in known:
        listed = f"its {kind}s are: {', '.join(known) or 'none'}"
        message = f"the {noun} has no {kind} {name}"
        raise MpsgenError(message, place, did_you_mean(name, known, listed))


def require_scalar(
    noun: str, name: str, scalars: Collection[str], place: Place, kind: str | None
) -> None:
    """Refuse to set any other name. One that the model has, as a `kind`, is no misspelling."""
    if name not in scalars:
        listed = f"its scalar parameters are: {', '.join(scalars) or 'none'}"
        hint = did_you_mean(name, scalars, listed)
        if kind is not None:
            hint = _SET_OTHERWISE[kind].format(name=name) if kind in _SET_OTHERWISE else listed
        raise MpsgenError(f"the {noun} has no scalar parameter {name} to set", place, hint)


class Scenarios:
    def __init__(self, statements: Sequence[st.Statement], knows_all_names: bool = True) -> None:
        self.by_name: dict[str, st.ScenarioStatement] = {}
        self.scalars: list[str] = []
        self.tables: list[str] = []
        self._knows_all = knows_all_names
        for statement in statements:
            match statement:
                case st.ScenarioStatement():
                    self.by_name.setdefault(statement.name.text, statement)
                    self.tables += [
                        each.name.text
                        for each in statement.changes
                        if isinstance(each, st.TableStatement)
                    ]
                case st.ParamStatement() if not statement.domain.bindings:
                    self.scalars.append(statement.name.text)
                case st.TableStatement():
                    self.tables.append(statement.name.text)
                case st.Unreadable():
                    self.scalars.append(statement.name.text)
                    self._knows_all &= not statement.hides_names
        self.values: dict[str, dict[str, Node]] = {}
        """By parameter, and then by scenario."""
        for name, scenario in self.by_name.items():
            for word, value in scenario.settings:
                self.values.setdefault(word.text, {})[name] = value

    def require_table(self, name: st.Word, noun: str) -> None:
        if self._knows_all:
            require_name(noun, "table", name.text, self.tables, name.place)

    def check(self, scenario: st.ScenarioStatement, scope: Scope) -> None:
        name = scenario.name
        if self.by_name[name.text] is not scenario:
            raise name.error(f"there is already a scenario {name.text}", "choose another name")
        parameters = [setting.name for setting in scenario.settings]
        tables = [swap.name for swap in scenario.swaps]
        if self._knows_all:
            for word in parameters:
                kind = scope.kind_of(word.text)
                require_scalar("deck", word.text, self.scalars, word.place, kind)
        for word in tables:
            self.require_table(word, "deck")
        seen = set()
        for word in [*parameters, *tables]:
            if word.text in seen:
                raise word.error(f"the scenario sets {word.text} twice", "keep one of them")
            seen.add(word.text)
