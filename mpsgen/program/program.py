"""`Program`: a model's text, parsed and checked, to be bound to data any number of times."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mpsgen.arguments import checked
from mpsgen.errors import Place
from mpsgen.files import keeping_inputs
from mpsgen.model import Model, ranked_as
from mpsgen.program.change_texts import Changes, listed, split_settings
from mpsgen.program.scope import Scope
from mpsgen.program.source import Source
from mpsgen.program.symbols import Symbol

PathLike = str | os.PathLike[str]
NAME = re.compile(r"[\w\u0300-\u036f\u0900-\u0eff]+")


class Name(NamedTuple):
    """One name in a model's text."""

    text: str
    place: Place
    kind: str
    """`set`, `parameter`, `variable`, `let`, `objective`, `row`, `constraint` or `index`."""
    definition: Place


class Binding(NamedTuple):
    """The arguments of `bind`."""

    scenario: str | None = None
    params: Mapping[str, object] = {}
    tables: Mapping[str, object] = {}
    data: PathLike | Sequence[PathLike] | None = None
    changes: tuple[PathLike, ...] = ()
    entries: tuple[str, ...] = ()
    """A `change` for each of `params` that names one entry."""


class Program(ABC):
    """A deck or a MathProg model, parsed and checked, with no data yet. `prepare` makes one.

    It never changes, and threads may share it. It pickles, with the contents of its data files.
    """

    file: str
    """Where its text came from."""

    @checked
    @keeping_inputs
    def bind(
        self,
        *,
        scenario: str | None = None,
        params: Mapping[str, object] | None = None,
        tables: Mapping[str, object] | None = None,
        data: PathLike | Sequence[PathLike] | None = None,
        changes: Changes = None,
        objective: str | Sequence[str] | None = None,
    ) -> Model:
        """Compile it with this data. The arguments are those of `compile` and `load`.

        A data file is read again only if it has changed, and a data frame each time.
        """
        scalars, entries = split_settings(params or {})
        binding = Binding(scenario, scalars, tables or {}, data, listed(changes), tuple(entries))
        model = self._bind(binding)
        return ranked_as(model, objective) if objective else model

    @property
    def scenarios(self) -> tuple[str, ...]:
        """The names of its scenarios."""
        return ()

    def _settings_of(self, scenario: str) -> list[str]:
        """The parameters and the tables' files that a scenario sets, as they are written."""
        return []

    @property
    def names(self) -> list[Name]:
        """Each name in its text, with where it stands and where it is defined."""
        return [
            Name(text, source.place(start), symbol.kind, symbol.place)
            for source, start, text, symbol in written_names(self._scope())
        ]

    @abstractmethod
    def _data_files(self) -> dict[str, bytes]:
        """The contents that go with it to another process, by path."""

    @abstractmethod
    def _bind(self, binding: Binding) -> Model: ...

    @abstractmethod
    def _scope(self) -> Scope:
        """Its names, as far as they are known without data. Raises every error in the text."""

    def __repr__(self) -> str:
        return f"<Program {self.file}>"


def written_names(scope: Scope) -> list[tuple[Source, int, str, Symbol]]:
    """In order. A name that checking made up stands at another's place, and is left out."""
    return [
        (source, start, name[0], symbol)
        for (source, start), symbol in sorted(
            scope.uses.items(), key=lambda use: (use[0][0].file, use[0][1])
        )
        if (name := NAME.match(source.text, start)) and not symbol.name.startswith("#")
    ]


def check_ahead(program: Program) -> Program:
    """Raise every error that can be known without data."""
    program._scope()
    return program
