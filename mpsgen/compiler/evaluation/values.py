"""What a model's names stand for."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.relational.linear import Linear, PackedLinear
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.calls import Subject
from mpsgen.errors import Place
from mpsgen.program.expressions import Node
from mpsgen.program.statements import Pattern


class Declaration:
    """A set or table. Every other declaration is also a set: that of its keys."""

    kind = "set"
    keys: Relation
    """Like all data, this is absent until the statement is evaluated."""
    stands_for = ""
    """For helper rows and columns, the function that they state."""
    is_recursive = False
    sets: tuple[Node | None, ...] = ()
    """For each subscript, the one set that it runs over, if there is such a set."""

    def __init__(
        self, name: str, place: Place, subscripts: tuple[str, ...], labels: tuple[str, ...]
    ) -> None:
        self.name = name
        self.place = place
        self.subscripts = subscripts
        self.labels = labels
        """For each subscript, the table key that it runs over, if any."""
        self.arity = len(labels)
        self.default: float | str | None = None

    @property
    def members(self) -> Relation:
        """What the name means after `in`."""
        return self.keys


class Column(NamedTuple):
    """One position of a declaration's `keys`, `members` or `values`, which may not exist yet."""

    declaration: Declaration
    part: str
    position: int


class Parameter(Declaration):
    kind = "parameter"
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


class Variable(Declaration):
    kind = "variable"
    first: int
    """The number of its first entry, counting every variable's entries through the deck."""
    lower: Floats
    upper: Floats
    integer = False
    semicontinuous = False
    pattern: Pattern | None = None
    presets: Floats | None = None
    """NaN for an entry that is a column; None if all are."""
    preset_by: tuple[tuple[Place, Ints], ...] = ()
    first_use: Place | None = None

    @property
    def is_column(self) -> Bools:
        return np.ones(self.keys.size, np.bool_) if self.presets is None else np.isnan(self.presets)

    def columns(self) -> Relation:
        return _kept(self.keys, self.is_column)


class Let(Declaration):
    kind = "let"
    body: Node
    expressions: PackedLinear | None = None
    """None where some entry cannot be evaluated, so that each use evaluates what it needs."""
    recurrence: Callable[..., Linear] | None = None
    """If it is recursive, what gives its entries in place of `expressions`."""


class Objective(Declaration):
    kind = "objective"
    maximize: bool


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


class Rows(Declaration):
    kind = "row"
    first: int
    """The number of its first entry, counting every row's entries through the deck."""
    lower: Floats
    upper: Floats
    allowance: Floats | float = 1e-9
    """How far rounding in its constants may have moved the limits."""
    pattern: Pattern | None = None
    unlimited: Linear | None = None
    """The terms of entries with no finite limit, which the model leaves out."""
    is_kept: Bools
    switches: Switches | None = None
    written: Written | None = None
    is_split: bool = False
    """Its last subscript tells the lower side of a written row from the upper."""

    def kept(self) -> Relation:
        return _kept(self.keys, self.is_kept)


def spare_name(name: str, taken: tuple[str, ...]) -> str:
    return spare_name(f"{name}_", taken) if name in taken else name


def _kept(keys: Relation, kept: Bools) -> Relation:
    if np.count_nonzero(kept) == len(kept):  # quicker than all() on thousands of single rows
        return keys
    return Relation([column[kept] for column in keys.columns], int(kept.sum()))
