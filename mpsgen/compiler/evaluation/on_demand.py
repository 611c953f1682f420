"""Symbols that cost what is used of them: their domains are tested, and never expanded.

Nothing is checked or computed until it is first used, so a fault in an unused entry is no error.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, GrowingArray, Ints, starts_of
from mpsgen.compiler.evaluation import declared_domains
from mpsgen.compiler.evaluation.declared_domains import key_frame
from mpsgen.compiler.evaluation.memo import Key, Memo
from mpsgen.compiler.relational.frame import Asked, Frame
from mpsgen.compiler.relational.index import Matches
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import ParameterValues, SymbolValues, VariableValues
from mpsgen.errors import MpsgenError, Place, more
from mpsgen.model import entry_label
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym
from mpsgen.program.expressions import Node
from mpsgen.program.source import Span

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

Values = NDArray[Any]
Places = Callable[[int], Place]
Fault = tuple[int, str, str | None, Span]
"""Which value or member breaks a rule, a message, a hint, and where the rule is stated."""


def _refuse(fault: Fault | None, place: Places | None = None) -> None:
    if fault is not None:
        at, message, hint, rule = fault
        raise MpsgenError(message, place(at) if place else rule.place, hint)


class OnDemandValues(SymbolValues):
    """`keys` are those that data has given, from their first use on."""

    symbol: sym.OnDemand

    def __init__(self, symbol: sym.OnDemand) -> None:
        super().__init__(symbol)
        self.formula = symbol.formula
        """The symbol's own, unless the caller has set the parameter."""
        self.tests = [*symbol.domain.bindings, *filter(None, [symbol.domain.condition])]
        self.keys = Relation.empty(self.arity)
        self.memo = Memo(self.arity)
        self._unchecked: list[tuple[Any, ...]] = []
        """The arguments for `_take_in`."""

    def forked(self) -> Self:
        fork = super().forked()
        fork.memo, fork._unchecked = self.memo.forked(), list(self._unchecked)
        return fork

    def ready(self, ev: "Evaluator") -> None:
        """Check and take in the data that has arrived since the last use."""
        while self._unchecked:
            data = self._unchecked.pop(0)
            before = dict(vars(self))
            try:
                self._take_in(ev, *data)
            except BaseException:  # the planner may only be trying something out
                vars(self).update(before)
                self._unchecked.insert(0, data)
                raise

    _take_in: Callable[..., None]

    def _take_keys(self, ev: "Evaluator", keys: Relation, place: Places, checked: bool) -> None:
        def fault(message: str, hint: str, bad: Bools) -> MpsgenError:
            return MpsgenError(message + more(int(bad.sum())), place(int(bad.argmax())), hint)

        earlier = self.keys.size
        self.keys = Relation.concatenated([self.keys, keys]) if earlier else keys.forked()
        if checked:
            return
        declared_domains.require(ev, self, self.tests, keys, fault)
        if len(repeats := self.keys.repeats()[0]):
            bad = np.isin(np.arange(earlier, self.keys.size), repeats)
            label = ev.context.label(self.name, keys, int(bad.argmax()))
            raise fault(f"{label} is given twice", "keep one of the two", bad)

    def _require_within(self, ev: "Evaluator", node: ex.Reference, asked: Asked) -> None:
        def reach(names: frozenset[str]) -> Frame | None:
            frame = asked.frame.smallest_with(names)
            return frame if frame.size < asked.frame.size else None

        def fault(message: str, hint: str, bad: Bools) -> MpsgenError:
            return ev.context.fault(node, message, hint, asked.frame, bad)

        tests = self.tests
        if asked.frame.size > 1000:
            tests = declared_domains.unproved(ev, self, node, reach)
        if tests:
            declared_domains.require(ev, self, tests, Relation(asked, asked.frame.size), fault)

    def _made(
        self,
        ev: "Evaluator",
        node: ex.Reference,
        asked: Asked,
        make: Callable[[Frame], None],
    ) -> Ints:
        """Each row's place among the entries that `make` has been given, now or earlier."""

        def compute(keys: Relation) -> None:
            with ev.context.building(self.kind, self.name, self.subscripts):
                make(key_frame(self, keys))

        def circular(key: Key) -> MpsgenError:
            label = entry_label(self.name, map(ev.members.member, key))
            return node.error(f"{label} depends on itself", "give the recursion a base case")

        entries = self.memo.keys.find(asked, asked.frame.size)
        if entries.min(initial=0) < 0:
            rows = np.flatnonzero(entries < 0)
            new = asked.take(rows)
            self._require_within(ev, node, new)
            entries[rows] = self.memo.add(Relation(new, len(rows)), compute, circular)
        return entries

    def _no_data(self, ev: "Evaluator", node: ex.Reference, asked: Asked) -> MpsgenError:
        self._require_within(ev, node, asked)
        label = ev.context.label(self.name, Relation(asked, asked.frame.size), 0)
        hint = f"give it in the data (a data file follows -d), or add a default at {self.place}"
        if not self.arity:
            return node.error(f"{label} has no value", hint)
        bad = np.ones(asked.frame.size, np.bool_)
        return ev.context.fault(node, f"{label} has no value", hint, asked.frame, bad)


