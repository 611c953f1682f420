"""Calls of `abs`, `min`, `max` and `piecewise` on variables, and products of variables.

Each call stands in linear expressions like a variable, as an entry from `FIRST_CALL` on. What rows
it needs depends on all its uses, so `reformulation` makes them after the last statement.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import runs_of, starts_of
from mpsgen.compiler.relational.curves import Curves
from mpsgen.compiler.relational.linear import FIRST_CALL, Linear, PackedLinear
from mpsgen.compiler.relational.relation import Relation
from mpsgen.model.families import HELPER_MARK
from mpsgen.program.expressions import Node

TOLERANCE = 1e-9
SOLVED_TOLERANCE = 1e-5
"""How far data, and a solver's rounded value, may lie beyond a curve's end."""


class Subject(NamedTuple):
    """What is being built, such as a row, for the errors that arise inside it."""

    kind: str
    name: str
    subscripts: tuple[str, ...]


class Site(NamedTuple):
    """A place in the text where a function is applied to variables."""

    node: Node
    function: str
    subject: Subject
    family: str
    subscripts: tuple[str, ...]


class Applied(NamedTuple):
    """A function, and for each argument the call that it belongs to, in rising order.

    `abs(e)` has the arguments `e` and `-e`, and `min` has its arguments negated, so that each of
    the three is `sign` times the greatest.
    """

    function: str
    owners: Ints
    curves: Curves | None = None

    @property
    def sign(self) -> int:
        return -1 if self.function == "min" else 1

    @property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    def to(self, arguments: Floats, tolerance: float = SOLVED_TOLERANCE) -> Floats:
        """NaN beyond a curve's ends."""
        if self.curves is not None:
            inside = self.curves.covers(arguments, tolerance)
            return np.where(inside, self.curves.at(np.clip(arguments, *self.curves.ends)), np.nan)
        operation = np.multiply if self.function == "product" else np.maximum
        values: Floats = self.sign * operation.reduceat(arguments, self.starts) + 0.0
        return values


class Calls(NamedTuple):
    """Some calls made at one site."""

    site: Site
    numbers: Ints
    keys: Relation
    applied: Applied
    arguments: PackedLinear

    @classmethod
    def joined(cls, parts: "Sequence[Calls]") -> "Calls":
        if len(parts) == 1:
            return parts[0]
        site, firsts = parts[0].site, starts_of(np.array([len(part.numbers) for part in parts]))
        owners = [part.applied.owners + at for part, at in zip(parts, firsts, strict=False)]
        curves = [part.applied.curves for part in parts if part.applied.curves]
        columns = zip(*(part.keys.columns for part in parts), strict=True)
        return cls(
            site,
            np.concatenate([part.numbers for part in parts]),
            Relation([np.concatenate(column) for column in columns], int(firsts[-1])),
            Applied(
                site.function,
                np.concatenate(owners),
                Curves.joined(curves, firsts) if curves else None,
            ),
            PackedLinear(Linear.stacked([part.arguments.whole() for part in parts])),
        )

    @property
    def entries(self) -> Ints:
        return FIRST_CALL + self.numbers

    def take(self, chosen: Ints) -> "Calls":
        """`chosen` rises."""
        if len(chosen) == self.keys.size:
            return self
        function, owners, curves = self.applied
        arguments, owners = runs_of(owners, chosen)
        return Calls(
            self.site,
            self.numbers[chosen],
            Relation([column[chosen] for column in self.keys.columns], len(chosen)),
            Applied(function, owners, curves and curves.take(chosen)),
            PackedLinear(self.arguments.take(arguments)),
        )

    def among(self, marked: Bools) -> "Calls":
        """Those whose numbers are marked."""
        return self.take(np.flatnonzero(marked[self.numbers]))


class CallLog:
    """Every call so far. A call's arguments hold only calls from earlier batches."""

    def __init__(self) -> None:
        self.batches: list[Calls] = []
        self.count = 0
        self._sites: dict[Node, Site] = {}
        self._names: Counter[str] = Counter()

    def site(self, node: Node, function: str, subject: Subject, names: tuple[str, ...]) -> Site:
        if node not in self._sites:
            stem = f"{subject.name}{HELPER_MARK}{function}"
            self._names[stem] += 1
            family = stem if self._names[stem] == 1 else f"{stem}{self._names[stem]}"
            self._sites[node] = Site(node, function, subject, family, names)
        return self._sites[node]

    def record(self, site: Site, keys: Relation, applied: Applied, arguments: PackedLinear) -> Ints:
        """Returns the entries that stand for the calls."""
        numbers = np.arange(self.count, self.count + keys.size)
        self.count += keys.size
        self.batches.append(Calls(site, numbers, keys, applied, arguments))
        return FIRST_CALL + numbers
