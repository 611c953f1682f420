"""Finding rows and columns by any of their names: for `show`, `value` and solvers' files."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from functools import cached_property
from itertools import chain, combinations, count, islice, pairwise
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.groups import joined
from mpsgen.arrays.name_index import NameIndex, repeats, same
from mpsgen.arrays.names import decoded, encoded
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import (
    Family,
    Member,
    Model,
    entry_label,
    iso_text,
    place_of,
    read_timestamps,
    timestamp_of,
)
from mpsgen.naming.assigning import ModelNames, spellings
from mpsgen.naming.glpsol import glpsol_spellings
from mpsgen.naming.guessing import FORMS, Families, families_of
from mpsgen.naming.wildcards import has_wildcard, wildcard_matches

_ENTRY = re.compile(r"([^\[\]()]+?)\s*(?:[\[(](.*)[\])])?")
_TIMESTAMPS = (date, time, timedelta, np.datetime64)
_QUOTED = re.compile(rb"(?<=[\[,])'((?:[^']|'')*)'(?=[,\]])")
_ZONED = re.compile(rb"(?<=[\[,])\d{4}-\d\d-\d\dT[\d:.]+[+-][\d:]+(?=[,\]])")
_MOST_CUTS = 200
_SHORTEST_CUT = 8
_SUGGESTED_FROM = 5000


class Found(NamedTuple):
    objective: bool = False
    rows: Ints = np.empty(0, np.int64)
    columns: Ints = np.empty(0, np.int64)

    @property
    def size(self) -> int:
        return self.objective + len(self.rows) + len(self.columns)

    def joined(self, other: "Found") -> "Found":
        rows, columns = np.union1d(self.rows, other.rows), np.union1d(self.columns, other.columns)
        return Found(self.objective or other.objective, rows, columns)


class Finder:
    """Callers look entries up in loops, so spellings, families and indexes are made once."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._own = model.rows.families, model.columns.families
        self._unmade = spellings(model)
        self._made: list[ModelNames] = []
        self._names: dict[int, NameIndex] = {}
        self._entries: dict[Family, _Entries] = {}

    def spellings(self) -> Iterator[ModelNames]:
        for number in count():
            self._made += islice(self._unmade, int(number == len(self._made)))
            if number == len(self._made):
                return
            yield self._made[number]

    def spellings_by_solvers(self, given: Names) -> Iterator[ModelNames]:
        """`spellings`, with what solvers and people make of them in a file that has `given`."""
        for names in self.spellings():
            yield names
            if any(b" " in axis.tobytes() for axis in (names.rows, names.columns)):
                for blank in (b"", b"_"):  # CBC and GLPK drop a name's blanks; HiGHS replaces them
                    rows, columns = (
                        np.strings.replace(axis, b" ", blank) if len(axis) else axis
                        for axis in (names.rows, names.columns)
                    )
                    yield names._replace(rows=rows, columns=columns)
        if self._model.columns.families:
            text = given.tobytes()
            if b"'" in text or b"~" in text:  # first, since only these tell 'a b' from a_b
                yield from self.by_glpsol
            if b"[" in text:
                yield self.labels

    @cached_property
    def by_glpsol(self) -> list[ModelNames]:
        """The names in the files that glpsol itself writes of a MathProg model."""
        return glpsol_spellings(next(self.spellings()), self._model.rows, self._model.columns)

    @cached_property
    def labels(self) -> ModelNames:
        """`ship[a,b]`, as reports have it. Unlike other spellings, it takes a pass in Python."""
        rows, columns = self._model.rows.all_labels(), self._model.columns.all_labels()
        return next(self.spellings())._replace(rows=rows, columns=columns)

    @cached_property
    def _guessed(self) -> tuple[Families, Families]:
        return families_of(self._model)

    def matches(self, name: str) -> Found:
        """All that a file's name, a family (`C4`), an entry (`C4[3,1]`) or a wildcard means."""
        for found in self._attempts(name):
            if found.size:
                return found
        stem = name.replace("(", "[").partition("[")[0]
        message = f'no row or column is called "{name}"'
        raise MpsgenError(message, place_of(self._model), self._hint(stem, 0, 1))

    def _attempts(self, name: str) -> Iterator[Found]:
        own = self._in_families(name, self._own)
        wanted, objective = name.encode(errors="surrogateescape"), self._model.objective_name
        for names in self.spellings():
            axes = names.rows, names.columns
            is_objective = bool(name) and name in (names.objective, objective)
            found = Found(is_objective, *(np.flatnonzero(axis == wanted) for axis in axes))
            if has_wildcard(name):
                yield found  # a name may itself hold a star
                is_objective = len(wildcard_matches(name, encoded([objective]))) > 0
                found = Found(is_objective, *(wildcard_matches(name, axis) for axis in axes))
            yield own.joined(found)
        yield self._in_families(name, self._guessed)

    def _in_families(self, name: str, sides: tuple[Families, Families]) -> Found:
        stem, inside = _parts(name)
        found = []
        for families in sides:
            named = wildcard_matches(stem, encoded(family.name for family in families))
            parts = [self._entries_of(families[at]).matching(inside) for at in named]
            found.append(joined(parts, np.int64))
        return Found(False, *found)

    def entry(self, kind: str, name: str, key: Sequence[Member] = ()) -> tuple[int, float]:
        """The position of one "row" or "column", or -1 and the value of a preset entry."""
        side = int(kind == "column")
        key = [iso_text(m) if isinstance(m, _TIMESTAMPS) else m for m in key]
        if found := self._entry_among(self._own[side], name, key):
            return found
        key = [_member(str(member)) if isinstance(member, float) else member for member in key]
        label = entry_label(name, key)
        wanted = [label.encode(errors="surrogateescape")]
        if key:
            for opening, separator, closing in FORMS:
                if closing or self._model.rows.given is not None:
                    wanted.append(
                        name.encode() + opening + separator.join(encoded(map(str, key))) + closing
                    )
        for names in self.spellings():
            axis = (names.rows, names.columns)[side]
            if id(axis) not in self._names:
                self._names[id(axis)] = NameIndex(axis)
            for position in self._names[id(axis)].find(np.array(wanted)).tolist():
                if position >= 0:
                    return position, 0.0
            if found := self._entry_among(self._guessed[side], name, key):
                return found
        raise MpsgenError(
            f"the model has no {kind} {label}", hint=self._hint(_parts(name)[0], side)
        )

    def _entry_among(
        self, families: Families, name: str, key: Sequence[Member]
    ) -> tuple[int, float] | None:
        stem, inside = (name, None) if key else _parts(name)
        for family in (family.with_presets or family for family in families if family.name == stem):
            for members in [key] if inside is None else _keys(inside, len(family.subscripts)):
                if (entry := self._entries_of(family).one(members)) is not None:
                    presets = family.preset_values
                    return int(family.positions[entry]), 0.0 if presets is None else float(
                        presets[entry]
                    )
        return None

    def _entries_of(self, family: Family) -> "_Entries":
        if family not in self._entries:
            self._entries[family] = _Entries(family)
        return self._entries[family]

    def _hint(self, stem: str, *sides: int) -> str | None:
        families = [family for side in sides for family in self._guessed[side]]
        for family in families:
            if family.name == stem and len(family):
                span = f"from {family.label(0)} to {family.label(len(family) - 1)}"
                return f"{stem} runs {span}; a preset entry or an empty row has none"
        plain = next(self.spellings())
        names = (decoded((plain.rows, plain.columns)[side][:_SUGGESTED_FROM]) for side in sides)
        known = chain([self._model.objective_name], (family.name for family in families), *names)
        return did_you_mean(stem, known, "`mpsgen info` lists the families; * and ? are wildcards")


