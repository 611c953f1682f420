"""Names such as `ship(Seattle,Boston)`, for free format and LP: making them and splitting them."""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.groups import spans
from mpsgen.arrays.lines import Pieces, byte_matrix, glue, quick_width
from mpsgen.arrays.name_index import repeats
from mpsgen.arrays.names import decoded, substrings, whole_numbers
from mpsgen.model import Family, Member
from mpsgen.naming.coding import Coding, Lookup, members_of
from mpsgen.naming.rules import Rules, respelt, unused

_NUMBER = re.compile(r"-?[0-9]{1,300}(\.[0-9]+)?(e[-+][0-9]+)?")
_LONGEST_STEM = 40


def member_of(text: str) -> Member:
    """A number if `text` is just how that number prints, so `007` and `1.0` stay text."""
    if match := _NUMBER.fullmatch(text):
        number = float(text) if match.lastindex else int(text)
        if str(number) == text and not text.endswith(".0"):
            return number
    return text


def members_in(cells: Names) -> list[Member]:
    """`member_of` for many, with Python's help only for fractions and negative numbers."""
    numbers, matrix = whole_numbers(cells), byte_matrix(cells)
    first = matrix[:, 0]
    whole = (numbers >= 0) & ((first != ord("0")) | (cells == b"0"))
    if whole.all():
        return list(numbers.tolist())
    members = np.array(decoded(cells), object)
    members[whole] = numbers[whole]
    doubtful = np.flatnonzero(~whole & (first >= ord("-")) & (first <= ord("9")))
    members[doubtful] = np.array(list(map(member_of, members[doubtful])), object)
    return list(members.tolist())


class _Spelt(NamedTuple):
    """A subscript's members as they stand in names."""

    texts: list[str]
    cells: Names
    reads_back: bool


class JoinedNames:
    """A family's names, made a slice at a time: long ones should be stored only once."""

    def __init__(self, stem: str, spelt: list[_Spelt], family: Family) -> None:
        self._size = len(family)
        self.itemsize = 0
        self._tables = []
        for number, (part, subscript) in enumerate(zip(spelt, family.subscripts, strict=True), 1):
            # The punctuation is added to the members or to the entries, whichever are fewer.
            cells, codes = part.cells, subscript.codes
            if len(cells) > len(codes):
                cells, codes = cells.take(codes), np.arange(len(codes))
            if number == 1:
                cells = np.strings.add(f"{stem}(".encode(), cells)
            cells = np.strings.add(cells, b")" if number == len(spelt) else b",")
            self.itemsize += cells.itemsize
            self._tables.append((Pieces.of(cells.astype(f"S{quick_width(cells.itemsize)}")), codes))

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, span: slice) -> Names:
        cells = _joined([(pieces, codes[span]) for pieces, codes in self._tables]).cells
        return cells.view(f"S{cells.itemsize}")


def _joined(tables: list[tuple[Pieces, Ints]]) -> Pieces:
    """Neighbours mostly differ only in the last subscript, so what they share is joined once."""
    *leading, (cells, codes) = tables
    if not leading:
        return cells.take(codes)
    is_new = np.ones(len(codes), np.bool_)
    is_new[1:] = functools.reduce(np.logical_or, (own[1:] != own[:-1] for _, own in leading))
    firsts = np.flatnonzero(is_new)
    starts = _joined([(spelt, own[firsts]) for spelt, own in leading])
    return glue(starts.repeat(np.diff(firsts, append=len(codes))), cells.take(codes), clean=True)


