"""Giving every row and column a name that a format can take, and that nothing else has.

Names that someone chose come first: patterns, a file's own, scalars and the objective. Those that
break the format's rules are replaced. Generated names then keep clear of them all.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.groups import as_index, spans
from mpsgen.arrays.lines import quick_width
from mpsgen.arrays.name_index import repeats
from mpsgen.arrays.names import decoded, encoded, replaced
from mpsgen.errors import MpsgenError
from mpsgen.model import Axis, Family, Model, family_numbers
from mpsgen.naming.coding import Coding, DecodedFamily, Renames
from mpsgen.naming.patterns import pattern_names
from mpsgen.naming.readable import JoinedNames, ReadableNames
from mpsgen.naming.rules import FIXED, FREE, RULES, Rules, unused
from mpsgen.naming.short import Prefixes, numbered, short_names

_NAMES_AT_ONCE = 1 << 14


class ModelNames(NamedTuple):
    objective: str
    rows: Names
    columns: Names
    constant_column: str
    """What the column that carries the objective's constant is called, where a file has one."""


@dataclass
class Naming:
    """A model's names in one format, and all that is needed to undo them."""

    names: ModelNames
    all_rows: Names
    """The rows' names, and then the objective's."""
    model: str
    sets: tuple[str, ...]
    """For the RHS, RANGES and BOUNDS sections."""
    marker: str
    ordered_sets: Names
    codings: dict[str, list[Coding]] = field(default_factory=dict)
    """Under `rows` and `columns`."""
    renames: dict[str, Renames] = field(default_factory=dict)
    """Under `rows`, `columns` and `sets`, where there are any."""


def model_names(model: Model, style: str) -> ModelNames:
    """The names that a `fixed`, `free` or `lp` file holds, or the `plain` ones that key JSON."""
    if style == "plain" and model.rows.given is not None and model.columns.given is not None:
        return _as_read(model, model.rows.given, model.columns.given)
    return assign_names(model, plain_style(model) if style == "plain" else style).names


def plain_style(model: Model) -> str:
    """`fixed`, unless a deck's name pattern is too long for it."""
    for axis in (model.rows, model.columns):
        for family in axis.families:
            if axis.given is None and family.pattern and len(family):
                widths = (len(p) if isinstance(p, str) else p.width for p in family.pattern.parts)
                if sum(widths) > FIXED.longest:
                    return "free"
    return "fixed"


def _as_read(model: Model, rows: Names, columns: Names) -> ModelNames:
    constant = model.constant_column or _spare("CONSTANT", [rows, columns])
    return ModelNames(model.objective_name, rows, columns, constant)


def spellings(model: Model) -> Iterator[ModelNames]:
    """Each distinct set of names that a file or solution of the model may use, likeliest first."""
    seen: list[ModelNames] = []
    for style in ("plain", "fixed", "free", "lp"):
        try:
            names = model_names(model, style)
        except MpsgenError:
            if style == "plain":
                raise
            continue  # such as a pattern too long for fixed format: no such file exists
        for option in [names, *(_long_names(model, names) if style == "plain" else [])]:
            if not any(_same(option, other) for other in seen):
                seen.append(option)
                yield option


def _same(one: ModelNames, other: ModelNames) -> bool:
    return (
        (one.objective, one.constant_column) == (other.objective, other.constant_column)
        and np.array_equal(one.rows, other.rows)
        and np.array_equal(one.columns, other.columns)
    )


def _long_names(model: Model, names: ModelNames) -> list[ModelNames]:
    rows, columns = model.rows.original, model.columns.original
    if rows is None and columns is None:
        return []
    rows = names.rows if rows is None else rows
    return [names._replace(rows=rows, columns=names.columns if columns is None else columns)]


