"""What each of a model's symbols holds in one run."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from mpsgen.arrays import Bools, Floats, GrowingArray, Ints
from mpsgen.compiler.relational.linear import Linear, PackedLinear
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.calls import Subject
from mpsgen.errors import Place
from mpsgen.model import Axis, Within
from mpsgen.program.expressions import Node
from mpsgen.program.functions import CONSTANTS
from mpsgen.program.statements import Pattern
from mpsgen.program.symbols import Constant, Let, Symbol, Tabulated


class SymbolValues:
    """Those of a set or table. Every other symbol is also a set: that of its keys."""

    keys: Relation
    """Like all data, this is absent until the statement is evaluated."""
    stands_for = ""
    """For helper rows and columns, the function that they state."""

    first: int
    """For a variable or row, the number of its first entry among those of all of them."""
    outside: Ints | None = None
    """Each entry's number instead, for a family of a model that a deck changes."""

    def __init__(self, symbol: Symbol) -> None:
        self.symbol = symbol
        self.kind, self.name, self.place = symbol.kind, symbol.name, symbol.place
        self.subscripts, self.labels, self.arity = symbol.subscripts, symbol.labels, symbol.arity
        self.default = symbol.default

    def forked(self) -> Self:
        """A copy for another run. It shares the arrays, and no index or other cache."""
        fork = copy(self)
        for name, part in vars(self).items():
            if isinstance(part, Relation | GrowingArray):
                setattr(fork, name, part.forked())
        return fork

    def numbered_entries(self, entries: Ints) -> Ints:
        """The numbers by which terms know these entries of a variable or row."""
        if self.outside is not None:
            return self.outside[entries]
        return entries + self.first if self.first else entries

    def constant_default(self, ev: Any) -> float | str | None:
        """What every entry is that is not stored, if that is one known value."""
        return None if self.symbol.is_recursive else self.default

    @property
    def members(self) -> Relation:
        """What the name means after `in`."""
        return self.keys


class ParameterValues(SymbolValues):
    numbers: Floats
    """NaN for a blank, and for text that does not read as a number."""
    atoms: Ints | None = None
    """The values as members; None unless some are text."""
    blank: Bools | None = None
    """A table's empty cells; None if there are none."""
    unknown: Bools | None = None
    """While a recursion is being worked out, the entries that are still to come."""
    cell_place: Callable[[int], Place] | None = None

    def __getstate__(self) -> dict[str, object]:
        """A pickled model leaves its table files behind; only errors would point into them."""
        return {**vars(self), "cell_place": None}

    @cached_property
    def members(self) -> Relation:
        return self.keys if self.blank is None else self.keys.take(~self.blank)

    @cached_property
    def values(self) -> Relation:
        """Its text values, to hold a literal against."""
        return Relation.empty(1) if self.atoms is None else Relation([self.atoms])


class VariableValues(SymbolValues):
    lower: Floats
    upper: Floats
    integer: Bools | bool = False
    semicontinuous: Bools | bool = False
    axis: Axis | None = None
    """For the one that holds all the columns of a model that a deck changes, their names."""
    pattern: Pattern | None = None
    presets: Floats | None = None
    """NaN for an entry that is a column; None if all are."""
    preset_by: tuple[tuple[Place, Ints], ...] = ()

    @property
    def is_column(self) -> Bools:
        return np.ones(self.keys.size, np.bool_) if self.presets is None else np.isnan(self.presets)

    def columns(self) -> Relation:
        return _kept(self.keys, self.is_column)


class LetValues(SymbolValues):
    symbol: Let
    expressions: PackedLinear | None = None
    """None where some entry cannot be evaluated, so that each use evaluates what it needs."""
    recurrence: Callable[..., Linear] | None = None
    """If it is recursive, what gives its entries in place of `expressions`."""


class ObjectiveValues(SymbolValues):
    maximize: bool
    within = Within()
    is_ranked = True


ALWAYS = -1


class Switches(NamedTuple):
    """What turns each of some one-sided rows on."""

    node: Node
    codes: Ints
    """Twice a binary's entry, plus the value that it must have; or `ALWAYS`."""
    subject: Subject


class Written(NamedTuple):
    """Rows as they were written, for reports, where the model splits them or adds a switch."""

    middle: Linear
    sides: Linear
    """Each row's sides in turn, with the limits below."""
    lower: Floats
    upper: Floats


class RowValues(SymbolValues):
    lower: Floats
    upper: Floats
    tolerance: Floats | float = 1e-9
    """How far rounding in its constants may have moved the limits."""
    pattern: Pattern | None = None
    unlimited: Linear | None = None
    """The terms of entries with no finite limit, which the model leaves out."""
    is_kept: Bools
    switches: Switches | None = None
    written: Written | None = None
    positions: Sequence[int] = ()
    """In MathProg, each entry's row of the model, or -1 for the objective."""
    is_split: bool = False
    """Its last subscript tells the lower side of a written row from the upper."""

    def kept(self) -> Relation:
        return _kept(self.keys, self.is_kept)


class ValuesBySymbol(dict[Symbol, SymbolValues]):
    """Those of one run. It takes its own copy of a finished run's when it first needs them."""

    def __init__(self, finished: Mapping[Symbol, SymbolValues] | None = None) -> None:
        self.finished = finished or {}

    def has(self, symbol: Symbol) -> bool:
        """Whether it has values, or they can be made on the spot."""
        return symbol in self or symbol in self.finished or isinstance(symbol, Constant | Tabulated)

    def __missing__(self, symbol: Symbol) -> SymbolValues:
        if isinstance(symbol, Constant):
            constant = self[symbol] = ParameterValues(symbol)
            constant.keys, constant.numbers = Relation([], 1), np.array([CONSTANTS[symbol.name]])
        else:
            self[symbol] = self.finished[symbol].forked()
        return self[symbol]


def spare_name(name: str, taken: tuple[str, ...]) -> str:
    return spare_name(f"{name}_", taken) if name in taken else name


def _kept(keys: Relation, kept: Bools) -> Relation:
    if np.count_nonzero(kept) == len(kept):  # quicker than all() on thousands of single rows
        return keys
    return Relation([column[kept] for column in keys.columns], int(kept.sum()))
