"""Members as 64-bit atoms, so that a column of numbers and text is one integer array.

A whole number is its own atom, which makes `t - 1` and `1..K` plain arithmetic. Other numbers and
text are interned and numbered upwards from a base that no whole number reaches.
"""

from collections.abc import Sequence
from itertools import count, filterfalse

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.model import Member
from mpsgen.model.listing import Cells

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
    """The interned members of one compilation."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._text_numbers: dict[str, int] = {}
        self._fractions = [float("nan")]
        self._fraction_numbers: dict[float, int] = {}

    def atom(self, member: Member) -> int:
        if isinstance(member, str):
            number = self._text_numbers.setdefault(member, len(self.texts))
            if number == len(self.texts):
                self.texts.append(member)
            return TEXTS + number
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

    def of_cells(self, cells: Cells) -> Ints:
        if cells.text_codes is None or not len(cells.texts):
            return self.of_numbers(cells.numbers)
        atoms = self._of_texts(cells.texts)[cells.text_codes]
        numeric = cells.text_codes < 0
        if numeric.any():
            atoms[numeric] = self.of_numbers(cells.numbers[numeric])
        return atoms

    def _of_texts(self, texts: Sequence[str]) -> Ints:
        known = self._text_numbers
        new = dict.fromkeys(filterfalse(known.__contains__, texts))
        known.update(zip(new, count(len(self.texts))))
        self.texts += new
        return TEXTS + np.fromiter(map(known.__getitem__, texts), np.int64, len(texts))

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

    def alphabetical_ranks(self, atoms: Ints) -> Ints:
        """Numbers that order text atoms as Python orders their strings."""
        distinct, codes = np.unique(atoms, return_inverse=True)
        texts = [self.texts[number] for number in distinct - TEXTS]
        order = sorted(range(len(texts)), key=texts.__getitem__)
        return np.argsort(order)[codes]
