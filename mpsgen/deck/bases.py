"""A finished `Model` as the base that a deck's statements change."""

from collections.abc import Sequence
from typing import Protocol

from mpsgen.compiler.compilation import Base
from mpsgen.compiler.outside import ModelNames
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.results.compiled import CompiledDeck
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.instance import Instance
from mpsgen.compiler.statements.edits import NewValues
from mpsgen.deck.hints import DECK
from mpsgen.errors import MpsgenError, Place
from mpsgen.limits import Limits
from mpsgen.model import Model
from mpsgen.program import symbols as sym
from mpsgen.program.program import Binding
from mpsgen.program.source import Source, Span


class BaseProgram(Protocol):
    """What a deck of changes needs of the model that it changes, before there is any data."""

    @property
    def file(self) -> str: ...

    @property
    def outside_names(self) -> ModelNames: ...

    @property
    def input_tables(self) -> Sequence[str]:
        """The names of its tables whose files a binding may replace."""

    def as_base(self, binding: Binding) -> Base: ...


def whole_file(file: str) -> Span:
    return Span().within(Source("", file, DECK), 0, 0)


def instance_of(model: Model) -> Instance | None:
    found = model.instance.instance if isinstance(model.instance, CompiledDeck) else model.instance
    return found if isinstance(found, Instance) else None


def is_data(symbol: sym.Symbol) -> bool:
    """Whether it is a set or parameter of the model's own. `x.val` and `pi` are not."""
    is_made_up = isinstance(symbol, sym.Constant | sym.Tabulated) or "." in symbol.name
    return isinstance(symbol, sym.Set | sym.OnDemandSet | sym.Parameter) and not is_made_up


class ModelBase:
    """Its sets and parameters can be read, if it has any. They can no longer be changed."""

    input_tables = ()

    def __init__(self, model: Model, limits: Limits) -> None:
        self._model, self._limits = model, limits
        self.file = model.source or model.name
        data: list[sym.Symbol] = []
        if isinstance(model.instance, CompiledDeck):
            data = [symbol for symbol in model.instance.scope.named().values() if is_data(symbol)]
        elif (instance := instance_of(model)) is not None:
            data = list(filter(is_data, instance.symbols))
        self._data = set(data)
        self.names = self.outside_names = ModelNames.of_model(model, data, whole_file(self.file))
        if isinstance(model.instance, CompiledDeck):
            self.names.declared |= {
                name: symbol
                for name, symbol in model.instance.scope.named().items()
                if symbol in self._data
            }

    def as_base(self, binding: Binding) -> Base:
        for name in binding.params:
            hint = "give the deck or the MathProg model that it came from"
            raise MpsgenError(f"this model has no parameter {name} to set", Place(self.file), hint)
        return self

    def data(self, changes: Sequence[NewValues]) -> Context:
        instance = instance_of(self._model)
        return (
            Context(self._limits, Members(has_dates=True))
            if instance is None
            else instance.new_run()
        )

    def compiled(self, changes: Sequence[NewValues]) -> tuple[Model, Context]:
        for change in changes:
            if change.symbol in self._data:
                message = (
                    f"{change.symbol.name} cannot be changed in a model that is already compiled"
                )
                hint = "give the model's file or its Program, in place of the Model"
                raise MpsgenError(message, change.place, hint)
        return self._model, self.data(changes)
