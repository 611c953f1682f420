"""A report's `unit`, `format` and `total`."""

import re
from collections.abc import Sequence

from mpsgen.model.listing import ColumnStyle, NumberFormat
from mpsgen.program.statements import Setting, Word

KEYWORDS = ("unit", "format", "total")
_FORMAT = re.compile(r"([^\d#;]*?)(#,##)?0(?:\.(0{1,15}))?([^\d#;.,][^#;0]*)?")


def styles_of(parts: Sequence[Setting | tuple[Word, Word]]) -> dict[str, ColumnStyle]:
    """Each applies to the column that it follows, or before the first column to all of them."""
    styles = [ColumnStyle()]
    titles: list[str] = []
    given: set[str] = set()
    for part in parts:
        if isinstance(part, Setting):
            titles.append(part.name.text)
            styles.append(styles[0])
            given.clear()
            continue
        keyword, value = part
        if keyword.text in given:
            raise keyword.error(f"`{keyword.text}` is given twice", "keep one of them")
        if keyword.text == "total":
            styles[-1] = styles[-1]._replace(totals=(*styles[-1].totals, value.text))
        elif keyword.text == "unit":
            styles[-1] = styles[-1]._replace(unit=value.text)
        else:
            styles[-1] = styles[-1]._replace(format=_number_format(value))
        given |= {keyword.text} - {"total"}
    return dict(zip(titles, styles[1:], strict=True))


def _number_format(code: Word) -> NumberFormat:
    if not (found := _FORMAT.fullmatch(code.text)):
        hint = 'write it as a spreadsheet does: "0", "#,##0.00", "0.0%", "$#,##0" or "0.0 MW"'
        raise code.error(f'"{code.text}" is not a number format', hint)
    before, thousands, decimals, after = found.groups("")
    return NumberFormat(len(decimals), bool(thousands), before, after, is_stated=True)
