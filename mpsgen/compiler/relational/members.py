"""Members as 64-bit atoms, so that a column of numbers and text is one integer array.

A whole number is its own atom, which makes `t - 1` and `1..K` plain arithmetic. Other numbers and
text are interned and numbered upwards from a base that no whole number reaches.
"""

from array import array
from collections.abc import Sequence
from copy import copy, deepcopy
from itertools import count, filterfalse, repeat

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.hashing import factorize
from mpsgen.compiler.relational.rounding import are_alike, snapped
from mpsgen.model import Member
from mpsgen.model.listing import Cells
from mpsgen.model.timestamps import (
    DATE,
    ZONED,
    Datetimes,
    Timestamps,
    iso_texts,
    read_timestamps,
    timestamp_of,
)

LARGEST_WHOLE = 2**53
_FRACTIONS = 2**60
TEXTS = 2**61
BLANK = _FRACTIONS
"""The atom of NaN, which stands for an empty cell."""


def is_text(atoms: Ints) -> Bools:
    return atoms >= TEXTS


def has_text(atoms: Ints) -> bool:
    return bool(len(atoms) and atoms.max() >= TEXTS)


def shown(member: Member) -> str:
    """A member as it would be typed in a deck."""
    return f'"{member}"' if isinstance(member, str) else f"{member:.15g}"