def matching_entries(family: Family, name: str) -> Ints:
    """The positions in a family that `km`, `km[Elm,Ash]` or `km[Elm,*]` means."""
    return _Entries(family).matching(_parts(name)[1])


def positions_of(given: Names, known: Names) -> Ints:
    """Where each of a solver's names stands among the model's, or -1."""
    positions = NameIndex(known).find(given)
    if (positions < 0).any() and b"'" in given.tobytes():
        # `glpsol -m` prints x['a b']; a model has x[a b], and glpsol's MPS file x['a_b'].
        odd = np.flatnonzero((positions < 0) & (np.strings.find(given, b"'") >= 0))
        for respell in (_unquoted, lambda name: name.replace(b" ", b"_")):
            found = NameIndex(known).find(np.array(list(map(respell, given[odd].tolist())), "S"))
            positions[odd] = np.maximum(positions[odd], found)
    if (positions < 0).any() and _ZONED.search(given[positions < 0].tobytes()):
        # A timestamp is the same whatever offset it is written with.
        positions = np.where(
            positions < 0, NameIndex(_in_utc(known)).find(_in_utc(given)), positions
        )
    width = int(np.strings.str_len(given).max(initial=0))
    if (positions < 0).any() and _SHORTEST_CUT <= width < known.itemsize:
        cut = known.astype(f"S{width}")  # some solvers print only the start of a long name
        if not len(repeats(cut)):
            return np.where(positions < 0, NameIndex(cut).find(given), positions)
        if same(given[: len(cut)], cut):
            positions[: len(cut)] = np.arange(len(cut))
    return positions


