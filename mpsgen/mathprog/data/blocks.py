"""`set` and `param` blocks: their headings, and what the model's declarations allow them."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError, Place, counted, did_you_mean, more, warn
from mpsgen.mathprog.data import records
from mpsgen.mathprog.data.tokens import ITEM, Tokens
from mpsgen.model import entry_label
from mpsgen.program.source import Source

Places = Callable[[int], Place]

_SUBSCRIPTS = re.compile(rb"(?:\[(?:v(?:,v)*+(?:\]|,)?)?)?")
_NAMES = re.compile(rb"(?:v,?)*+")


class Shape(NamedTuple):
    """What a declaration says about the data it takes."""

    kind: str
    """`set` or `param`."""
    subscripts: int
    dimen: int = 1
    symbolic: bool = False
    computed: bool = False
    has_default: bool = False


class ParamData(NamedTuple):
    keys: Relation
    values: Floats | Ints
    """Atoms, if it is symbolic."""
    default: float | str | None
    place: Places


class SetData(NamedTuple):
    keys: Relation
    """Each block's subscripts. A plain set has one key, of no columns."""
    owners: Ints
    """Each member's key, in ascending order."""
    members: Relation
    place: Places
    key_place: Places


class Data:
    """What the data sections read so far have given, by name."""

    def __init__(self, shapes: Mapping[str, Shape], members: Members) -> None:
        self.shapes = shapes
        self.members = members
        self.params: dict[str, ParamData] = {}
        self.sets: dict[str, SetData] = {}
        self.headings: dict[str, Places] = {}
        """Where each parameter's block names it."""
        self.on_name: Callable[[str, Place], None] | None = None
        """Is told of each name of the model's that is read."""

    def read(self, source: Source, start: int = 0) -> None:
        """Read from an offset to `end;` or the end. A leading `data;` is optional."""
        _Section(self, Tokens(source, start, self.members)).read()


