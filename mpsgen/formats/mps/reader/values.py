"""What several sections have in common: numbers, type codes, pairs and named sets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.name_index import run_starts
from mpsgen.arrays.text_numbers import floats_of, parse_floats
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.formats.mps.reader.blocks import quoted, shown
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes

INFINITE = 1e20
"""A bound, right-hand side or range this large is no limit."""

_INFINITIES = {
    sign + word: value
    for sign, value in ((b"", np.inf), (b"+", np.inf), (b"-", -np.inf))
    for word in (b"inf", b"infinity")
}


class Pairs(NamedTuple):
    """The (name, number) pairs that follow each line's first word, in the file's order."""

    lines: Ints
    keys: Ints
    """The name's word. The number is the next word."""


def pairs_of(lines: Lines) -> Pairs:
    if (lines.counts == 3).all():
        return Pairs(np.arange(len(lines)), lines.first + 1)
    present = np.empty((len(lines), 2), np.bool_)
    present[:, 0], present[:, 1] = lines.counts > 1, lines.counts > 3
    slots = np.flatnonzero(present)
    keys = np.empty((len(lines), 2), np.int64)
    keys[:, 0], keys[:, 1] = lines.first + 1, lines.first + 3
    return Pairs(slots >> 1, keys.take(slots))


def finite_numbers(lines: Lines, words: Ints, notes: Notes) -> Floats:
    values = parse_floats(lines.text, *lines.spans(words))
    if not np.isfinite(values).all():
        _respell(lines, words, values, notes)
        if np.isinf(values).any():
            word = words[np.argmax(np.isinf(values))]
            message = f"{quoted(lines.word(word))} is infinite"
            hint = "only a bound, a right-hand side or a range may be infinite"
            raise MpsgenError(message, lines.place_of(word), hint)
    return values


def limit_numbers(lines: Lines, words: Ints, notes: Notes) -> Floats:
    """Numbers that may stand for infinity."""
    values = parse_floats(lines.text, *lines.spans(words))
    if not (np.abs(values) < INFINITE).all():
        spelt_out = _respell(lines, words, values, notes)
        huge = (np.abs(values) >= INFINITE) & ~spelt_out
        for case, found in (
            ("inf_word_inf", spelt_out),
            ("inf_1e30", huge & (np.abs(values) >= 1e30)),
            ("inf_1e20", huge & (np.abs(values) < 1e30)),
        ):
            if len(at := words[found]):
                message = f"{shown(lines.word(at[0]))} is read as infinite"
                notes.add(case, message, lines.place_of(at[0]), len(at))
        values[huge] = np.copysign(np.inf, values[huge])
    return values


def _respell(lines: Lines, words: Ints, values: Floats, notes: Notes) -> Bools:
    """Fill in Fortran's `1D5` and the words for infinity, and say where those words are."""
    odd = np.flatnonzero(np.isnan(values))
    spelt_out = np.zeros(len(values), np.bool_)
    if not len(odd):
        return spelt_out
    texts = lines.names(words[odd])
    codes = texts.view(np.uint8)
    codes[(codes >= ord("A")) & (codes <= ord("Z"))] |= 32
    codes[codes == ord("d")] = ord("e")
    values[odd] = floats_of(texts)
    if len(fortran := words[odd[~np.isnan(values[odd])]]):
        message = f"{shown(lines.word(fortran[0]))} has a D for its exponent"
        notes.add("num_d_exponent", message, lines.place_of(fortran[0]), len(fortran))
    for text, value in _INFINITIES.items():
        found = odd[texts == text]
        values[found], spelt_out[found] = value, True
    if np.isnan(values).any():
        word = words[np.argmax(np.isnan(values))]
        hint = "write a number such as 12, -0.5 or 1.5e-3"
        if b"," in lines.word(word):
            hint += ", with a decimal point and no commas"
        raise MpsgenError(f"{quoted(lines.word(word))} is not a number", lines.place_of(word), hint)
    return spelt_out


def type_codes(lines: Lines, types: Sequence[str], subject: str, notes: Notes) -> Ints:
    """Each line's first word, as a position in `types`."""
    words = lines.names(lines.first)
    keys = words.view(np.uint64) if words.itemsize == 8 else words.astype("S8").view(np.uint64)
    upper = keys & ~(keys >> np.uint64(1) & np.uint64(0x2020))  # letters have bit 0x40
    codes = np.zeros(len(lines), np.int8)
    for code, name in enumerate(types, 1):
        codes += (upper == int.from_bytes(name.encode(), "little")) * np.int8(code)
    if not codes.all():
        line = int(np.argmin(codes))
        message = f"{quoted(words[line])} is not a type of {subject}"
        raise MpsgenError(message, lines.place(line), f"the types are {', '.join(types)}")
    if len(lower := np.flatnonzero(upper != keys)):
        notes.add("lower_types", "a type is in lower case", lines.place(lower[0]), len(lower))
    return codes - np.int8(1)


def filled_down(names: Names, above: bytes) -> Names:
    """Each blank name replaced by the one above it."""
    is_blank = names.view(np.uint8)[:: names.itemsize] == 0
    if not is_blank.any():
        return names
    sources = np.maximum.accumulate(np.where(is_blank, 0, np.arange(1, len(names) + 1)))
    width = max(names.itemsize, -(-len(above) // 8) * 8)
    return np.concatenate([np.array([above], f"S{width}"), names])[sources]


def repeats(keys: Ints) -> Ints:
    """The positions, in order, of keys that occurred before."""
    if (keys[1:] > keys[:-1]).all() or np.diff(np.sort(keys)).all():
        return np.empty(0, np.int64)
    order = np.argsort(keys, kind="stable")
    return np.sort(order[1:][np.diff(keys[order]) == 0])


def suggestion(name: bytes, known: Names, otherwise: str) -> str:
    hint = did_you_mean(shown(name), map(shown, known[:5000].tolist()))
    return hint or otherwise


class FirstSet:
    """RHS, RANGES and BOUNDS may each hold several named sets, of which the first counts."""

    def __init__(self, section: str, notes: Notes) -> None:
        self.name: bytes | None = None
        self.line = 0
        self._section = section
        self._notes = notes
        self._above = b""

    def only(self, lines: Lines, position: int) -> Lines:
        if not len(lines):
            return lines
        names = filled_down(lines.names(lines.first + position), self._above)
        self._above = bytes(names[-1])
        if self.name is None:
            self.name, self.line = bytes(names[0]), int(lines.numbers[0])
        if names[0] == self.name and not run_starts(names)[1:].any():
            return lines
        others = np.flatnonzero(names != self.name)
        message = (
            f"the {self._section} set {quoted(names[others[0]])} is left out: "
            f"only the first, {quoted(self.name)}, is read"
        )
        place = lines.place(others[0], position)
        self._notes.add(f"sets_{self._section.lower()}", message, place, len(others))
        return lines[names == self.name]
