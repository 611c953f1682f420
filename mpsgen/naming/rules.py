"""Which names every reader of a format takes, and how other text is made into such a name."""

import functools
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Names
from mpsgen.arrays.lines import byte_matrix
from mpsgen.arrays.names import decoded, encoded, replaced

_PRINTABLE = "".join(map(chr, range(33, 127)))
_LP_CHARACTERS = "".join(c for c in _PRINTABLE if c.isalnum() or c in "_(),.#~!$%&?@{}")

# HiGHS takes a column of one of these names, in any letter case, for the start of a section.
SECTION_WORDS = ("name", "objsense", "qsection", "qcmatrix", "csection")
_MPS_WORDS = ("+", "-", "'marker'", "'intorg'", "'intend'")
_LP_WORDS = (
    *("min", "minimize", "minimise", "minimum", "max", "maximize", "maximise", "maximum"),
    *("st", "st.", "s.t.", "subject", "such", "bound", "bounds", "free", "end", "e"),
    *("bin", "binary", "binaries", "gen", "general", "generals", "int", "integer", "integers"),
    *("semi", "semis", "sos", "s1", "s2", "lazy", "user", "pwl", "pwlobj"),
    *("range", "ranges", "gens", "bins", "ints", "gencons", "p.i.", "s.c.", "s.i."),  # Xpress's
    *("suchthat", "subjectto", "scenario", "g.c."),
)
# HiGHS reads the start of `inflow` and `nano` as a number, and CPLEX `2 ee` and `2 e9`.
# Xpress and Gurobi take no bracket or comma at the start.
_LP_STARTS = (*"0123456789.$(){},", "inf", "nan", *(f"e{after}" for after in "0123456789.e"))


class Rules(NamedTuple):
    """Words and starts are lower case, and barred in any letter case. A start is at most 8 long."""

    longest: int
    characters: str
    barred_words: tuple[str, ...]
    barred_starts: tuple[str, ...]

    def for_columns(self) -> "Rules":
        return self._replace(barred_words=self.barred_words + SECTION_WORDS)

    def broken_by(self, names: Names) -> Bools:
        matrix = byte_matrix(names)
        broken: Bools = matrix[:, 0] == 0
        if not len(names):
            return broken
        if names.itemsize > self.longest:
            broken |= matrix[:, self.longest] != 0
        allowed = self.characters.encode() + b"\0"
        if names.tobytes().translate(None, allowed):
            foreign = np.ones(256, bool)
            foreign[list(allowed)] = False
            broken[np.flatnonzero(foreign[matrix]) // names.itemsize] = True
        heads = np.frombuffer(names.astype("S8").tobytes().lower(), "<u8")
        for start in self.barred_starts:
            broken |= heads & np.uint64(256 ** len(start) - 1) == _word(start)
        short = matrix[:, 8] == 0 if names.itemsize > 8 else True
        for word in self.barred_words:
            if len(word) <= 8:
                broken |= (heads == _word(word)) & short
            elif len(alike := np.flatnonzero(heads == _word(word[:8]))):
                broken[alike] |= np.strings.lower(names[alike]) == word.encode()
        return broken

    def mended(self, names: Names) -> Names:
        """The nearest legal names. They may no longer be distinct."""
        foreign = np.unique(np.flatnonzero(byte_matrix(names) >= 128) // names.itemsize)
        if len(foreign):
            spelt = encoded(respelt(decoded(names[foreign]), self.characters))
            names = replaced(names, foreign, spelt)
        text = names.tobytes().translate(_ascii_stand_ins(self.characters))
        names = np.frombuffer(text, names.dtype).astype(f"S{min(names.itemsize, self.longest)}")
        barred = np.flatnonzero(self.broken_by(names))
        marked = np.strings.add(b"_", names[barred])
        return replaced(names, barred, marked.astype(f"S{min(marked.itemsize, self.longest)}"))

    def mended_text(self, text: str) -> str:
        """`mended`, for one name."""
        text = respelt([text], self.characters)[0][: self.longest]
        lower = text.lower()
        barred = not text or lower in self.barred_words or lower.startswith(self.barred_starts)
        return f"_{text}"[: self.longest] if barred else text


@functools.cache
def _ascii_stand_ins(characters: str) -> bytes:
    stand_ins = "".join(_stand_in(chr(code), characters) for code in range(1, 128))
    return f"\0{stand_ins}".encode().ljust(256, b"_")


def _word(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(text.encode(), "little"))


FIXED = Rules(8, _PRINTABLE, _MPS_WORDS, ("$",))
FREE = FIXED._replace(longest=159)  # CBC misreads a name of 160
LP = Rules(90, _LP_CHARACTERS, _LP_WORDS, _LP_STARTS)  # CBC takes 100; ranged rows get a suffix
RULES = {"fixed": FIXED, "free": FREE, "lp": LP}


def _stand_in(character: str, characters: str) -> str:
    if character in characters:
        return character
    if character in "[]" and "(" in characters:
        return "(" if character == "[" else ")"
    if unicodedata.combining(character):
        return ""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    if plain and all(c in characters for c in plain):
        return plain
    return f"u{ord(character):04X}" if character.isalnum() else "_"


def respelt(texts: Sequence[str], characters: str) -> list[str]:
    """Use only `characters`: `São Paulo` gives `Sao_Paulo`, and `東` gives `u6771`."""
    whole = "".join(texts)
    foreign = set(whole.encode().translate(None, characters.encode()).decode())
    if not foreign:
        return list(texts)
    table = {ord(character): _stand_in(character, characters) for character in foreign}
    if "\n" in foreign:
        return [text.translate(table) for text in texts]
    return "\n".join(texts).translate(table).split("\n")


def unused(name: str, is_taken: Callable[[str], bool], longest: int, mark: str = "") -> str:
    """`name`, or if that is taken, `name2`, `name3` and so on, shortened to make room."""
    candidate, number = name, 1
    while is_taken(candidate):
        number += 1
        candidate = f"{name[: longest - len(f'{mark}{number}')]}{mark}{number}"
    return candidate
