"""Check all of a deck's statements, and give all their errors at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from mpsgen.errors import MpsgenError
from mpsgen.program import statements as st
from mpsgen.program.checking.faults import Faults
from mpsgen.program.checking.literals import Expectation
from mpsgen.program.checking.scenarios import Scenarios
from mpsgen.program.checking.statements import StatementChecker
from mpsgen.program.checking.tables import TableSymbols
from mpsgen.program.guards import guarded
from mpsgen.program.scope import Scope
from mpsgen.program.symbols import Symbol
from mpsgen.tables import Table


class OutsideNames(Protocol):
    """Those of a model that is no deck, and that a deck's statements change."""

    @property
    def declared(self) -> Mapping[str, Symbol]: ...

    def find(self, name: str, row_first: bool) -> Symbol | None: ...


class CheckedStatement(NamedTuple):
    statement: st.Statement
    symbol: Symbol | None
    """What it declares, or what it changes."""
    expectations: list[Expectation]


class CheckedDeck(NamedTuple):
    scope: Scope
    statements: list[CheckedStatement]
    tables: list[TableSymbols]
    scenarios: Scenarios
    texts: frozenset[str]
    """Those that its expressions write in quotes."""
    faults: Faults


def check_deck(
    statements: Sequence[st.Statement],
    tables: Mapping[str, Table | MpsgenError],
    outside: OutsideNames | None = None,
    outside_tables: Sequence[str] = (),
    knows_all_names: bool = True,
) -> CheckedDeck:
    """Checking annotates the statements, so each tree is checked once only.

    `tables` has each table whose header could be read, or the error that reading it gave.
    Unless it `knows_all_names`, an unknown name ends its statement's check, and is no error.
    """
    scope = Scope(each.name for each in statements if isinstance(each, st.Declaring))
    scope.is_complete = knows_all_names
    if outside is not None:
        scope.declared, scope.outside = dict(outside.declared), outside.find
    sources = {statement.name.source for statement in statements}
    most_errors = max((source.most_errors for source in sources), default=0)
    scenarios, faults = Scenarios(statements, knows_all_names), Faults(scope, most_errors)
    scenarios.tables += outside_tables
    checker = StatementChecker(scope, scenarios.values)
    checked, declared_tables = [], []
    for statement in statements:
        if faults.are_too_many:
            break
        with faults.of(statement), guarded(statement.name):
            if isinstance(statement, st.TableStatement):
                if isinstance(table := tables.get(statement.name.text), MpsgenError):
                    raise table
                declared_tables.append(TableSymbols(scope, statement, table))
            elif isinstance(statement, st.ScenarioStatement):
                scenarios.check(statement, scope)
            elif isinstance(statement, st.Swap):
                scenarios.require_table(statement.name, "deck" if outside is None else "model")
                scope.note_use(statement.name, scope.declared.get(statement.name.text))
            symbol = checker.check(statement)
            checked.append(CheckedStatement(statement, symbol, checker.expectations.copy()))
        checker.expectations.clear()
    scope.offers = [table.used_columns() for table in declared_tables]
    for scenario in scenarios.by_name.values():
        parameters = [setting.name for setting in scenario.settings]
        for word in [*parameters, *(swap.name for swap in scenario.swaps)]:
            scope.note_use(word, scope.declared.get(word.text))
    texts = frozenset().union(*(source.texts for source in sources))
    return CheckedDeck(scope, checked, declared_tables, scenarios, texts, faults)
