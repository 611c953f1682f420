"""Which kind of workbook a file is, and which of its sheets holds the table."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from mpsgen.errors import MpsgenError, Place, did_you_mean, warn
from mpsgen.limits import Limits
from mpsgen.tables.header import Header, find_header, folded, no_header
from mpsgen.tables.kinds.workbooks.cells import CellSheet, Workbook, Worksheet
from mpsgen.tables.kinds.workbooks.ranges import Area, area_of, cropped
from mpsgen.tables.kinds.workbooks.xlsx import Xlsx, targets
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import RowSheet, Sheet

# A cell takes several times the bytes of its XML while it is read, so workbooks get only this share
# of the limit on decompressed size: 256 MiB by default, or about five million cells.
_SHARE_OF_LIMIT = 64


def read_workbook(
    data: bytes, file: str, request: TableRequest, limits: Limits
) -> tuple[Sheet, Header, str]:
    """The sheet, its header and its name."""
    with _reading(data, file):
        book = _opened(data, file, limits)
        area = area_of(book, request, file)
        name = _sheet_name(book, request, file, area)
        addresses, cells, merged = _worksheet(book, name, area, whole=True)
    sheet = CellSheet.of(f"{file}[{name}]", addresses, cells)
    if area and not len(sheet):
        message = f'the range "{request.cell_range}" of {sheet.file} is empty'
        raise MpsgenError(message, request.place, "check the range and the sheet")
    if area and _is_one_cell(area):
        return *_one_cell(sheet, request), name
    header = find_header(sheet, request)
    if header and (lowered := sheet.with_header_lowered(merged, header.row)):
        sheet, header = lowered, find_header(lowered, request)
    if header is None:
        raise no_header([sheet], request, file)
    spanned = sum(
        min(bottom - top + 1, len(sheet)) * min(right - left + 1, sheet.width)
        for top, left, bottom, right in merged
    )
    if max(spanned, len(sheet) * len(header.others)) > limits.domain:
        raise MpsgenError(
            f"the sheet spans more than {limits.domain:,} cells",
            Place(sheet.file),
            "delete stray cells far to the right, or raise --max-domain",
        )
    return sheet.with_merged(merged, header.row), header, name


def _worksheet(book: Workbook, name: str, area: Area | None, whole: bool) -> Worksheet:
    return cropped(book.worksheet(name, True), area.cells) if area else book.worksheet(name, whole)


def _is_one_cell(area: Area) -> bool:
    return area.cells[:2] == area.cells[2:]


def _one_cell(sheet: CellSheet, request: TableRequest) -> tuple[Sheet, Header]:
    """It has no room for a header, so the statement gives one."""
    if request.keys or len(request.columns) != 1:
        raise MpsgenError(
            f'the range "{request.cell_range}" is one cell, so it has no header',
            request.place,
            "give the table no key and one column, as in `columns size`, and write size[1]",
        )
    place = sheet.place(0, sheet.width - 1)
    rows = RowSheet([request.columns, sheet.row(0)[-1:]], [0, 0], lambda *_: place)
    return rows, Header(0, (), (0,))


def _opened(data: bytes, file: str, limits: Limits) -> Workbook:
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise MpsgenError("this workbook has a password", Place(file), "save it without one")
        from mpsgen.tables.kinds.workbooks.xls import Xls

        return Xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    _refuse_oversized(archive, file, limits)
    part = None
    if "content.xml" not in archive.namelist():
        part = dict(targets(archive, "").values())["officeDocument"]
        if not part.endswith(".bin"):
            return Xlsx(archive, part)
    from mpsgen.tables.kinds.workbooks.xlsb_and_ods import XlsbOrOds

    return XlsbOrOds(data, archive, part, limits)


@contextmanager
def _reading(data: bytes, file: str) -> Iterator[None]:
    try:
        yield
    except (MpsgenError, MemoryError, Warning, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries share no base class, and calamine may panic
        kind = "an xlsx" if data.startswith(b"PK") else "an old .xls"
        kind = "a" if b"content.xml" in data or b"workbook.bin" in data else kind
        raise MpsgenError(
            f"cannot read this as {kind} workbook: {str(error)[:200] or type(error).__name__}",
            Place(file),
            "save it from a spreadsheet program as xlsx or CSV, with no password",
        ) from None


def _refuse_oversized(archive: zipfile.ZipFile, file: str, limits: Limits) -> None:
    """`zipfile` never unpacks more than a member declares, so the declared sizes can be trusted."""
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.bytes // _SHARE_OF_LIMIT:
        raise MpsgenError(
            f"the workbook unpacks to {size:,} bytes, "
            f"and the limit for a workbook is {limits.bytes // _SHARE_OF_LIMIT:,}",
            Place(file),
            f"save the sheet as CSV, or pass --max-bytes {size * _SHARE_OF_LIMIT}",
        )


def _sheet_name(book: Workbook, request: TableRequest, file: str, area: Area | None) -> str:
    """The sheet asked for; else the one named like the table, or the first with its headers."""
    request = request._replace(sheet=area.sheet) if area else request
    names, wanted = list(book.visible), folded(request.sheet or request.name)
    named = [name for name in names if folded(name) == wanted]
    if request.sheet is not None:
        if not named:
            listed = ", ".join(f'"{name}"' for name in names)
            hint = did_you_mean(request.sheet, names, f"its sheets are {listed}")
            raise MpsgenError(f'{file} has no sheet "{request.sheet}"', request.place, hint)
        return named[0]
    if len(names) == 1:
        return names[0]
    if area and _is_one_cell(area) and not named:
        message = f'{file} has several sheets with a cell "{request.cell_range}"'
        raise MpsgenError(message, request.place, f'say which: from "..." sheet "{names[0]}"')
    if area and _is_one_cell(area):
        return named[0]
    heads: dict[str, Sheet] = {}
    headers = {}
    for name in sorted(
        [n for n in names if book.visible[n]] or names, key=lambda n: n not in named
    ):
        heads[name] = CellSheet.of(f"{file}[{name}]", *_worksheet(book, name, area, False)[:2])
        if header := find_header(heads[name], request):
            if name in named:
                return name
            headers[name] = header
    fitting = [name for name, header in headers.items() if header.by_name] or list(headers)
    if not fitting:
        raise no_header(list(heads.values()), request, file)
    if len(fitting) > 1:
        warn(
            f'table {request.name} is read from the sheet "{fitting[0]}", '
            f'but "{fitting[1]}" would fit too',
            request.place,
            f'say which: from "..." sheet "{fitting[0]}"',
        )
    return fitting[0]