class ReadableNames:
    """Names one model's families. Stems and members are distinct, and so the names are."""

    def __init__(self, rules: Rules, taken: Sequence[Names]) -> None:
        self._rules = rules
        self._characters = re.sub("[(),]", "", rules.characters)
        self._spelt: dict[tuple[int, int], _Spelt] = {}  # families share their lists of members
        self._stems = {
            name.partition(b"(")[0].decode()
            for names in taken
            for name in names[np.strings.endswith(names, b")")].tolist()
        }

    def name(self, family: Family) -> tuple[JoinedNames, Coding] | None:
        """None if the family has so many subscripts that no spelling of them is short enough."""
        stem = respelt([family.name], self._characters)[0][:_LONGEST_STEM]
        stem = self._rules.mended_text(f"{stem}(")[:-1]
        stem = unused(stem, self._stems.__contains__, _LONGEST_STEM, "~")
        spelt = self._within(family, self._rules.longest - len(stem) - 1 - len(family.subscripts))
        if spelt is None:
            return None
        self._stems.add(stem)
        names = JoinedNames(stem, spelt, family)
        lookup = Lookup(members_of(family), [part.texts for part in spelt])
        plain = all(part.reads_back for part in spelt)
        return names, Coding.of(family, "readable", stem, lookup=None if plain else lookup)

    def _within(self, family: Family, room: int) -> list[_Spelt] | None:
        """Spell the members, cutting the longest until a whole name fits in `room`."""
        lists = members_of(family)
        spelt = [self._spell(members, self._rules.longest) for members in lists]
        widths = [part.cells.itemsize for part in spelt]
        if sum(widths) <= room:
            return spelt
        if room < len(widths):
            return None
        cap = max(cap for cap in range(room + 1) if _total(widths, cap) <= room)
        spelt = [self._spell(members, cap) for members in lists]
        return spelt if sum(part.cells.itemsize for part in spelt) <= room else None

    def _spell(self, members: Sequence[Member], longest: int) -> _Spelt:
        key = id(members), longest
        if key not in self._spelt:
            self._spelt[key] = _spell(members, self._characters, longest)
        return self._spelt[key]


def _spell(members: Sequence[Member], characters: str, longest: int) -> _Spelt:
    kinds = set(map(type, members))
    printed = list(map(str, members))
    texts = respelt(printed, characters)
    if kinds != {int} and max(map(len, texts)) > longest:
        texts = [text[:longest] for text in texts]
    cells = np.array(texts, "S")
    if (texts != printed or len(kinds) > 1) and len(repeats(cells)):
        texts = _told_apart(texts, printed, longest)
        cells = np.array(texts, "S")
    reads_back = texts == printed and (
        kinds == {int}
        or (kinds == {str} and (byte_matrix(cells)[:, 0] > ord("9")).all())
        or members_in(cells) == list(members)
    )
    return _Spelt(texts, cells, bool(reads_back))


def _total(widths: list[int], cap: int) -> int:
    return sum(min(width, cap) for width in widths)


def _told_apart(texts: list[str], printed: list[str], longest: int) -> list[str]:
    """Add `~` and its position to a repeated spelling. A member spelt as it is has first claim."""
    seen = set(texts)
    owners = {text: at for at, text in reversed(list(enumerate(texts)))}
    owners |= {text: at for at, text in enumerate(texts) if text == printed[at]}
    result = list(texts)
    for at, text in enumerate(texts):
        if owners[text] != at:
            suffix = f"~{at + 1}"
            marked = text[: max(0, longest - len(suffix))] + suffix
            result[at] = unused(marked, seen.__contains__, max(longest, len(marked)), "~")
            seen.add(result[at])
    return result


def count_of(names: Names, separator: bytes) -> Ints:
    """How often one character occurs in each name."""
    counts = np.empty(len(names), np.int64)
    for span in spans(len(names)):
        owners = np.flatnonzero(byte_matrix(names[span]) == separator[0]) // names.itemsize
        counts[span] = np.bincount(owners, minlength=span.stop - span.start)
    return counts


def split(names: Names, start: int, separator: bytes, count: int, closing: int) -> list[Names]:
    """Cut names into `count` parts from byte `start` on, less the last `closing` bytes."""
    inside = byte_matrix(names)[:, start:]
    marks = np.flatnonzero(inside == separator[0]).reshape(len(names), count - 1)
    marks -= (np.arange(len(names)) * inside.shape[1] - start)[:, None]
    edges = [np.full(len(names), start - 1), *marks.T, np.strings.str_len(names) - closing]
    return [substrings(names, edges[part] + 1, edges[part + 1]) for part in range(count)]
