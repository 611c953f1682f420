"""Generated names for fixed format: a family's prefix, then a base-36 number, 8 characters in all.

A prefix is one letter followed by lower-case letters. The number has no lower-case letters, so
names with different prefixes never coincide.
"""

import functools
import itertools
import math
import re
import string
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.arrays.groups import spans
from mpsgen.arrays.lines import byte_matrix
from mpsgen.model import Family
from mpsgen.naming.coding import Coding, Lookup, listed, members_of
from mpsgen.naming.rules import SECTION_WORDS

DIGITS = string.digits + string.ascii_uppercase
_LENGTH = 8
_TRIPLE = 36**3
_FEW = 8


def _name(prefix: str, number: int) -> bytes:
    digits = ""
    while number:
        number, digit = divmod(number, 36)
        digits = DIGITS[digit] + digits
    return (prefix + digits.rjust(_LENGTH - len(prefix), "0")).encode()


def _room(length: int) -> int:
    return int(36 ** (_LENGTH - length))


class Prefixes:
    """Hands out prefixes whose names miss each other and the names that are taken."""

    def __init__(self, taken: Sequence[Names]) -> None:
        words = np.array([word.upper() for word in SECTION_WORDS], "S8")
        full = [names[np.strings.str_len(names) == _LENGTH].astype("S8") for names in taken]
        # Read as big-endian numbers, names sort as text does, and far more quickly.
        self._taken = np.sort(np.concatenate([words, *full]).view(">u8").astype(np.uint64))
        self._used: set[str] = set()
        self._spare = [self._all_of_length(length) for length in range(1, _LENGTH)]

    @staticmethod
    def _all_of_length(length: int) -> Iterator[str]:
        letters = itertools.product(string.ascii_letters, *[string.ascii_lowercase] * (length - 1))
        return map("".join, letters)

    def _serves(self, prefix: str, count: int) -> bool:
        if prefix in self._used or count > _room(len(prefix)):
            return False
        first, last = (np.uint64(int.from_bytes(_name(prefix, n))) for n in (0, count - 1))
        return bool(self._taken.searchsorted(first) == self._taken.searchsorted(last, "right"))

    def claim(self, family: str, count: int) -> str | None:
        """A prefix with room for `count` names, as like the family's name as can be had."""
        letters = re.sub("[^A-Za-z]", "", family) or "x"
        own = letters[0] + letters[1:].lower()
        # A small family takes a long spare prefix, since short ones are few.
        spare = [self._spare[n - 1] for n in (3, 4, 2, 1, 5, 6, 7) if count <= _room(n)]
        for prefix in itertools.chain((own[0], own[:2], own[:3], own[0].swapcase()), *spare):
            if self._serves(prefix, count):
                self._used.add(prefix)
                return prefix
        return None

    def claim_serial(self, family: str, count: int) -> str:
        prefix = self.claim(family, count)
        assert prefix is not None, "there are more prefixes than any model has families"
        return prefix


@functools.cache
def _triples() -> NDArray[np.uint64]:
    """The three digits of each number below 36^3, first digit in the lowest byte."""
    one = np.frombuffer(DIGITS.encode(), np.uint8).astype(np.uint64)
    return np.ravel(one[:, None, None] | one[:, None] << np.uint64(8) | one << np.uint64(16))


def numbered(prefix: str, numbers: Ints) -> Names:
    if len(numbers) <= _FEW:  # decks of thousands of tiny families
        return np.array([_name(prefix, number) for number in numbers.tolist()], "S8")
    triples = _triples()
    words = np.empty(len(numbers), "<u8")
    digits = np.uint64(256**_LENGTH - 256 ** len(prefix))
    for span in spans(len(numbers)):
        middle = numbers[span] // _TRIPLE
        top = middle // _TRIPLE
        word = triples.take(numbers[span] - middle * _TRIPLE) << np.uint64(40)
        word |= triples.take(middle - top * _TRIPLE) << np.uint64(16)
        word |= triples.take(top) >> np.uint64(8)
        word &= digits
        words[span] = word | np.uint64(int.from_bytes(prefix.encode(), "little"))
    return words.view("S8")


def short_names(family: Family, prefixes: Prefixes) -> tuple[Names, Coding]:
    """Pack each entry's member positions into its name, or number the entries if that fails."""
    sizes = [len(subscript.members) for subscript in family.subscripts]
    prefix = prefixes.claim(family.name, math.prod(sizes))
    if prefix is None:
        prefix = prefixes.claim_serial(family.name, len(family))
        names = numbered(prefix, np.arange(len(family)))
        return names, Coding.of(family, "serial", prefix, lookup=listed(family, names))
    names = np.empty(len(family), "S8")
    for span in spans(len(family)):
        numbers = family.subscripts[0].codes[span].astype(np.int64)
        for subscript, size in zip(family.subscripts[1:], sizes[1:], strict=True):
            numbers *= size
            numbers += subscript.codes[span]
        names[span] = numbered(prefix, numbers)
    return names, Coding.of(family, "packed", prefix, lookup=Lookup(members_of(family)))


_VALUES = np.full(256, -(36**_LENGTH), np.int64)  # any other character makes the number negative
_VALUES[list(DIGITS.encode())] = range(36)


def numbers_in(prefix: str, names: Names) -> Ints:
    """The number in each name that `numbered` could have made, and a negative one for others."""
    numbers = np.empty(len(names), np.int64)
    for span in spans(len(names)):
        matrix = byte_matrix(names[span].astype("S9"))
        fits: Bools = matrix[:, _LENGTH] == 0
        for offset, byte in enumerate(prefix.encode()[:_LENGTH]):
            fits &= matrix[:, offset] == byte
        number = np.zeros(len(matrix), np.int64)
        for offset in range(len(prefix), _LENGTH):
            number *= 36
            number += _VALUES.take(matrix[:, offset])
            np.maximum(number, -1, out=number)
        numbers[span] = np.where(fits, number, -1)
    return numbers