def _in_utc(names: Names) -> Names:
    texts = list(set(_ZONED.findall(names.tobytes())))
    timestamps = read_timestamps([text.decode() for text in texts])
    found = zip(texts, timestamps.kinds.tolist(), timestamps.times.tolist(), strict=True)
    instants = {text: b"@%d" % time if kind else text for text, kind, time in found}
    return np.array([_ZONED.sub(lambda at: instants[at[0]], name) for name in names.tolist()], "S")


def _unquoted(name: bytes) -> bytes:
    return _QUOTED.sub(lambda member: member[1].replace(b"''", b"'"), name)


class _Entries:
    """One family's entries, by their members."""

    def __init__(self, family: Family) -> None:
        self._family = family
        self._codes = [dict(zip(s.members, count())) for s in family.subscripts]
        self._timestamps: dict[int, dict[tuple[int, int], int]] = {}

    def _code(self, subscript: int, member: Member) -> int:
        codes = self._codes[subscript]
        if member in codes:
            return codes[member]
        text = str(member).strip()
        if re.fullmatch("\".*\"|'.*'", text):
            text = text[1:-1]
        code = codes.get(text, codes.get(_member(text), -1))
        if code < 0 and (timestamp := timestamp_of(text)):
            if subscript not in self._timestamps:
                kinds, times, _ = read_timestamps(list(codes))
                keys = zip(kinds.tolist(), times.tolist(), strict=True)
                self._timestamps[subscript] = dict(zip(keys, count()))
            return self._timestamps[subscript].get(timestamp[:2], -1)
        return code

    @cached_property
    def _sorted(self) -> tuple[Ints, list[memoryview]]:
        columns = [subscript.codes for subscript in self._family.subscripts]
        order = np.lexsort(columns[::-1]) if columns else np.arange(len(self._family))
        return order, [codes[order].data for codes in columns]

    def one(self, key: Sequence[Member]) -> int | None:
        if len(key) != len(self._codes):
            return None
        order, columns = self._sorted
        low, high = 0, len(order)
        for subscript, (member, codes) in enumerate(zip(key, columns, strict=True)):
            code = self._code(subscript, member)
            low, high = bisect_left(codes, code, low, high), bisect_right(codes, code, low, high)
        return int(order[low]) if low < high else None

    def matching(self, inside: str | None) -> Ints:
        """The positions that `3,1` or `3,*` names. A lone `*` stands for all subscripts."""
        family = self._family
        found = np.full(len(family), inside in (None, "*"))
        for key in _keys(inside or "", len(family.subscripts)):
            fits = np.ones(len(family), bool)
            for number, (text, subscript) in enumerate(zip(key, family.subscripts, strict=True)):
                codes = np.array([self._code(number, text)])
                if has_wildcard(text) and not text.lstrip().startswith(('"', "'")):
                    codes = wildcard_matches(text.strip(), encoded(map(str, subscript.members)))
                fits &= np.isin(subscript.codes, codes)
            found |= fits
        return family.indices.compress(found)


def _parts(name: str) -> tuple[str, str | None]:
    """`C4` and `3,1` of `C4[3,1]`."""
    parts = _ENTRY.fullmatch(name)
    return (parts[1], parts[2]) if parts else (name, None)


def _keys(inside: str, size: int) -> Iterator[list[str]]:
    """Each way to cut subscripts at commas, as a label does not quote a member that has one."""
    pieces = inside.split(",")
    if size:
        for cuts in islice(combinations(range(1, len(pieces)), size - 1), _MOST_CUTS):
            yield [",".join(pieces[start:stop]) for start, stop in pairwise((0, *cuts, None))]


def _member(text: str) -> Member:
    try:
        number = float(text)
    except ValueError:
        return text
    return int(number) if number.is_integer() else number
