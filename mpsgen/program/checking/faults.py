"""Gather a model's syntax and name errors, so that one run shows them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy

from mpsgen.errors import MpsgenError, Place
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.checking.calls import unknown_call
from mpsgen.program.functions import AGGREGATES, FUNCTIONS
from mpsgen.program.scope import FollowOnError, Scope
from mpsgen.program.source import MOST_ERRORS


class Faults:
    def __init__(self, scope: Scope, most_errors: int = MOST_ERRORS) -> None:
        self._scope = scope
        self._most_errors = most_errors
        self._errors: dict[Place | None, MpsgenError] = {}

    @contextmanager
    def of(self, statement: st.Statement) -> Iterator[None]:
        """Keep an error in the statement, and any unknown names that it kept the check from."""
        try:
            yield
        except MpsgenError as error:
            for each in [error, *self._unknown_names(statement)]:
                self.add(each)
            self._scope.unchecked.append(statement.name)
            if isinstance(statement, st.Declaring | st.Unreadable):
                self._scope.faulty.add(statement.name.text)
            if isinstance(statement, st.TableStatement) or getattr(statement, "hides_names", False):
                self._scope.is_complete = False

    def add(self, error: MpsgenError) -> None:
        if not isinstance(error, FollowOnError) and not self.are_too_many:
            self._errors.setdefault(error.place, error)

    @property
    def are_too_many(self) -> bool:
        return len(self._errors) > self._most_errors

    @property
    def errors(self) -> list[MpsgenError]:
        errors = list(self._errors.values())
        if self.are_too_many:
            errors[-1] = MpsgenError("there are more errors after these")
        return errors

    def raise_any(self) -> None:
        if self._errors:
            first, *others = map(copy, self.errors)  # each caller gets its own
            first.others = tuple(others)
            raise first

    def _unknown_names(self, statement: st.Statement) -> Iterator[MpsgenError]:
        if isinstance(statement, st.ScenarioStatement):  # its values are checked with each param
            return
        nodes = list(ex.walk(statement))
        domains = (node for node in nodes if isinstance(node, ex.Domain))
        items = (item for domain in domains for each in domain.bindings for item in each.items)
        bound = list(filter(None, map(ex.bare_name, items)))
        if isinstance(statement, st.ReportStatement):
            bound += [column.name.text for column in statement.columns]
        seen, functions = {*bound, statement.name.text}, {"columns", *FUNCTIONS, *AGGREGATES}
        for node in nodes:
            if isinstance(node, ex.Call | ex.Aggregate) and node.function not in functions:
                functions.add(node.function)
                yield unknown_call(self._scope, node, node.function)
            elif isinstance(node, ex.Reference) and node.name not in seen:
                seen.add(node.name)
                try:
                    self._scope.find(st.Word(node.name).at(node), bound, len(node.subscripts))
                except MpsgenError as error:
                    yield error
