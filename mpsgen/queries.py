"""Reading a model after it is compiled: its sets, parameters and lets, and any expression."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.linear_forms import linear
from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import FIRST_CALL, Terms, keyed_terms, merged_terms, sums_by
from mpsgen.compiler.results.compiled import CompiledDeck
from mpsgen.compiler.run.values import ParameterValues, VariableValues
from mpsgen.compiler.statements.edits import chosen_entries
from mpsgen.compiler.statements.heading import coded
from mpsgen.deck.bases import ModelBase, is_data
from mpsgen.deck.hints import DECK
from mpsgen.deck.parser import parse_expression, parse_selection
from mpsgen.deck.program import DeckProgram
from mpsgen.errors import MpsgenError, with_article
from mpsgen.limits import DEFAULT_LIMITS
from mpsgen.model import Cells, Listing, Member, Model, Results, Subscript
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program import symbols as sym
from mpsgen.program.change_texts import entry_text, literal
from mpsgen.program.checking.checker import CONSTANT, SOLVED, Checker
from mpsgen.program.checking.literals import Expectation
from mpsgen.program.checking.statements import StatementChecker
from mpsgen.program.guards import guarded
from mpsgen.program.source import Source


class Input(NamedTuple):
    """A number or a column of numbers that a model is given, and does not work out."""

    name: str
    arity: int
    default: float | None = None
    """A deck's, which stands for entries that cannot be listed."""

    def scaled_by(self, factor: float, *, but: float | None = None) -> str:
        """The change that multiplies all its entries, `but` for those with that value."""
        name = self.name
        if not self.arity:
            return f"change {name} = {factor!r} * {name}"
        keys = ", ".join(f"key_{number}_" for number in range(self.arity))
        value = f"{factor!r} * {name}[{keys}]"
        if but is not None:
            value = f"({but!r} if {name}[{keys}] == {but!r} else {value})"
        default = (
            f" default {factor * self.default!r}" if self.default and self.default != but else ""
        )
        return f"change {name}[({keys}) in {name}]{default} = {value}"


class LetTerms(NamedTuple):
    """Term `t` belongs to entry `entries[t]`, and is `coefficients[t]` times `columns[t]`."""

    subscripts: tuple[Subscript, ...]
    constants: Floats
    is_linear: Bools
    """Otherwise the entry holds a function such as `max`, which its terms leave out."""
    entries: Ints
    columns: Ints
    coefficients: Floats


def setting(name: str, value: float) -> str:
    """The change that gives `rate` or `cost[Elm]` that value."""
    return f"change {entry_text(name) or name} = {literal(value, name)}"