def assign_names(model: Model, style: str) -> Naming:
    if style not in RULES:
        raise MpsgenError(f'unknown style of names "{style}"', hint=f"use {', '.join(RULES)}")
    rules = RULES[style]
    rows = _AxisNamer(model.rows, style, rules, model.objective_name or "OBJ")
    columns = _AxisNamer(model.columns, style, rules.for_columns())
    taken = [rows.chosen, columns.chosen]
    constant = _spare("CONSTANT", taken)
    sets = tuple(_spare(word, taken) for word in ("RHS", "RNG", "BND"))
    marker = _spare("MARKER", taken)  # lp_solve and CPLEX mistake a marker named like a column
    taken.append(encoded([constant, marker, *sets]))

    prefixes = Prefixes(taken) if rules is FIXED or rows.pending or columns.pending else None
    readable = None
    if rules is not FIXED and (rows.pending or columns.pending):
        readable = ReadableNames(rules, taken)
    if prefixes is not None:
        columns.generate(prefixes, readable, "C")
        rows.generate(prefixes, readable, "R")

    all_rows = rows.finish()
    names = ModelNames(rows.chosen[-1].decode(), all_rows[:-1], columns.finish(), constant)
    wanted_sets = encoded(ordered.name for ordered in model.special_ordered_sets)
    ordered_sets = _set_names(wanted_sets, rules, names)
    title = (rules if rules is FIXED else FREE).mended_text(model.name or "MODEL")
    naming = Naming(names, all_rows, title, sets, marker, ordered_sets)
    naming.codings = {"rows": rows.codings(), "columns": columns.codings()}
    for key, renames in [
        ("rows", rows.renames()),
        ("columns", columns.renames()),
        ("sets", _changes(ordered_sets, wanted_sets)),
    ]:
        if len(renames.written):
            naming.renames[key] = renames
    return naming


def _spare(word: str, taken: list[Names]) -> str:
    return unused(word, lambda name: any((names == name.encode()).any() for names in taken), 8)


def _changes(written: Names, wanted: Names) -> Renames:
    changed = written != wanted
    return Renames(written[changed], wanted[changed])


def _set_names(wanted: Names, rules: Rules, names: ModelNames) -> Names:
    """Special ordered sets keep their names if all can; a solver treats them like rows."""
    if not len(wanted):
        return wanted
    taken = np.concatenate([names.rows, encoded([names.objective]), wanted])
    if not rules.broken_by(wanted).any() and not len(repeats(taken)):
        return wanted
    return numbered(Prefixes([taken]).claim_serial("S", len(wanted)), np.arange(len(wanted)))