class OnDemandParameterValues(OnDemandValues, ParameterValues):
    symbol: sym.OnDemandParameter
    _replacements: tuple[tuple[Relation, Values, Places], ...] = ()

    def __init__(self, symbol: sym.OnDemandParameter) -> None:
        super().__init__(symbol)
        self.symbolic = symbolic = symbol.symbolic
        self.numbers = np.zeros(0)
        self.atoms = np.zeros(0, np.int64) if symbolic else None
        self.memo = Memo(self.arity, guesses=True)
        self._computed = GrowingArray(np.int64 if symbolic else np.float64)
        self._computed.add(np.ones(1, np.int64))  # the guess, before the memo's entries

    def store(self, keys: Relation, values: Values, place: Places, checked: bool = False) -> None:
        """Add data: atoms or numbers. Unless `checked`, it will be checked at its first use."""
        self._unchecked.append((keys, values, place, checked))

    def _take_in(
        self, ev: "Evaluator", keys: Relation, values: Values, place: Places, checked: bool
    ) -> None:
        self._take_keys(ev, keys, place, checked)
        self.numbers = np.concatenate([self.numbers, ev.as_numbers(values)])
        if self.atoms is not None:
            self.atoms = np.concatenate([self.atoms, ev.as_atoms(values)])
        if self.symbol.validate and not checked:
            _refuse(self.symbol.validate(ev, key_frame(self, keys), values), place)

    def replace(self, keys: Relation, values: Values, place: Places) -> None:
        """Give entries new values, once all the data that arrives before its first use is in."""
        self._replacements = (*self._replacements, (keys, values, place))

    def ready(self, ev: "Evaluator") -> None:
        super().ready(ev)
        if self._replacements:
            before = dict(vars(self))
            replacements, self._replacements = self._replacements, ()
            try:
                for keys, values, place in replacements:
                    kept = keys.find(self.keys.columns, self.keys.size) < 0
                    self.keys, self.numbers = self.keys.take(kept), self.numbers[kept]
                    self.atoms = None if self.atoms is None else self.atoms[kept]
                    self._take_in(ev, keys, values, place, False)
            except BaseException:
                vars(self).update(before)
                raise

    def constant_default(self, ev: "Evaluator") -> float | str | None:
        """What every entry of the domain is that the data does not give, if that is one value."""
        self.ready(ev)
        formula = self.formula
        if self.default is None and self.arity and formula is not None and not formula.free:
            with suppress(MpsgenError):
                if not any(
                    getattr(node, "target", None) is self.symbol for node in ex.walk(formula)
                ):
                    value = self._evaluated(ev, formula, Frame())
                    self.default = ev.members.members(value)[0] if self.symbolic else value[0]
        return self.default

    def _evaluated(self, ev: "Evaluator", formula: Node, frame: Frame) -> Values:
        return ev.atoms(formula, frame) if self.symbolic else ev.number(formula, frame)

    def value(self, ev: "Evaluator", node: ex.Reference, asked: Asked) -> Values:
        default, size = self.constant_default(ev), asked.frame.size
        if not self.keys.size:
            return self._unstored(ev, node, asked, default)
        entries = self.keys.find(asked, size)
        values: Values = (self.numbers if self.atoms is None else self.atoms)[entries]
        if entries.min(initial=0) < 0:
            rows = np.flatnonzero(entries < 0)
            values[rows] = self._unstored(ev, node, asked.take(rows), default)
        return values

    def _unstored(
        self, ev: "Evaluator", node: ex.Reference, asked: Asked, default: float | str | None
    ) -> Values:
        def compute(frame: Frame) -> None:
            assert self.formula is not None
            values = self._evaluated(ev, self.formula, frame)
            self.memo.require_no_guess()
            if self.symbol.validate:
                _refuse(self.symbol.validate(ev, frame, values))
                self.memo.require_no_guess()
            self._computed.add(values)

        if default is None:
            if self.formula is None:
                raise self._no_data(ev, node, asked)
            entries = self._made(ev, node, asked, compute)
            return self._computed.array[entries + 1]
        self._require_within(ev, node, asked)
        size = asked.frame.size
        values = np.broadcast_to(
            ev.members.atom(default) if self.symbolic else float(default), size
        )
        if self.symbol.validate:
            some = asked if self.symbol.validates_by_key else asked.take(np.zeros(1, np.intp))
            frame = key_frame(self, Relation(some, some.frame.size))
            _refuse(self.symbol.validate(ev, frame, values[: frame.size]))
        return values


