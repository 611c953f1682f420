"""Bulk operations on a table's columns of numbers, text and blanks."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.model import Cells, Subscript, taken
from reportgen.tables import keys

NOISE = 1e-9
"""A solver's value below this is zero, but for rounding."""

_SAME_WITHIN = 1e-7  # solvers stop at about this, so a smaller difference means nothing

Value = int | float | str | None


def text_key(cells: Cells, name: str = "") -> Subscript:
    """The column's text as a key, absent wherever a cell is a number or blank."""
    if cells.text_codes is None:
        return Subscript(name, (), np.full(len(cells.numbers), keys.ABSENT))
    return Subscript(name, cells.texts, np.maximum(cells.text_codes, keys.ABSENT))


def from_texts(texts: Sequence[str]) -> Cells:
    """A column of text, blank where the text is empty."""
    codes = np.array([line if text else -1 for line, text in enumerate(texts)], np.int64)
    return Cells(np.full(len(texts), np.nan), codes, texts)


def is_text(cells: Cells) -> Bools:
    if cells.text_codes is None:
        return np.zeros(len(cells.numbers), bool)
    return cells.text_codes >= 0


def blanks(size: int) -> Cells:
    return Cells(np.full(size, np.nan))


def joined(parts: Sequence[Cells]) -> Cells:
    """Columns laid end to end. Equal texts get equal codes."""
    numbers = np.concatenate([part.numbers for part in parts])
    if all(part.text_codes is None for part in parts):
        return Cells(numbers)
    text = keys.joined("", [text_key(part) for part in parts])
    return Cells(numbers, text.codes, [str(member) for member in text.members])


def key_values(key: Subscript) -> list[Value]:
    found: list[Value] = np.array([*key.members, None], object)[key.codes].tolist()
    return found


def values(cells: Cells, *, finite: bool = False) -> list[Value]:
    """Python values, `None` for a blank. With `finite`, as JSON needs, infinity is a blank."""
    found = (cells.numbers + 0.0).astype(object)  # adding zero turns -0.0 into 0.0
    found[~np.isfinite(cells.numbers) if finite else np.isnan(cells.numbers)] = None
    if cells.text_codes is not None:
        text = is_text(cells)
        found[text] = np.array(list(cells.texts), object)[cells.text_codes[text]]
    listed: list[Value] = found.tolist()
    return listed


def varies(column: Cells, line_at: Ints) -> Bools:
    """For each row of `line_at`: do the cells at those lines differ? -1 is a line that is absent.

    An absent line beside nothing but zeros is no difference.
    """
    matrix = taken(joined([column, blanks(1)]), line_at)
    first = matrix.numbers[:, :1]
    same = np.isclose(matrix.numbers, first, rtol=_SAME_WITHIN, atol=_SAME_WITHIN, equal_nan=True)
    if matrix.text_codes is not None:
        same &= matrix.text_codes == matrix.text_codes[:, :1]
    nothing = (line_at < 0) | (np.abs(matrix.numbers) < NOISE)
    return np.asarray(~(same.all(axis=1) | nothing.all(axis=1)))