class _Section:
    def __init__(self, data: Data, tokens: Tokens) -> None:
        self._data, self._tokens = data, tokens
        self._set_blocks: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
        """The name's token and the body of each block. An array of sets has many small ones."""
        self._run_on = self._find_run_on_block()

    def read(self) -> None:
        tokens = self._tokens
        at = self._expect(1, ";", "write `data;`") if tokens.spelling(0) == "data" else 0
        while (word := tokens.spelling(at)) not in ("", "end"):
            if word not in ("set", "param"):
                hint = "a block begins with `set` or `param`; statements belong in the model"
                raise tokens.unexpected(at, did_you_mean(word, ["set", "param", "end"], hint) or "")
            at = 1 + (self._set_block(at + 1) if word == "set" else self._param_block(at + 1))
        at += 1 + (tokens.spelling(at + 1) == ";")
        for name, blocks in self._set_blocks.items():
            self._read_set(name, np.array(blocks))
        if tokens.spelling(at):
            warn("the text after `end` is ignored", tokens.place(at), "move `end;` below any data")

    def _find_run_on_block(self) -> int:
        """`set` and `param` are ordinary symbols inside a block, so a lost semicolon hides well."""
        tokens, kinds = self._tokens, np.frombuffer(self._tokens.kinds, np.uint8)
        inner = np.flatnonzero(kinds[:-1] != ord(";")) + 1
        words = inner[tokens.are_bare(inner, "set") | tokens.are_bare(inner, "param")]
        followers = {*self._data.shapes, ":", "default"}
        return next((t for t in words.tolist() if tokens.spelling(t + 1) in followers), -1)

    def _refuse_run_on(self, first: int) -> None:
        end = self._tokens.kinds.find(b";", first)
        if first <= self._run_on and (self._run_on < end or end < 0):
            message = "a new block seems to begin inside the one before"
            hint = "end that one with ; or, if this is a symbol, put it in quotes"
            raise self._tokens.error(self._run_on, message, hint)

    def _expect(self, at: int, kind: str, hint: str) -> int:
        if not self._tokens.kinds.startswith(kind.encode(), at):
            raise self._tokens.unexpected(at, hint)
        return at + 1

    def _shape(self, at: int, kind: str) -> tuple[str, Shape]:
        self._expect(at, chr(ITEM), f"the name of a {kind} is needed here")
        name, shapes = self._tokens.spelling(at), self._data.shapes
        if (shape := shapes.get(name)) is None:
            hint = did_you_mean(name, shapes, "declare it in the model, or remove this block")
            raise self._tokens.error(at, f"the model declares no {kind} {name}", hint)
        if shape.kind != kind:
            hint = f"give its data in a `{shape.kind}` block"
            raise self._tokens.error(at, f"{name} is a {shape.kind}, not a {kind}", hint)
        if shape.computed:
            hint = "remove this block, or write `default` for := in the model"
            raise self._tokens.error(at, f"{name} takes no data: the model computes it", hint)
        if self._data.on_name is not None:
            self._data.on_name(name, self._tokens.place(at))
        return name, shape

    def _set_block(self, at: int) -> int:
        self._refuse_run_on(at)
        name, shape = self._shape(at, "set")
        heading = _SUBSCRIPTS.match(self._tokens.kinds, at + 1)
        assert heading is not None
        if heading[0] and not heading[0].endswith(b"]"):
            raise self._tokens.unexpected(heading.end(), f"write {name}[a,b], with commas")
        self._count_subscripts(at, shape, heading[0].count(ITEM))
        end = records.require_syntax(self._tokens, "set", heading.end())
        self._set_blocks[name].append((at, heading.end(), end))
        return end

    def _count_subscripts(self, at: int, shape: Shape, given: int) -> None:
        if given != shape.subscripts:
            name = self._tokens.spelling(at)
            message = f"{name} takes {counted(shape.subscripts, 'subscript')}, not {given}"
            hint = f"give each of its sets a block: set {name}[...] := ...;"
            raise self._tokens.error(at, message, hint if shape.subscripts else "remove them")

    def _read_set(self, name: str, blocks: Ints) -> None:
        shape = self._data.shapes[name]
        found = records.entries(self._tokens, name, "set", shape.dimen, blocks[:, 1:])
        self._store_set(name, blocks[:, 0], found)

    def _store_set(self, name: str, headings: Ints, found: records.Entries) -> None:
        tokens, count = self._tokens, self._data.shapes[name].subscripts
        subscripts = [tokens.atoms(headings + 2 + 2 * position) for position in range(count)]
        new = SetData(
            Relation(subscripts, len(headings)),
            found.blocks,
            Relation([tokens.atoms(key) for key in found.keys]),
            tokens.places(found.values),
            tokens.places(headings),
        )
        if earlier := self._data.sets.get(name):
            new = _joined(earlier, new)
        self._refuse_repeats(new.keys, new.key_place, lambda key: entry_label(name, key))
        self._refuse_repeats(
            Relation([new.owners, *new.members.columns]),
            new.place,
            lambda key: f"the member {','.join(map(str, key[1:]))} of {name}",
        )
        self._data.sets[name] = new

    def _refuse_repeats(self, keys: Relation, place: Places, label: Callable[..., str]) -> None:
        repeats, firsts = keys.repeats()
        if len(repeats):
            at = int(repeats[0])
            key = [self._data.members.member(int(column[at])) for column in keys.columns]
            raise _twice(label(key), place(at), place(int(firsts[0])), len(repeats))

    def _param_block(self, at: int) -> int:
        self._refuse_run_on(at)
        tokens = self._tokens
        if tokens.spelling(at) in (":", "default") and tokens.spelling(at) not in self._data.shapes:
            return self._tabbing_block(at)
        name, shape = self._shape(at, "param")
        default, first = self._default(at + 1)
        end = records.require_syntax(tokens, "param", first)
        found = records.entries(tokens, name, "param", shape.subscripts, np.array([[first, end]]))
        self._store_param(at, found.keys, found.values, default)
        return end

    def _default(self, at: int) -> tuple[int | None, int]:
        """The token of the default that is given here, if any, and the token after it."""
        if self._tokens.spelling(at) != "default":
            return None, at
        return at + 1, self._expect(at + 1, chr(ITEM), "a value must follow `default`")

    def _tabbing_block(self, at: int) -> int:
        tokens, form = self._tokens, "write `param : NAME NAME := RECORDS;`"
        default, at = self._default(at)
        at = self._expect(at, ":", form)
        set_at = at if tokens.kinds.startswith(b"v:", at) else None
        names, at = self._listed(at if set_at is None else at + 2)
        first = self._expect(at, "=", form)
        if not len(names):
            raise tokens.unexpected(at, form)
        arity = self._common_arity(names.tolist(), set_at)
        items, end = self._listed(first + tokens.kinds.startswith(b",", first))
        self._expect(end, ";", "these records are subscripts and values alone, and end with ;")
        if len(items) % (width := arity + len(names)):
            hint = f"each is {counted(arity, 'subscript')} and {counted(len(names), 'value')}"
            name = tokens.spelling(names[0])
            raise records.incomplete(tokens, name, items, width, f"{hint}; write . for no value")
        columns = items.reshape(-1, width).T
        if set_at is not None:
            found = records.Entries(np.zeros_like(columns[0]), list(columns[:arity]), columns[0])
            self._store_set(tokens.spelling(set_at), np.array([set_at]), found)
        for name_at, values in zip(names.tolist(), columns[arity:], strict=True):
            given = ~tokens.are(values, ".")
            self._store_param(name_at, [k[given] for k in columns[:arity]], values[given], default)
        return end

    def _listed(self, at: int) -> tuple[Ints, int]:
        """The items that follow, with or without commas, and the token after them."""
        listed = _NAMES.match(self._tokens.kinds, at)
        assert listed is not None
        return at + np.flatnonzero(np.frombuffer(listed[0], np.uint8) == ITEM), listed.end()

    def _common_arity(self, names: list[int], set_at: int | None) -> int:
        arities = {at: self._shape(at, "param")[1].subscripts for at in names}
        if set_at is not None:
            self._count_subscripts(set_at, shape := self._shape(set_at, "set")[1], 0)
            arities[set_at] = shape.dimen
        for at, arity in arities.items():
            if not arity or arity != arities[names[0]]:
                message = f"{self._tokens.spelling(at)} has {counted(arity, 'subscript')}"
                if arity:
                    message += f", but {self._tokens.spelling(names[0])} has {arities[names[0]]}"
                raise self._tokens.error(at, message, "give it a block of its own")
        return arities[names[0]]

    def _store_param(
        self, at: int, keys: Sequence[Ints], values: Ints, default: int | None
    ) -> None:
        tokens, data = self._tokens, self._data
        name, heading = tokens.spelling(at), tokens.places(np.array([at]))
        if name in data.headings:
            raise _twice(name, heading(0), data.headings[name](0), 1)
        constant = None
        if default is not None:
            if data.shapes[name].has_default:
                message = f"the model already gives {name} a default"
                raise tokens.error(default, message, "remove one of the two")
            (value,) = self._values(name, np.array([default])).tolist()
            constant = data.members.member(value) if data.shapes[name].symbolic else value
        relation = Relation([tokens.atoms(key) for key in keys], len(values))
        new = ParamData(relation, self._values(name, values), constant, tokens.places(values))
        self._refuse_repeats(relation, new.place, lambda key: entry_label(name, key))
        data.params[name], data.headings[name] = new, heading

    def _values(self, name: str, values: Ints) -> Floats | Ints:
        if self._data.shapes[name].symbolic:
            return self._tokens.atoms(values)
        numbers = self._tokens.numbers(values)
        if (bad := np.isnan(numbers)).any():
            at = int(values[bad.argmax()])
            hint = "look for a missing or extra item before it; for text, declare it `symbolic`"
            if self._tokens.spelling(at) == ".":
                hint = "a . stands for no value only in a table; leave this record out"
            message = f"{name} needs a number, not {self._tokens.spelling(at)}"
            raise self._tokens.error(at, message + more(int(bad.sum())), hint)
        return numbers


def _twice(what: str, place: Place, first: Place, count: int) -> MpsgenError:
    where = f"on line {first.line}" if first.file == place.file else f"at {first}"
    return MpsgenError(
        f"{what} is given twice{more(count)}", place, f"keep this or the one {where}"
    )


def _joined(one: SetData, two: SetData) -> SetData:
    keys = [np.concatenate(pair) for pair in zip(one.keys.columns, two.keys.columns, strict=True)]
    return SetData(
        Relation(keys, one.keys.size + two.keys.size),
        np.concatenate([one.owners, two.owners + one.keys.size]),
        Relation.concatenated([one.members, two.members]),
        partial(_either, one.place, one.members.size, two.place),
        partial(_either, one.key_place, one.keys.size, two.key_place),
    )


def _either(first: Places, count: int, second: Places, at: int) -> Place:
    return first(at) if at < count else second(at - count)
