"""One MPS data line, many times over: the only place where fixed and free format differ.

`card` makes a single line, `rows` those of the ROWS section, and `entries` lines of two names and a
number, with their lengths; `bare` ones have no number. `names` readies names for use as fields,
and `part` slices those.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Bools, Floats, Ints, Names
from mpsgen.arrays.groups import spans
from mpsgen.arrays.lines import Bytes, Pieces, byte_matrix, concatenate, glue
from mpsgen.arrays.number_text import CELL_WIDTH, NumberWriter

# Fields start in columns 2, 5, 15, 25 and 40, and the first number ends in column 36.
_FIXED_LINE = " {:2} {:8}  {:8}  {:>12}   {}"
_ROW = np.dtype([("kind", "<u4"), ("name", "<u8"), ("end", "u1")])
_ENTRY = np.dtype(
    {
        "names": ["kind", "first", "gap", "second", "value"],
        "formats": ["<u4", "<u8", "<u2", "<u8", f"V{CELL_WIDTH}"],
        "offsets": [0, 4, 12, 14, 37 - CELL_WIDTH],
    }
)
_PADDED_AT_ONCE = 1 << 17
_BLANKS = int.from_bytes(b"    ")
_NO_NUMBER = np.void(b"\n".rjust(CELL_WIDTH))


class FixedCards:
    """Every line of a section has one length, so it is a record, and a name is one integer."""

    def __init__(self) -> None:
        self.numbers = NumberWriter(fixed=True)

    def names(self, names: Names) -> Any:
        cells = names.astype("S8").view(np.uint8)
        blanks = np.full(_PADDED_AT_ONCE, ord(" "), np.uint8)  # far quicker than a scalar
        for span in spans(len(cells), _PADDED_AT_ONCE):
            np.maximum(cells[span], blanks[: span.stop - span.start], out=cells[span])
        return cells.view("<u8")

    def part(self, names: Any, span: slice) -> Any:
        return names[span]

    def card(self, *fields: str) -> bytes:
        return _FIXED_LINE.format(*fields, *[""] * 4).rstrip().encode() + b"\n"

    def rows(self, kinds: Bytes, names: NDArray[np.uint64]) -> Bytes:
        lines = np.empty(len(kinds), _ROW)
        lines["kind"] = kinds.astype(np.uint32) << 8 | (_BLANKS & ~0xFF00)
        lines["name"] = names
        lines["end"] = ord("\n")
        return lines.view(np.uint8)

    def entries(
        self,
        kinds: Names | None,
        first: Any,
        second: Any,
        values: Floats,
        bare: Bools | None = None,
    ) -> tuple[Bytes, int]:
        text = np.full(len(values) * _ENTRY.itemsize, ord(" "), np.uint8)
        lines = text.view(_ENTRY)
        table, index = self.numbers.tabulate(values)
        lines["value"] = table.cells.take(index)  # first, as its cell overlaps the second name
        if bare is not None:
            lines["value"][bare] = _NO_NUMBER
        if kinds is not None:
            lines["kind"] = kinds.view("<u2").astype(np.uint32) << 8 | (_BLANKS & ~0xFFFF00)
        lines["first"] = self.names(np.array([first])) if isinstance(first, bytes) else first
        lines["second"] = second
        return text, _ENTRY.itemsize


class FreeCards:
    def __init__(self) -> None:
        self.numbers = NumberWriter(fixed=False)

    def names(self, names: Names) -> Any:
        return Pieces.of(names)

    def part(self, names: Any, span: slice) -> Any:
        return names.part(span)

    def card(self, *fields: str) -> bytes:
        return " ".join(["", *filter(None, fields)]).encode() + b"\n"

    def rows(self, kinds: Bytes, names: Pieces) -> Bytes:
        letters = Pieces(kinds, np.ones(len(kinds), np.uint8))
        return concatenate(glue(b" ", letters, b" ", names, b"\n"))

    def entries(
        self,
        kinds: Names | None,
        first: Any,
        second: Any,
        values: Floats,
        bare: Bools | None = None,
    ) -> tuple[Bytes, Ints]:
        table, index = self.numbers.tabulate(values)
        numbers = glue(b" ", table, b"\n").take(index)  # punctuated once for each distinct one
        lead: list[Pieces | bytes] = []
        if kinds is not None:
            lead = [b" ", Pieces(kinds, np.full(len(kinds), 2, np.uint8))]
        if bare is not None:
            numbers.lengths[bare] = 1
            byte_matrix(numbers.cells)[bare, 0] = ord("\n")
        lines = glue(*lead, b" ", first, b" ", second, numbers)
        return concatenate(lines), lines.lengths
