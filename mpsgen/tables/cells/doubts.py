"""Cells that were read by the rules, though their column suggests that something else was meant."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.errors import warn
from mpsgen.model.listing import Cells
from mpsgen.model.timestamps import Datetimes
from mpsgen.tables.sheet import cell_text

if TYPE_CHECKING:
    from mpsgen.tables.cells.column import Column

_MOST_EXAMINED = 20


def may_group_thousands(column: "Column") -> bool:
    """Whether `1.200` is unlike a program's decimal: it is money, or stands beside a bare `950`.

    Beside a smaller bare number, only its last zero shows that.
    """
    survey = column.survey
    if (point := survey.numbers[survey.doubtful["."]].point) and point.currency:
        return True
    values = survey.values(".")
    least = 1 if survey.texts[survey.doubtful["."]].endswith("0") else 100
    whole = np.flatnonzero((np.abs(values) >= least) & (values == np.round(values)))
    return any("." not in column.text(cell) for cell in whole[:_MOST_EXAMINED].tolist())


def warn_of_changed_code(column: "Column", cells: Cells) -> None:
    """Beside `1.9`, the key `1.10` has its last zero for a reason."""
    if not (np.abs(cells.numbers - np.round(cells.numbers)) > 0).any():
        return
    spellings = column.sheet.spellings(column.columns, "")
    decimals = {
        code: match[2]
        for code, cell in enumerate(spellings.distinct)
        if isinstance(cell, str) and (match := re.fullmatch(r"([1-9]\d*)\.(\d+)", cell_text(cell)))
    }
    fewest = min(map(len, decimals.values()), default=0)
    for code, digits in decimals.items():
        if digits.endswith("0") and digits.strip("0") and len(digits) > fewest:
            cell, text = (
                int((spellings.codes == code).argmax()),
                cell_text(spellings.distinct[code]),
            )
            warn(
                f'the key "{text}" is read as the number {cells.numbers[cell]:.15g}',
                column.place(cell),
                f'if it is a code, write ="{text}" in every table; if not, drop its last zero',
            )
            return


def warn_of_swapped_dates(column: "Column", dates: Datetimes, is_sure: Bools) -> None:
    """A spreadsheet that expects the other order converts `3/1/2025`, and leaves `13/1/2025`."""
    months = dates[is_sure].astype("M8[M]")
    days = (dates[is_sure].astype("M8[D]") - months).astype(np.int64)
    differs = days != months.astype(np.int64) % 12
    if differs.any() and days.max() < 12:
        survey = column.survey
        code, other = survey.dates[is_sure][differs.argmax()], survey.dates[is_sure.argmin()]
        warn(
            f'"{survey.texts[code]}" may have its day and month swapped: only dates after the '
            f'12th are spelt like "{survey.texts[other]}"',
            column.place(survey.first_cell(code)),
            "a spreadsheet may have misread the others; check them, and spell all dates alike",
        )


def warn_of_bare_percentage(
    column: "Column", cells: Cells, is_named: Callable[[int], bool]
) -> None:
    """`7` between `5%` and `6%`. Lines that a deck picks by name need not share a unit."""
    survey = column.survey
    codes = [code for code in survey.numbers if survey.texts[code].rstrip(")")[-1:] in "%％"]
    if not codes:
        return
    has_sign, sizes = np.isin(survey.spellings.codes, codes), np.abs(cells.numbers)
    bare = np.flatnonzero(~has_sign & (sizes > 0))
    if len(bare) <= has_sign.sum():
        for cell in bare[(sizes[bare] > 1) & (sizes[bare] <= 100)][:_MOST_EXAMINED].tolist():
            if not is_named(cell):
                text = column.text(cell)
                message = f'"{text}" stands among percentages, and is read as {text}, not {text}%'
                warn(message, column.place(cell), "give every number of the column a % sign")
                return
