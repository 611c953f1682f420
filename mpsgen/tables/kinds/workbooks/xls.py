"""The xls of Excel 97 to 2003, through xlrd, which tells an error cell from a blank."""

import io

import numpy as np
import xlrd

from mpsgen.tables.kinds.workbooks.cells import (
    DefinedName,
    Worksheet,
    as_shown,
    error_cell,
    reference_to,
)
from mpsgen.tables.sheet import Cell


class Xls:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def defined_names(self) -> list[DefinedName]:
        names, scopes = [], dict(enumerate(self._book.sheet_names()))
        for name in self._book.name_obj_list:
            reference, result = "a formula", name.result
            if result and result.kind == xlrd.oREF and len(result.value or ()) == 1:
                sheet, after, top, end, left, stop = result.value[0].coords
                if sheet in scopes and after == sheet + 1:
                    reference = reference_to(scopes[sheet], (top, left, end - 1, stop - 1))
            names.append(DefinedName(name.name, scopes.get(name.scope), reference))
        return names

    def worksheet(self, name: str, whole: bool) -> Worksheet:
        book, sheet = self._book, self._book.sheet_by_name(name)
        cells: dict[tuple[int, int], Cell] = {}
        by_pattern: dict[str, list[tuple[int, int]]] = {}
        for row, line in enumerate(sheet.get_rows()):
            for column, cell in enumerate(line):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(cell.value, "")
                    cells[row, column] = error_cell(text, row, column)
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    cells[row, column] = "TRUE" if cell.value else "FALSE"
                elif cell.value != "":
                    cells[row, column] = cell.value
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                    fallback = "ymd" if cell.ctype == xlrd.XL_CELL_DATE else ""
                    pattern = (shown and shown.format_str) or fallback
                    by_pattern.setdefault(pattern, []).append((row, column))
        for pattern, chosen in by_pattern.items():
            numbers = np.array([cells[at] for at in chosen], np.float64)
            cells.update(
                zip(chosen, as_shown(numbers, pattern, bool(book.datemode)) or (), strict=False)
            )
        merged = [(top, left, end - 1, stop - 1) for top, end, left, stop in sheet.merged_cells]
        return Worksheet.of(cells, merged)