class _AxisNamer:
    """`wanted` lists the chosen names by priority, and `chosen` what they become in the file."""

    def __init__(self, axis: Axis, style: str, rules: Rules, objective: str | None = None) -> None:
        self._axis, self._rules = axis, rules
        self._families = [
            family
            for family in axis.families
            if axis.given is None or isinstance(family, DecodedFamily)
        ]
        self._coded: dict[Family, Coding] = {}
        self._generated: list[tuple[slice | Ints, Names | JoinedNames]] = []
        filled = [family for family in self._families if len(family)]
        patterned = [family for family in filled if family.pattern]
        self._scalars = [f for f in filled if not f.pattern and not f.subscripts]
        self.pending = [f for f in filled if not f.pattern and f.subscripts]

        parts = [(family.indices, self._by_pattern(family)) for family in patterned]
        patterned_count = sum(map(len, patterned))
        parts.append(self._outside_families())
        self._bulk_count = patterned_count + len(parts[-1][0])
        scalars = np.array([family.positions[0] for family in self._scalars], np.int64)
        parts.append((scalars, encoded(family.name for family in self._scalars)))
        self._positions = np.concatenate([positions for positions, _ in parts])
        last = [] if objective is None else [encoded([objective])]
        self._wanted = np.concatenate([names for _, names in parts] + last)

        broken = rules.broken_by(self._wanted)
        if axis.given is None and patterned:
            self._check_patterns(self._wanted[:patterned_count], style, objective is None)
            if style != "lp":
                broken[:patterned_count] = False
        broken[repeats(self._wanted)] = True
        self._numbered = np.empty(0, np.int64)
        self.chosen = self._mended(broken) if broken.any() else self._wanted

    def _by_pattern(self, family: Family) -> Names:
        assert family.pattern is not None
        names, self._coded[family] = pattern_names(family, family.pattern)
        return names

    def _outside_families(self) -> tuple[Ints, Names]:
        axis = self._axis
        if axis.names is None:
            return np.empty(0, np.int64), np.empty(0, "S1")
        outside = family_numbers(self._families, len(axis)) < 0
        names = axis.names[outside]
        longest = int(np.strings.str_len(names).max(initial=1))
        return np.flatnonzero(outside), names.astype(f"S{longest}", copy=False)

    def _check_patterns(self, names: Names, style: str, of_columns: bool) -> None:
        """A deck's patterned names are never changed in an MPS file, so faults are errors."""
        rules = FIXED if style == "fixed" else FREE
        broken = (rules.for_columns() if of_columns else rules).broken_by(names)
        if broken.any():
            at = int(broken.argmax())
            name = names[at].decode()
            fault = "which some solvers cannot read"
            hint = "use printable ASCII with no blanks, no leading $, and no MPS keyword"
            if name.isascii() and len(name) > rules.longest:
                kind = "fixed" if rules is FIXED else "free"
                fault = f"of {len(name)} characters, and {kind} format takes {rules.longest}"
                hint = "shorten the pattern, or leave it out to get generated names"
                hint += ", or use --format free" if rules is FIXED else ""
            raise self._fault(at, f'{self._label(at)} gets the name "{name}", {fault}', hint)
        if len(again := repeats(names)):
            at = int(again[0])
            first = self._label(int((names == names[at]).argmax()))
            raise self._fault(
                at,
                f'{first} and {self._label(at)} both get the name "{names[at].decode()}"',
                "give the pattern a field for every subscript, and each family its own letters",
            )

    def _label(self, at: int) -> str:
        return self._axis.label(int(self._positions[at]))

    def _fault(self, at: int, message: str, hint: str) -> MpsgenError:
        located = self._axis.locate(int(self._positions[at]))
        assert located is not None and located[0].pattern is not None
        return MpsgenError(message, located[0].pattern.place, hint)

    def _mended(self, broken: Bools) -> Names:
        """Replace broken names. In fixed format, most are left blank here and numbered later."""
        rules, names = self._rules, self._wanted.copy()
        names[broken] = b""
        if rules.longest == FIXED.longest:
            broken[: self._bulk_count] = False  # cut to 8 characters, these would mostly collide
        kept, again = np.flatnonzero(names != b""), np.flatnonzero(broken)
        fresh = stems = rules.mended(self._wanted[again])
        for attempt in itertools.count(1):
            clashes = repeats(np.concatenate([names[kept], fresh])) - len(kept)
            names = replaced(names, again, fresh)
            names[again[clashes]] = b""
            if not len(clashes) or rules.longest == FIXED.longest:
                break
            kept, again, stems = np.flatnonzero(names != b""), again[clashes], stems[clashes]
            suffixes = encoded(f"{'~' * attempt}{at + 1}" for at in again.tolist())
            fresh = np.strings.add(stems.astype(f"S{rules.longest - suffixes.itemsize}"), suffixes)
        if len(names) > len(self._positions) and not names[-1]:
            objective = encoded([_spare("OBJ", [names])])
            names = replaced(names, np.array([-1]), objective)
        self._numbered = np.flatnonzero(names == b"")
        width = max(int(np.strings.str_len(names).max()), 8 if len(self._numbered) else 1)
        return names.astype(f"S{width}", copy=False)

    def generate(self, prefixes: Prefixes, readable: ReadableNames | None, letter: str) -> None:
        for family in self.pending:
            made = (readable and readable.name(family)) or short_names(family, prefixes)
            self._generated.append((as_index(family.positions), made[0]))
            self._coded[family] = made[1]
        if len(self._numbered):
            prefix = prefixes.claim_serial(letter, len(self._axis))
            self.chosen[self._numbered] = numbered(prefix, self._positions[self._numbered])

    def finish(self) -> Names:
        """The names in order, followed by the objective's if there is one."""
        if len(self._generated) == 1 and not len(self.chosen):
            positions, names = self._generated[0]
            if isinstance(positions, slice) and isinstance(names, np.ndarray):
                return names  # one family has them all, so spare the copy
        size = len(self._axis) + len(self.chosen) - len(self._positions)
        chosen_at = np.append(self._positions, np.arange(len(self._axis), size))
        parts = [*self._generated, (chosen_at, self.chosen)]
        width = max((names.itemsize for _, names in parts if len(names)), default=1)
        result = np.zeros(size, f"S{quick_width(width)}")
        for positions, names in parts:
            for span in spans(len(names), _NAMES_AT_ONCE):
                if isinstance(positions, slice):
                    result[positions][span] = names[span]
                else:
                    result[positions[span]] = names[span]
        self._generated.clear()
        return result

    def codings(self) -> list[Coding]:
        names = decoded(self.chosen[self._bulk_count : len(self._positions)])
        for family, name in zip(self._scalars, names, strict=True):
            self._coded[family] = Coding.of(family, "single", name)
        return [self._coded.get(f) or Coding.of(f, "empty") for f in self._families]

    def renames(self) -> Renames:
        count = 0 if self.chosen is self._wanted else self._bulk_count
        return _changes(self.chosen[:count], self._wanted[:count])