class OnDemandSetValues(OnDemandValues):
    """A set for each key. A plain set has one key, of no subscripts."""

    symbol: sym.OnDemandSet

    def __init__(self, symbol: sym.OnDemandSet) -> None:
        super().__init__(symbol)
        self._columns = [GrowingArray(np.int64) for _ in range(symbol.dimen)]
        self._ends = GrowingArray(np.int64)
        self._ends.add(np.zeros(1, np.int64))
        self._stored_as: Ints = np.zeros(0, np.int64)
        self._computed_as = GrowingArray(np.int64)
        self._all: tuple[int, Relation] | None = None
        self.whole: Relation | None = None
        """A plain set's members, once they have been asked for."""

    def store(
        self,
        keys: Relation,
        owners: Ints,
        members: Relation,
        place: Places,
        key_place: Places | None = None,
    ) -> None:
        """Add data, to be checked at its first use. `owners` ascend, and `place` is by member."""
        self._unchecked.append((keys, owners, members, place, key_place))

    def _take_in(
        self,
        ev: "Evaluator",
        keys: Relation,
        owners: Ints,
        members: Relation,
        place: Places,
        key_place: Places | None,
    ) -> None:
        self._take_keys(ev, keys, key_place or (lambda _: self.place), False)
        self._stored_as = np.append(self._stored_as, self._keep(keys.size, owners, members))
        if self.symbol.validate:
            _refuse(self.symbol.validate(ev, key_frame(self, keys), owners, members), place)

    def forked(self) -> Self:
        fork = super().forked()
        fork._columns, fork._all = [column.forked() for column in self._columns], None
        return fork

    def _keep(self, count: int, owners: Ints, members: Relation) -> Ints:
        """Append some sets, and return their numbers."""
        first = len(self._ends) - 1
        ends = starts_of(np.bincount(owners, minlength=count))[1:]
        self._ends.add(ends + len(self._columns[0]))
        for held, column in zip(self._columns, members.columns, strict=True):
            held.add(column)
        return first + np.arange(count)

    def numbered(
        self,
        ev: "Evaluator",
        node: ex.Reference,
        asked: Asked,
        evaluate: Callable[[Node, Frame], Relation],
    ) -> Ints:
        """The number of each row's set. `evaluate` gives a formula's members, led by their rows."""

        def compute(frame: Frame) -> None:
            assert self.formula is not None
            owners, *columns = evaluate(self.formula, frame).columns
            if self.symbol.validate:
                _refuse(self.symbol.validate(ev, frame, owners, Relation(columns)))
            self._computed_as.add(self._keep(frame.size, owners, Relation(columns)))

        self.ready(ev)
        entries = self.keys.find(asked, asked.frame.size)
        numbers = self._stored_as[entries] if self.keys.size else entries
        if entries.min(initial=0) < 0:
            rows = np.flatnonzero(entries < 0)
            if self.formula is None:
                raise self._no_data(ev, node, asked.take(rows))
            made = self._made(ev, node, asked.take(rows), compute)
            numbers[rows] = self._computed_as.array[made]
        return numbers

    def members_of(self, number: int) -> Relation:
        first, end = self._ends.array[number : number + 2]
        return Relation([column[first:end] for column in self.member_columns])

    def places(self, numbers: Ints) -> Matches:
        """Where the members of some sets are, in `member_columns`."""
        firsts = self._ends.array[numbers]
        return Matches(firsts, self._ends.array[numbers + 1] - firsts, None)

    @property
    def member_columns(self) -> Sequence[Ints]:
        return [column.array for column in self._columns]

    def all_members(self) -> Relation:
        """Those of every set so far, led by the set's number."""
        if self._all is None or self._all[0] != len(self._ends):
            numbers = np.repeat(np.arange(len(self._ends) - 1), np.diff(self._ends.array))
            self._all = len(self._ends), Relation([numbers, *self.member_columns])
        return self._all[1]


class OnDemandVariableValues(OnDemandValues, VariableValues):
    """An entry is numbered when a term first names it. `keys` are set when the model is built."""

    symbol: sym.OnDemandVariable

    def __init__(self, symbol: sym.OnDemandVariable) -> None:
        super().__init__(symbol)
        self.integer = symbol.integer
        self.numbers = GrowingArray(np.int64)
        """The number that terms know each of `memo.keys` by."""

    def numbered(self, ev: "Evaluator", node: ex.Reference, asked: Asked) -> Ints:
        def number(frame: Frame) -> None:
            first = ev.context.entries_in_use
            ev.context.entries_in_use += frame.size
            ev.context.require_room(node, ev.context.entries_in_use)
            self.numbers.add(np.arange(first, first + frame.size))

        entries = self._made(ev, node, asked, number)
        return self.numbers.array[entries]

    def forget(self) -> None:
        """Let go of the numbers, once the terms have their columns."""
        self.memo, self.numbers = Memo(self.arity), GrowingArray(np.int64)
