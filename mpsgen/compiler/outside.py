"""The names of a finished model, for deck statements that change it or read it."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from mpsgen.arrays import decoded
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ObjectiveValues, RowValues, VariableValues
from mpsgen.errors import Place
from mpsgen.model import Axis, Family, Model, objectives_of
from mpsgen.naming import families_of
from mpsgen.program import symbols as sym
from mpsgen.program.source import Span


class ModelNames:
    """Its families are variables and rows. A name in a file that is in no family stands alone."""

    def __init__(self, data: Iterable[sym.Symbol], whole: Span) -> None:
        """`data` are its sets and parameters, if it has any."""
        self.declared: dict[str, sym.Symbol] = {symbol.name: symbol for symbol in data}
        self._whole = whole
        self._rows: dict[str, sym.Symbol] = {}
        self._columns: dict[str, sym.Symbol] = {}
        self._model: Model | None = None

    @classmethod
    def of_model(cls, model: Model, data: Iterable[sym.Symbol], whole: Span) -> "ModelNames":
        names = cls(data, whole)
        names._model = model
        for objective in objectives_of(model):
            names.add(sym.Objective, objective.name)
        rows, columns = families_of(model)
        for kind, families in [(sym.Variable, columns), (sym.Row, rows)]:
            for family in families:
                subscripts = tuple(subscript.name for subscript in family.subscripts)
                labels = tuple(subscript.label for subscript in family.subscripts)
                if not family.helper:
                    names.add(kind, family.name, subscripts, labels, family.place)
        return names

    def add(
        self,
        kind: type[sym.Symbol],
        name: str,
        subscripts: tuple[str, ...] = (),
        labels: tuple[str, ...] = (),
        place: Place | None = None,
    ) -> sym.Symbol:
        symbol = self._made(kind, name, subscripts, labels, place)
        if kind is not sym.Objective:
            symbol = (self._rows if kind is sym.Row else self._columns).setdefault(name, symbol)
        self.declared.setdefault(name, symbol)
        return symbol

    def _made(
        self,
        kind: type[sym.Symbol],
        name: str,
        subscripts: tuple[str, ...] = (),
        labels: tuple[str, ...] = (),
        place: Place | None = None,
    ) -> sym.Symbol:
        symbol = kind(name, self._whole, subscripts, labels)
        symbol.place = place or Place(self._whole.source.file)
        return symbol

    def find(self, name: str, row_first: bool) -> sym.Symbol | None:
        kinds: list[tuple[type[sym.Symbol], dict[str, sym.Symbol]]] = [
            (sym.Variable, self._columns),
            (sym.Row, self._rows),
        ]
        for kind, known in kinds[::-1] if row_first else kinds:
            if name not in known and self._position(kind, name) is not None:
                known.setdefault(name, self._made(kind, name))
            if name in known:
                return known[name]
        return None

    @cached_property
    def _positions(self) -> Mapping[type[sym.Symbol], Mapping[str, int]]:
        if self._model is None:
            return {}
        return {sym.Variable: _by_name(self._model.columns), sym.Row: _by_name(self._model.rows)}

    def _position(self, kind: type[sym.Symbol], name: str) -> int | None:
        return self._positions.get(kind, {}).get(name)

    def declare_values(self, context: Context, model: Model) -> None:
        """Give each variable and row that has been named its entries in this model."""
        row_families, column_families = families_of(model)
        for symbol in self.declared.values():
            if isinstance(symbol, sym.Objective):
                context.declare(ObjectiveValues(symbol))
        for known, families in [(self._columns, column_families), (self._rows, row_families)]:
            by_name = {family.name: family for family in reversed(families)}
            for name, symbol in list(known.items()):
                if symbol not in context.values and symbol not in context.values.finished:
                    self._declare(context, model, symbol, by_name.get(name))

    def _declare(
        self, context: Context, model: Model, symbol: sym.Symbol, family: Family | None
    ) -> None:
        values = VariableValues(symbol) if isinstance(symbol, sym.Variable) else RowValues(symbol)
        values.first = 0
        if family is None:
            position = self._position(type(symbol), symbol.name)
            values.outside = np.array([] if position is None else [position], np.int64)
            values.keys = Relation([values.outside[:0]] * symbol.arity, len(values.outside))
        else:
            family = family.with_presets or family
            columns = [
                np.array([context.members.atom(member) for member in each.members], np.int64)[
                    each.codes
                ]
                for each in family.subscripts
            ]
            values.keys, values.outside = Relation(columns, len(family)), family.indices
        if isinstance(values, VariableValues):  # these go by the entries' numbers
            values.lower, values.upper = model.column_lower, model.column_upper
            values.integer, values.semicontinuous = model.integer, model.semicontinuous
            if family is not None and family.preset_values is not None:
                values.presets = np.where(family.indices < 0, family.preset_values, np.nan)
        context.declare(values)


def _by_name(axis: Axis) -> dict[str, int]:
    positions: dict[str, int] = {}
    for names in (axis.given, axis.original):
        if names is not None:
            positions.update(zip(decoded(names), range(len(axis)), strict=True))
    return positions