class Members:
    """The interned members of one compilation.

    If it `has_dates`, all spellings of a timestamp are one text: that of the first table to hold
    it, or else the first that the model wrote.
    """

    def __init__(self, has_dates: bool = False) -> None:
        self.has_dates = has_dates
        self.texts: list[str] = []
        self._text_numbers: dict[str, int] = {}
        self._timestamps = Timestamps.none(1)
        """By the number of the text. It grows only for timestamps, and always ends in none."""
        self._timestamp_numbers: dict[int, int] = {}
        self._untabled: set[int] = set()
        self.other_offsets: dict[int, str] = {}
        """For the atom of a timestamp, how a later table spelt it with another offset."""
        self._fractions = array("d", [float("nan")])
        """No list, which numpy would convert item by item at each use."""
        self._fraction_numbers: dict[float, int] = {}

    def forked(self) -> "Members":
        """The same members, for a run that may add its own."""
        fork = Members(self.has_dates)
        vars(fork).update({name: copy(part) for name, part in vars(self).items()})
        fork._timestamps = deepcopy(self._timestamps)
        return fork

    def atom(self, member: Member) -> int:
        if isinstance(member, str):
            if member not in self._text_numbers:
                self._add_written(member)
            return TEXTS + self._text_numbers[member]
        if abs(member) <= LARGEST_WHOLE and member == int(member):
            return int(member)
        if member != member:
            return BLANK
        number = self._fraction_numbers.setdefault(member, len(self._fractions))
        if number == len(self._fractions):
            self._fractions.append(member)
        return _FRACTIONS + number

    def member(self, atom: int) -> Member:
        if atom >= TEXTS:
            return self.texts[atom - TEXTS]
        return self._fractions[atom - _FRACTIONS] if atom >= _FRACTIONS else int(atom)

    def members(self, atoms: Ints) -> list[Member]:
        if not len(atoms) or atoms.max() < _FRACTIONS:
            return list(atoms.tolist())
        if atoms.min() >= TEXTS:
            return list(map(self.texts.__getitem__, (atoms - TEXTS).tolist()))
        return list(map(self.member, atoms.tolist()))

    def of_numbers(self, numbers: Floats) -> Ints:
        atoms = np.clip(numbers, -LARGEST_WHOLE, LARGEST_WHOLE).astype(np.int64)
        others = atoms != numbers
        if others.any():
            distinct, codes = np.unique(numbers[others], return_inverse=True)
            atoms[others] = np.fromiter(map(self.atom, distinct.tolist()), np.int64)[codes]
        return atoms

    def nearest_to(self, numbers: Floats) -> Ints:
        """`of_numbers` for computed ones, which may miss a member by their rounding."""
        whole = np.rint(numbers)
        if (whole == numbers).all():
            return self.of_numbers(numbers)
        distinct, codes = np.unique(numbers, return_inverse=True)
        if not all(map(self._fraction_numbers.__contains__, distinct[distinct % 1 > 0].tolist())):
            distinct = snapped(distinct, np.sort(self._fractions[1:]))
            distinct = np.where(are_alike(distinct, np.rint(distinct)), np.rint(distinct), distinct)
            is_first = np.append(True, ~are_alike(distinct[1:], distinct[:-1]))
            distinct = distinct[is_first][np.cumsum(is_first) - 1]
        return self.of_numbers(distinct)[codes]

    def of_cells(self, cells: Cells) -> Ints:
        if cells.text_codes is None or not len(cells.texts):
            return self.of_numbers(cells.numbers)
        atoms = self.of_texts(cells.texts)[cells.text_codes]
        numeric = cells.text_codes < 0
        if numeric.any():
            atoms[numeric] = self.of_numbers(cells.numbers[numeric])
        return atoms

    def of_texts(self, texts: Sequence[str]) -> Ints:
        """The atoms of a table's texts, of which few if any repeat."""
        known = self._text_numbers
        if self.has_dates and (timestamps := read_timestamps(texts)).kinds.any():
            return TEXTS + self._add_tabled(texts, timestamps)
        new = dict.fromkeys(filterfalse(known.__contains__, texts))
        known.update(zip(new, count(len(self.texts))))
        self.texts += new
        if len(new) == len(texts):
            return TEXTS + np.arange(len(self.texts) - len(new), len(self.texts))
        return TEXTS + np.fromiter(map(known.__getitem__, texts), np.int64, len(texts))

    def add_aliases(self, aliases: Sequence[tuple[str, str]]) -> None:
        """Let a deck quote a date as its table types it, such as `1/2/25`."""
        timestamps = read_timestamps([iso for _, iso in aliases])
        for (typed, _), key in zip(
            aliases, (4 * timestamps.times + timestamps.kinds).tolist(), strict=True
        ):
            if key in self._timestamp_numbers:
                self._text_numbers.setdefault(typed, self._timestamp_numbers[key])

    def of_dates(self, dates: Datetimes) -> Ints:
        distinct, codes = np.unique(dates, return_inverse=True)
        return self.of_texts(iso_texts(distinct))[codes]

    def _add_written(self, text: str) -> None:
        number = len(self.texts)
        if self.has_dates and (timestamp := timestamp_of(text)):
            kind, time, _ = timestamp
            number = self._timestamp_numbers.setdefault(4 * time + kind, number)
            if number == len(self.texts):
                self._untabled.add(number)
                self._note(np.array([number]), Timestamps(*np.array(timestamp)[:, None]))
        self._text_numbers[text] = number
        if number == len(self.texts):
            self.texts.append(text)

    def _add_tabled(self, texts: Sequence[str], timestamps: Timestamps) -> Ints:
        numbers = np.empty(len(texts), np.int64)
        names, rows = np.flatnonzero(timestamps.kinds == 0), np.flatnonzero(timestamps.kinds)
        numbers[names] = self.of_texts([texts[row] for row in names.tolist()]) - TEXTS
        timestamps, first = timestamps.take(rows), len(self.texts)
        keys = 4 * timestamps.times + timestamps.kinds
        codes, firsts = factorize(keys)
        found = map(self._timestamp_numbers.get, keys[firsts].tolist(), repeat(-1))
        own = np.fromiter(found, np.int64, len(firsts))
        is_new = own < 0
        own[is_new] = np.arange(first, first + is_new.sum())
        self._timestamp_numbers.update(zip(keys[firsts[is_new]].tolist(), count(first)))
        self.texts += map(texts.__getitem__, rows[firsts[is_new]].tolist())
        for at in np.flatnonzero(np.isin(own, list(self._untabled))).tolist():
            self._untabled.remove(own[at])
            self.texts[own[at]], is_new[at] = texts[rows[firsts[at]]], True
        self._note(own[is_new], timestamps.take(firsts[is_new]))
        numbers[rows] = own[codes]
        moved = (timestamps.kinds == ZONED) & (
            self._timestamps.offsets[own[codes]] != timestamps.offsets
        )
        spellings = map(texts.__getitem__, rows[moved].tolist())
        self.other_offsets.update(zip((TEXTS + own[codes[moved]]).tolist(), spellings, strict=True))
        return numbers

    def _note(self, numbers: Ints, timestamps: Timestamps) -> None:
        if (size := len(self._timestamps.kinds)) <= (needed := int(numbers.max(initial=0)) + 1):
            room = (0, max(size, needed + 1 - size))
            self._timestamps = Timestamps(*(np.pad(part, room) for part in self._timestamps))
        self._timestamps.put(numbers, timestamps)

    def timestamps(self, atoms: Ints) -> Timestamps:
        """Numbers and names are of the kind `NO_TIMESTAMP`."""
        last = np.uint64(len(self._timestamps.kinds) - 1)
        return self._timestamps.take(
            np.minimum((atoms - TEXTS).view(np.uint64), last).view(np.int64)
        )

    def numbers(self, atoms: Ints) -> Floats:
        """Each atom's number, or NaN for text."""
        numbers = atoms.astype(np.float64)
        if len(atoms) and atoms.max() >= _FRACTIONS:
            interned = atoms >= _FRACTIONS
            slots = np.where(is_text(atoms), 0, atoms - _FRACTIONS)[interned]
            numbers[interned] = np.array(self._fractions)[slots]
        return numbers

    def cells(self, atoms: Ints) -> Cells:
        if not has_text(atoms):
            return Cells(self.numbers(atoms))
        text = is_text(atoms)
        distinct, codes = np.unique(atoms[text], return_inverse=True)
        text_codes = np.full(len(atoms), -1, np.int32)
        text_codes[text] = codes
        return Cells(self.numbers(atoms), text_codes, [self.texts[n] for n in distinct - TEXTS])

    def ranks(self, atoms: Ints) -> Ints:
        """Numbers from 0 that order text atoms: timestamps of one kind by time, others as
        strings."""
        distinct, codes = np.unique(atoms, return_inverse=True)
        if (timestamps := self.timestamps(distinct)).kind:
            return np.argsort(np.argsort(timestamps.times))[codes]
        texts = [self.texts[number] for number in distinct - TEXTS]
        dates = np.flatnonzero((timestamps.kinds == DATE) | (timestamps.kinds == ZONED))
        for at, text in zip(dates, iso_texts(timestamps.times[dates].view("M8[us]")), strict=True):
            texts[at] = text  # among names, dates still go by time
        order = sorted(range(len(texts)), key=texts.__getitem__)
        return np.argsort(order)[codes]