class ModelReader:
    """Threads may share one. Without `results`, only data can be read."""

    def __init__(self, model: Model) -> None:
        self._model = model
        compiled = model.instance
        if not isinstance(compiled, CompiledDeck):
            compiled = DeckProgram(None, base=ModelBase(model, DEFAULT_LIMITS)).bind().instance
        assert isinstance(compiled, CompiledDeck)
        self._deck = compiled
        self._depth = compiled.instance.limits.depth

    def symbols(self) -> dict[str, sym.Symbol]:
        """By name. Each has a `kind`, `subscripts` and a `place`."""
        return self._deck.scope.named()

    def evaluate(self, expression: str, results: Results | None = None) -> Member:
        """Any expression that a report can hold. An empty cell is NaN."""
        source = Source(expression, "<expression>", DECK)
        node = parse_expression(source, self._depth)
        expectations: list[Expectation] = []
        with guarded(st.Word("the expression").at(node)):
            rules = CONSTANT if results is None else SOLVED
            Checker(self._deck.scope.forked(), rules, expectations).value(node, {})
            ev = self._deck.evaluator(results, self._model)
            ev.context.lookups.warn_of_unknown_texts(expectations, ev.context.values)
            values = ev.value(node, Frame())
            ev.context.lookups.warn_of_empty_references()
        return ev.members.member(int(values[0])) if values.dtype == np.int64 else float(values[0])

    def has_values(self, name: str) -> bool:
        """Whether it is a let or a parameter."""
        symbol = self.symbols().get(name)
        others = sym.Variable | sym.Row | sym.Set | sym.OnDemandSet
        return symbol is not None and not isinstance(symbol, others)

    def entry(self, name: str, key: Sequence[Member], results: Results | None = None) -> Member:
        return self.evaluate(f"{name}[{', '.join(map(literal, key))}]" if key else name, results)

    def setting_of(self, name: str) -> Member:
        """The value of `rate` or `cost[Elm]`, written as for `--set`."""
        return self.evaluate(entry_text(name) or name)

    def listing(self, name: str, results: Results | None = None) -> Listing:
        """A set's members, or the entries of a parameter or let, with the one column `value`."""
        source = Source(name, "<name>", DECK)
        word = st.Word(name).within(source, 0, len(name))
        symbol = self._deck.scope.forked().find(word)
        if isinstance(symbol, sym.Row) or (results is None and not _is_constant(symbol)):
            raise MpsgenError(
                f"{name} is {with_article(symbol.kind)}, and has no values without a solution"
            )
        ev = self._deck.evaluator(results, self._model)
        with guarded(word):
            if isinstance(symbol, sym.OnDemandSet):
                return _members_of(ev, symbol, word)
            if isinstance(symbol, sym.OnDemandParameter):
                symbol = sym.Tabulated(symbol)
            entry, frame, keys = _entries_of(ev, symbol, word)
            columns = {}
            if not isinstance(symbol, sym.Set):
                values = ev.value(entry, frame)
                columns["value"] = (
                    ev.members.cells(values) if values.dtype == np.int64 else Cells(values + 0.0)
                )
        return Listing(name, frame.size, keys, columns)

    def terms(self, name: str) -> "LetTerms":
        """The entries of a let, each as a sum over the model's columns."""
        word = st.Word(name).within(Source(name, "<name>", DECK), 0, len(name))
        symbol, ev = self._deck.scope.forked().find(word), self._deck.evaluator(None)
        with guarded(word):
            entry, frame, keys = _entries_of(ev, symbol, word)
            entry.linear = True
            constants, blocks = linear(ev, entry, frame)
        entries, variables, coefficients = merged_terms(
            [keyed_terms(*block) for block in blocks], keeps_calls=True
        )
        reader, is_call = self._deck.reader, variables >= FIRST_CALL
        is_linear = np.bincount(entries[is_call], minlength=frame.size) == 0
        entries, variables, coefficients = Terms(entries, variables, coefficients).take(~is_call)
        free = reader.is_column[variables]
        if not free.all():
            presets = reader.by_entry(np.zeros(len(self._model.columns)))[variables[~free]]
            constants = constants + sums_by(
                entries[~free], coefficients[~free] * presets, frame.size
            )
        columns = np.cumsum(reader.is_column)[variables[free]] - 1
        return LetTerms(keys, constants, is_linear, entries[free], columns, coefficients[free])

    def columns(self, selection: str) -> Ints:
        """The columns that `open` or `build[y in YEARS if y < 2030]` picks."""
        statement = parse_selection(Source(selection.strip(), "<selection>", DECK), self._depth)
        symbol = StatementChecker(self._deck.scope.forked(), {}).check(statement)
        assert symbol is not None
        ev = self._deck.evaluator(None)
        with guarded(statement.name):
            variable = ev.values_of(symbol, VariableValues)
            entries = chosen_entries(ev, statement, variable).entries
        numbers = variable.numbered_entries(entries[variable.is_column[entries]])
        positions: Ints = np.cumsum(self._deck.reader.is_column)[numbers] - 1
        return positions

    def input(self, name: str) -> Input:
        symbol = self.symbols()[name]
        values = self._deck.evaluator(None).values_of(symbol, ParameterValues)
        if symbol.has_changeable_default and isinstance(values.default, float | int):
            return Input(
                name, symbol.arity, values.default if np.isfinite(values.default) else None
            )
        return Input(name, symbol.arity)

    def inputs(self) -> list[Input]:
        """Parameters that use no other, table columns that the deck uses, and MathProg's data."""
        ev, found = self._deck.evaluator(None), []
        for name, symbol in self.symbols().items():
            if is_data(symbol) and isinstance(symbol, sym.Parameter) and not symbol.is_derived:
                values = ev.values_of(symbol, ParameterValues)
                if isinstance(values, OnDemandParameterValues):
                    values.ready(ev)
                    is_given = values.keys.size or values.formula or values.default is not None
                else:
                    is_given = values.members.size
                if is_given and values.atoms is None:
                    found.append(self.input(name))
        return found


def _entries_of(
    ev: Evaluator, symbol: sym.Symbol, word: st.Word
) -> tuple[ex.Reference, Frame, tuple[Subscript, ...]]:
    """A reference to any entry, a frame with a line for each, and their keys."""
    names = [f"#{n}" for n in range(symbol.arity)]
    subscripts: list[ex.Node] = [ex.bound_name(name, word) for name in names]
    entry = ex.Reference(word.text, subscripts, symbol).at(word)
    entry.free = frozenset(names)
    keys = ev.target(entry).members
    titles = symbol.subscripts or [label or word.text for label in symbol.labels]
    coded_keys = tuple(
        coded(ev.members, *each) for each in zip(titles, keys.patterns, symbol.labels, strict=True)
    )
    return entry, Frame(keys.size, dict(zip(names, keys.columns, strict=True))), coded_keys


def _is_constant(symbol: sym.Symbol) -> bool:
    return is_data(symbol) or (isinstance(symbol, sym.Let) and not symbol.body.linear)


def _members_of(ev: Evaluator, symbol: sym.OnDemandSet, at: st.Word) -> Listing:
    subscripts: list[ex.Node] = [ex.bound_name(name, at) for name in symbol.subscripts]
    node = ex.Reference(symbol.name, subscripts, symbol).at(at)
    node.free = frozenset(symbol.subscripts)
    names = [f"member{n + 1}" if symbol.dimen > 1 else "member" for n in range(symbol.dimen)]
    binding = ex.Membership([ex.bound_name(name, at) for name in names], node, False).at(at)
    binding.free = node.free | frozenset(names)
    domain = ex.Domain([binding], None, tuple(names)).at(at)
    frame = domains.expand(ev, domain, domains.expand(ev, symbol.domain, Frame()))
    keys = tuple(
        coded(ev.members, name, frame.pattern(name)) for name in (*symbol.subscripts, *names)
    )
    return Listing(symbol.name, frame.size, keys, {})
