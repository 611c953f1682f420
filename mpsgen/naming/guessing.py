"""Families in other people's files: by `--pattern`, by the form of the names, or by prefix."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.groups import as_index, stable_order, starts_of
from mpsgen.arrays.lines import byte_matrix
from mpsgen.arrays.name_index import distinct, repeats
from mpsgen.arrays.names import substrings
from mpsgen.errors import warn
from mpsgen.model import Axis, Family, Member, Model, Subscript, family_numbers, place_of
from mpsgen.naming import readable
from mpsgen.naming.coding import Field, Layout
from mpsgen.naming.patterns import field_cells, fitting, parse_pattern, read_field
from mpsgen.naming.rules import unused

Families = tuple[Family, ...]

_MOST_FAMILIES = 1000  # of one form; past this many, the smallest groups are no structure at all
_LETTERS = "ijklmnpqrstuvw"
_LONGEST_PREFIX = 32

FORMS = (
    (b"(", b",", b")"),
    (b"(", b",", b")_"),  # Pyomo's rows: `c_u_supply(a)_`
    (b"[", b",", b"]"),
    (b"_", b"_", b""),
)
"""What opens, separates and closes the subscripts in a name. The first form that fits counts."""


def families_of(model: Model, patterns: Sequence[str] = ()) -> tuple[Families, Families]:
    """The row families and the column families. A position in none of them fits nothing.

    A deck has its own. In a file, a name goes to the first of `patterns` that it fits, else to
    the family that the file's comments give it, else by its form: `x(a,b)`, `x[a,b]` or `x_a_b`.
    """
    layouts = {text: parse_pattern(text) for text in patterns}
    axes = (model.rows, model.columns)
    if model.rows.given is None or model.columns.given is None:
        if layouts:
            warn("a deck's own families are used, so --pattern has no effect", place_of(model))
        return model.rows.families, model.columns.families
    letters: dict[frozenset[Member], list[str]] = {}
    found = []
    for axis, chosen in reversed(list(zip(axes, _by_patterns(model, layouts), strict=True))):
        left = _outside(axis, chosen)
        own = [f for f in axis.families if left[as_index(f.positions)].all()]
        rest = np.flatnonzero(_outside(axis, chosen + own))
        guessed = [_lettered(f, letters) for f in _by_form(_names_at(axis, rest), rest)]
        found.append(_arranged(own, chosen + guessed))
    return found[1], found[0]


def prefix_families(model: Model, patterns: Sequence[str] = ()) -> tuple[Families, Families]:
    """`families_of`, and then what is left grouped by its leading letters: `X01` under `X`.

    Such a family has one subscript, the rest of the name.
    """
    if not patterns and all(
        sum(map(len, a.families)) == len(a) for a in (model.rows, model.columns)
    ):
        return model.rows.families, model.columns.families
    rows, columns = (
        _arranged(families, list(_by_prefix(axis, families)))
        for axis, families in zip(
            (model.rows, model.columns), families_of(model, patterns), strict=True
        )
    )
    return rows, columns


def _names_at(axis: Axis, positions: Ints) -> Names:
    assert axis.names is not None
    return axis.names[positions]


def _outside(axis: Axis, families: Sequence[Family]) -> Bools:
    return family_numbers(families, len(axis)) < 0


def _arranged(known: Sequence[Family], new: list[Family]) -> Families:
    """New families follow in file order, each with a name of its own; the largest keeps it."""
    taken = {family.name for family in known}
    named = []
    for family in sorted(new, key=len, reverse=True):
        name = unused(family.name, taken.__contains__, len(family.name) + 8, "~")
        taken.add(name)
        named.append(replace(family, name=name))
    return (*known, *sorted(named, key=lambda family: family.positions[0]))


def _by_patterns(model: Model, layouts: dict[str, Layout]) -> list[list[Family]]:
    matches = []
    for number, axis in enumerate((model.rows, model.columns)):
        left = np.ones(len(axis), bool)
        for text, layout in layouts.items():
            for names in (axis.original, axis.given):
                if names is not None and (fits := fitting(layout, names) & left).any():
                    left &= ~fits
                    cells = field_cells(layout, names[fits])
                    matches.append((number, text, np.flatnonzero(fits), cells))
                    break
    for text in layouts:
        if all(match[1] != text for match in matches):
            warn(
                f'no name fits the pattern "{text}"',
                place_of(model),
                "a name must have the pattern's text and length; {k} is one character, {k:2} two",
            )
    # A lone letter is a number from 10 to 35 only in a field that elsewhere holds digits.
    counted = {
        field.name
        for *_, cells in matches
        for field, part in cells
        if field.width == 1 and ((part >= b"0") & (part <= b"9")).any()
    }
    families: list[list[Family]] = [[], []]
    for number, text, positions, cells in matches:
        subscripts = {
            f.name: read_field(f._replace(is_text=f.width == 1 and f.name not in counted), part)
            for f, part in cells
        }
        name = "".join(p for p in layouts[text] if not isinstance(p, Field)).strip("_.,-()[]")
        families[number].append(Family(name or text, positions, tuple(subscripts.values())))
    return families


def _groups(keys: Ints, smallest: int) -> Iterator[Ints]:
    """The members of each of the largest groups of equal keys."""
    if not len(keys):
        return
    order = stable_order(keys)
    edges = np.flatnonzero(np.diff(keys[order])) + 1
    sizes = np.diff(edges, prepend=0, append=len(keys))
    starts = starts_of(sizes)
    large = np.flatnonzero(sizes >= smallest)
    for group in np.sort(large[np.argsort(-sizes[large], kind="stable")[:_MOST_FAMILIES]]):
        yield order[starts[group] : starts[group + 1]]


def _by_form(names: Names, positions: Ints) -> Iterator[Family]:
    for opening, separator, closing in FORMS:
        marks = byte_matrix(names) == opening[0]
        if not marks.any():
            continue
        opened = marks.argmax(axis=1)
        fits = (opened > 0) & np.strings.endswith(names, closing)
        chosen, at, opened = names[fits], positions[fits], opened[fits]
        names, positions = names[~fits], positions[~fits]
        stems, codes = distinct(substrings(chosen, np.zeros_like(opened), opened))
        counts = readable.count_of(chosen, separator)
        if closing:
            counts += 1 - readable.count_of(stems, separator)[codes]
        # One name with underscores, such as `total_cost`, is just a name.
        smallest = 1 if closing else 2
        for group in _groups(codes.astype(np.int64) * chosen.itemsize + counts, smallest):
            stem, count = bytes(stems[codes[group[0]]]), int(counts[group[0]])
            parts = readable.split(chosen[group], len(stem) + 1, separator, count, len(closing))
            yield _guessed(stem.decode(errors="replace"), at[group], parts, not closing)


def _guessed(stem: str, positions: Ints, parts: list[Names], underscored: bool) -> Family:
    columns = list(map(distinct, parts))
    while underscored and len(columns[0][0]) == 1 and columns[0][0][0].isalpha():
        stem += "_" + columns.pop(0)[0][0].decode()  # `max_flow_1`, `max_flow_2`
    subscripts: list[Subscript] = []
    for cells, codes in columns:
        if not underscored and stem.endswith("_"):  # PuLP writes `x_(1,_'a')`
            # Only one `_` is the blank; a second is a minus sign.
            start = np.where(np.strings.startswith(cells, b"_"), 1 if subscripts else 0, 0)
            bare = np.strings.strip(substrings(cells, start, np.strings.str_len(cells)), b"'")
            cells = cells if len(repeats(bare)) else bare
        subscripts.append(Subscript("", readable.members_in(cells), codes))
    return Family(stem.rstrip("_") or stem, positions, tuple(subscripts))


def _lettered(family: Family, letters: dict[frozenset[Member], list[str]]) -> Family:
    """Call the subscripts `i`, `j`, `k`; those with the same members get the same letter."""
    subscripts: list[Subscript] = []
    for subscript in family.subscripts:
        known = letters.setdefault(frozenset(subscript.members), [])
        spare = [name for name in known if all(name != other.name for other in subscripts)]
        if not spare:
            number = sum(map(len, letters.values()))
            spare = [_LETTERS[number] if number < len(_LETTERS) else f"i{number + 1}"]
            known += spare
        subscripts.append(subscript._replace(name=spare[0]))
    return replace(family, subscripts=tuple(subscripts))


class _Tails(Sequence[Member]):
    """Ends of names, made into strings only on request: most callers just count a family."""

    def __init__(self, names: Names, start: int) -> None:
        self._names, self._start = names, start

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, index):  # type: ignore[no-untyped-def]
        if isinstance(index, slice):
            return _Tails(self._names[index], self._start)
        return readable.member_of(self._names[index][self._start :].decode(errors="replace"))


def _by_prefix(axis: Axis, families: Families) -> Iterator[Family]:
    positions = np.flatnonzero(_outside(axis, families))
    if not len(positions):
        return
    names = _names_at(axis, positions)
    lengths = np.zeros(len(names), np.int64)
    in_prefix = np.ones(len(names), bool)
    for column in itertools.islice(byte_matrix(names).T, _LONGEST_PREFIX):
        in_prefix &= ((column | 32) - np.uint8(ord("a")) < 26) | (column >= 128)
        if not in_prefix.any():
            break
        lengths += in_prefix
    stems, codes = distinct(substrings(names, np.zeros_like(lengths), lengths))
    for group in _groups(codes, 2):
        if stem := bytes(stems[codes[group[0]]]):
            rest = Subscript("suffix", _Tails(names[group], len(stem)), np.arange(len(group)))
            yield Family(stem.decode(errors="replace"), positions[group], (rest,))
