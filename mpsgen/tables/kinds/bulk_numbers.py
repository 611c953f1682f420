"""The cells of a large file that are numbers beyond doubt, read as arrays."""

import re

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.text import Text
from mpsgen.arrays.text_numbers import parse_floats
from mpsgen.tables.cells.numbers import EXACT_WHOLE_NUMBERS

_POINT, _ZERO, _NINE, _PLUS, _MINUS, _EXPONENT = b".09+-e"
_LONGEST_NUMBER = 40
_SAMPLED_CELLS = 200


def likely_mark(text: Text, starts: Ints, ends: Ints) -> str:
    """A guess at the decimal mark. A wrong one costs time, and changes no result."""
    spans = zip(starts[:_SAMPLED_CELLS].tolist(), ends[:_SAMPLED_CELLS].tolist(), strict=True)
    sample = b"\n".join(text.span(start, end) for start, end in spans)
    return "," if re.search(rb"(?m)^-?\d+,\d+$", sample) and _POINT not in sample else "."


class PlainNumbers:
    """Reads one column, batch by batch. NaN stands for each cell left to `read_number`.

    Those include the two witnesses that `Spellings` promises.
    """

    def __init__(self, mark: str) -> None:
        self._mark = mark
        self._wants_proof = self._wants_doubt = True

    def read(self, text: Text, starts: Ints, ends: Ints) -> Floats:
        lead, lengths = text.bytes_at(starts), ends - starts
        likely = (lead >= _PLUS) & (lead <= _NINE) & (lengths > 0) & (lengths <= _LONGEST_NUMBER)
        if self._mark == ",":
            text = Text(text.codes.tobytes().translate(bytes.maketrans(b",.", b".,")))
        if likely.all():
            return self._numbers(text, starts, ends)
        values = np.full(len(starts), np.nan)
        if likely.any():
            values[likely] = self._numbers(text, starts[likely], ends[likely])
        return values

    def _numbers(self, text: Text, starts: Ints, ends: Ints) -> Floats:
        cells = text.names(starts, ends)
        plain, has_exponent = _plain(cells)
        if plain.all():
            values = parse_floats(text, starts, ends)
        else:
            values = np.full(len(starts), np.nan)
            values[plain] = parse_floats(text, starts[plain], ends[plain])
        values[np.abs(values) >= EXACT_WHOLE_NUMBERS] = np.nan
        is_point = cells.view(np.uint8) == _POINT
        if is_point.any():
            if self._mark == ",":
                values[text.bytes_at(ends - 1) == _POINT] = np.nan  # `1.` is a number; `1,` is not
            if self._wants_proof or self._wants_doubt:
                doubtful = _doubtful(text, starts, ends) & ~has_exponent
                self._wants_doubt = self._wants_doubt and not _leave_first(values, doubtful)
                if self._wants_proof:
                    pointed = is_point.reshape(len(cells), -1).any(axis=1)
                    self._wants_proof = not _leave_first(values, pointed & ~doubtful)
        return values


def _plain(cells: Names) -> tuple[Bools, Bools]:
    """Rule out dates, `007` and `12E3`. Also say which cells have an exponent."""
    width, characters = cells.itemsize, cells.view(np.uint8)
    is_digit = characters - np.uint8(_ZERO) < 10
    plain: Bools = ~((characters[::width] == _ZERO) & is_digit[1::width])
    has_exponent = np.zeros(len(cells), bool)
    others = np.flatnonzero(~is_digit & (characters != _POINT) & (characters != 0))
    if len(others):
        cell, offset = np.divmod(others, width)
        before, here, after = (characters.take(others + step, mode="clip") for step in (-1, 0, 1))
        is_sign = (here == _PLUS) | (here == _MINUS)
        padded = (after == _ZERO) & is_digit.take(others + 2, mode="clip")
        starts_exponent = (here | 32 == _EXPONENT) & ((after == _PLUS) | (after == _MINUS))
        fits = starts_exponent | (is_sign & np.where(offset, before | 32 == _EXPONENT, ~padded))
        plain[cell[~fits]] = False
        has_exponent[cell[starts_exponent]] = True
    return plain, has_exponent


def _doubtful(text: Text, starts: Ints, ends: Ints) -> Bools:
    """`1.200`."""
    doubtful: Bools = text.bytes_at(ends - 4) == _POINT
    if doubtful.any():
        lead = text.bytes_at(starts)
        digits = starts + ((lead == _MINUS) | (lead == _PLUS))
        doubtful &= (ends - digits >= len("1.200")) & (ends - digits <= len("100.200"))
        doubtful &= text.bytes_at(digits) != _ZERO
    return doubtful


def _leave_first(values: Floats, among: Bools) -> bool:
    among = among & ~np.isnan(values)
    if among.any():
        values[among.argmax()] = np.nan
    return bool(among.any())
