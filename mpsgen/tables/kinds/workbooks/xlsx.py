"""xlsx, with a worksheet's XML read as arrays.

openpyxl takes thirty times as long as CSV, and calamine gives a blank for an error cell and for a
formula with no value. So the parts that are small go through ElementTree, and the cells are cut
from the bytes. XML that is not spelt as spreadsheet programs spell it is respelt first.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from html import escape, unescape
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.name_index import factorize_spans
from mpsgen.arrays.text import Text
from mpsgen.arrays.text_numbers import parse_floats
from mpsgen.tables.cells.numbers import EXACT_WHOLE_NUMBERS
from mpsgen.tables.header import SEARCHED_ROWS
from mpsgen.tables.kinds.workbooks.cells import (
    WIDTH,
    DefinedName,
    Range,
    Worksheet,
    as_shown,
    column_of,
    error_cell,
    letters,
    reference_to,
    uncalculated_cell,
)
from mpsgen.tables.sheet import Cell, Spellings

_CHUNK_BYTES = 1 << 20
_CELL = b'<c r="'
_UNUSUAL = rb'<(?:[!?]|c(?! r="[A-Z]{1,3}\d{1,7}")[\s>/]|[vt]\s(?!/)|r[>\s]|rPh|\w+:(?:c|row)\b)'
# The formats that a number stands for, as far as they show dates and times.
_BUILT_IN = dict.fromkeys([*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59)], "ymd")
_BUILT_IN |= dict.fromkeys([*range(18, 22), 32, 33, 45], "h:mm") | {46: "[h]:mm", 47: "mm:ss.0"}


def targets(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that one refers to, by id."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }


class Xlsx:
    def __init__(self, archive: ZipFile, part: str) -> None:
        self._archive = archive
        book, links = ElementTree.fromstring(archive.read(part)), targets(archive, part)
        self._book = book
        self._paths: dict[str, str] = {}
        self.visible: dict[str, bool] = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, path = links[next(v for key, v in sheet.attrib.items() if key.endswith("}id"))]
            if kind == "worksheet":
                self._paths[name := _decoded(sheet.attrib["name"])] = path
                self.visible[name] = sheet.get("state", "visible") == "visible"
        flags = {name for part in book for name, value in part.items() if value in ("1", "true")}
        self._from_1904, self._asks_for_calculation = "date1904" in flags, "fullCalcOnLoad" in flags
        parts = {kind: path for kind, path in links.values() if path in archive.namelist()}
        self._formats: list[str] = []
        if "styles" in parts:
            styles = ElementTree.fromstring(archive.read(parts["styles"]))
            own = styles.iterfind("{*}numFmts/{*}numFmt")
            known = _BUILT_IN | {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in own}
            used = styles.iterfind("{*}cellXfs/{*}xf")
            self._formats = [known.get(int(style.get("numFmtId", 0)), "") for style in used]
        self._strings: list[Cell] = []
        if "sharedStrings" in parts:
            strings = ElementTree.fromstring(archive.read(parts["sharedStrings"]))
            self._strings = [_decoded(_text(item)) for item in strings if item.tag.endswith("si")]

    def defined_names(self) -> list[DefinedName]:
        sheets = [_decoded(s.attrib["name"]) for s in self._book.iterfind("{*}sheets/{*}sheet")]
        scopes = {str(number): sheet for number, sheet in enumerate(sheets)}
        names = [
            DefinedName(n.attrib["name"], scopes.get(n.get("localSheetId", "")), n.text or "")
            for n in self._book.iterfind("{*}definedNames/{*}definedName")
        ]
        return names + [table for sheet in self._paths for table in self._tables(sheet)]

    def _tables(self, sheet: str) -> Iterator[DefinedName]:
        """Excel's tables, less their rows of totals."""
        try:
            links = targets(self._archive, self._paths[sheet])
        except KeyError:  # the sheet refers to no other part
            return
        for path in (path for kind, path in links.values() if kind == "table"):
            table = ElementTree.fromstring(self._archive.read(path))
            top, left, bottom, right = _range(table.attrib["ref"])
            cells = top, left, bottom - int(table.get("totalsRowCount", 0)), right
            is_headed = table.get("headerRowCount") != "0"
            reference = reference_to(sheet, cells) if is_headed else "a table with no header row"
            yield DefinedName(table.attrib["displayName"], None, reference)

    def worksheet(self, name: str, whole: bool) -> Worksheet:
        xml = self._archive.read(self._paths[name])
        start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
        is_utf8 = re.match(rb"""(?i)[^>]*encoding=["'](?!utf-?8)""", xml) is None
        if 0 <= start < end and is_utf8:
            refs = [r.decode() for r in re.findall(rb"""mergeCell\s+ref=["']([^"']+)""", xml[end:])]
            if (sheet := self._cells(_chunks(xml, start, end), whole)) is not None:
                return sheet._replace(merged=list(map(_range, refs)))
        refs = []
        sheet = self._cells(_respelt(xml, refs), whole)
        assert sheet is not None
        return sheet._replace(merged=list(map(_range, refs)))

    def _cells(self, chunks: Iterator[bytes], whole: bool) -> Worksheet | None:
        """None if the XML is unusual."""
        distinct = list(self._strings)
        parts = []
        rows = 0
        for chunk in chunks:
            chunk = chunk.replace(b' xml:space="preserve"', b"")
            if re.search(_UNUSUAL, chunk):
                return None
            if _CELL in chunk:
                parts.append(self._chunk(chunk, distinct))
                rows += 0 if whole else len(np.unique(parts[-1][0] // WIDTH))
            if rows > SEARCHED_ROWS:
                break
        if not parts:
            return Worksheet.of({}, ())
        addresses, codes, numbers, is_formula = map(np.concatenate, zip(*parts, strict=True))
        # XlsxWriter stores 0 for a formula unless it is told better, and asks for a calculation.
        if self._asks_for_calculation:
            zeros = np.flatnonzero(is_formula & (numbers == 0))
            stored = None if len(zeros) == is_formula.sum() else 0.0
            codes[zeros], numbers[zeros] = np.arange(len(zeros)) + len(distinct), np.nan
            distinct += [
                uncalculated_cell(a // WIDTH, a % WIDTH, stored) for a in addresses[zeros].tolist()
            ]
        return Worksheet(addresses, Spellings(codes, distinct, numbers), ())

    def _chunk(self, chunk: bytes, distinct: list[Cell]) -> tuple[Ints, Ints, Floats, Bools]:
        """Each cell's address, code and number, and whether it is a formula with a value."""
        text = Text(chunk)
        tags = np.append(np.flatnonzero(text.codes == ord("<")), len(chunk))
        words = text.words_at(tags[:-1])

        def opens(*starts: bytes) -> Bools:
            found = [words & (1 << 8 * len(s)) - 1 == int.from_bytes(s, "little") for s in starts]
            return np.asarray(np.logical_or.reduce(found))

        is_cell = opens(_CELL)
        cells, owners = np.flatnonzero(is_cell), np.cumsum(is_cell) - 1
        addresses, after = _addresses(text, tags[cells] + len(_CELL))
        is_formula = np.zeros(len(cells), bool)
        is_formula[owners[opens(b"<f>", b"<f ", b"<f/")]] = True
        starts, ends = np.zeros((2, len(cells)), np.int64)
        values = np.flatnonzero(opens(b"<v>", b"<t>"))
        starts[owners[values]], ends[owners[values]] = tags[values] + len(b"<v>"), tags[values + 1]

        codes, numbers = np.full(len(cells), -1, np.int32), np.full(len(cells), np.nan)

        def put(chosen: Ints, spelt: list[Cell], own: Ints) -> None:
            codes[chosen], numbers[chosen] = own + len(distinct), np.nan
            distinct.extend(spelt)

        forms, firsts = factorize_spans(text, after, tags[cells + 1])
        order = np.argsort(forms, kind="stable")
        for first, chosen in zip(
            firsts, np.split(order, np.bincount(forms).cumsum()), strict=False
        ):
            tag = text.span(after[first], tags[cells[first] + 1]).decode()
            attributes = dict(re.findall(r"""\s([st])\s*=\s*["'](\w*)""", tag))
            kind, is_empty = attributes.get("t", "n"), ends[chosen] == starts[chosen]
            if kind not in ("str", "inlineStr"):
                missing = chosen[is_empty & is_formula[chosen]]
                faults = [uncalculated_cell(*divmod(a, WIDTH)) for a in addresses[missing].tolist()]
                put(missing, list(faults), np.arange(len(missing)))
                is_formula[missing] = False
            if not len(chosen := chosen[~is_empty]):
                continue
            spans = starts[chosen], ends[chosen]
            if kind in ("n", "s"):
                read = parse_floats(text, *spans)
                if np.isnan(read).any():  # such as a number with spaces around it
                    read = np.array([float(chunk[s:e]) for s, e in zip(*spans, strict=True)])
                if kind == "s":
                    if not 0 <= read.min() <= read.max() < len(self._strings):
                        raise ValueError("a cell refers to a text that is not there")
                    codes[chosen] = read
                    continue
                numbers[chosen] = read
                style = int(attributes.get("s") or 0)
                if pattern := "".join(self._formats[style : style + 1]):
                    unique, own = np.unique(read, return_inverse=True)
                    if (spelt := as_shown(unique, pattern, self._from_1904)) is not None:
                        put(chosen, spelt, own)
                is_long = np.abs(numbers[chosen]) >= EXACT_WHOLE_NUMBERS
                chosen = np.array(
                    [c for c in chosen[is_long] if chunk[starts[c] : ends[c]].isdigit()], np.intp
                )
                spans = starts[chosen], ends[chosen]
            if kind == "e":
                errors = zip(_texts(chunk, *spans), addresses[chosen].tolist(), strict=True)
                put(
                    chosen,
                    [error_cell(e, *divmod(a, WIDTH)) for e, a in errors],
                    np.arange(len(chosen)),
                )
            elif len(chosen):
                own, heads = factorize_spans(text, *spans)
                texts = _texts(chunk, spans[0][heads], spans[1][heads])
                put(
                    chosen,
                    [
                        ("FALSE" if t in ("0", "false") else "TRUE") if kind == "b" else t
                        for t in texts
                    ],
                    own,
                )
        held = (codes >= 0) | ~np.isnan(numbers)
        return addresses[held], codes[held], numbers[held], is_formula[held]


def _addresses(text: Text, starts: Ints) -> tuple[Ints, Ints]:
    """Read `AB12"`: the addresses, and where each ends."""
    rows, columns = np.zeros((2, len(starts)), np.int64)
    ends = starts.copy()
    while not (done := (here := text.bytes_at(ends).astype(np.int64)) == ord('"')).all():
        is_letter = here >= ord("A")
        columns = np.where(is_letter, 26 * columns + here - (ord("A") - 1), columns)
        rows = np.where(is_letter | done, rows, 10 * rows + here - ord("0"))
        ends += ~done
    return (rows - 1) * WIDTH + columns - 1, ends + 1


def _chunks(xml: bytes, start: int, end: int) -> Iterator[bytes]:
    while start < end:
        stop = xml.find(b"<row ", start + _CHUNK_BYTES, end) % (end + 1)
        yield xml[start:stop]
        start = stop


def _respelt(xml: bytes, merged: list[str]) -> Iterator[bytes]:
    """Any worksheet's cells in the usual spelling. Its merged ranges go to `merged`."""
    pieces: list[str] = []
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        name = element.tag.rpartition("}")[2]
        if name == "mergeCell":
            merged.append(element.attrib["ref"])
        if name != "row" or (row := int(element.get("r", row + 2)) - 1) < 0:
            continue
        column = -1
        for cell in element.iterfind("{*}c"):
            row, column = _range(cell.attrib["r"])[:2] if "r" in cell.attrib else (row, column + 1)
            inline, formula = cell.find("{*}is"), ("<f/>" if cell.find("{*}f") is not None else "")
            value = cell.findtext("{*}v", "") if inline is None else _text(inline)
            form = f's="{int(cell.get("s", 0))}" t="{escape(cell.get("t", "n"))}"'
            pieces.append(
                f'<c r="{letters(column)}{row + 1}" {form}>{formula}<v>{escape(value)}</v>'
            )
        element.clear()
        if len(pieces) > _CHUNK_BYTES // 64:
            yield "".join(pieces).encode()
            pieces.clear()
    yield "".join(pieces).encode()


def _range(ref: str) -> Range:
    corners = []
    for name, number in re.findall(r"([A-Z]{1,3})\$?(\d{1,7})", ref.upper()):
        corners.append((int(number) - 1, column_of(name)))
    return (*corners[0], *corners[-1])


def _text(item: ElementTree.Element) -> str:
    """A string, perhaps in several runs. Its phonetic reading is no part of it."""
    if len(item) == 1 and not len(item[0]):
        return item[0].text or ""
    return "".join(
        part.text or "" for path in ("{*}t", "{*}r/{*}t") for part in item.iterfind(path)
    )


def _texts(chunk: bytes, starts: Ints, ends: Ints) -> list[str]:
    pieces = [chunk[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    joined = b"\0".join(pieces).decode().replace("\r\n", "\n")
    return _decoded(unescape(joined)).split("\0")


def _decoded(text: str) -> str:
    """`_x000D_` is how a workbook holds a character that XML would lose."""
    if "_x" not in text:
        return text
    return re.sub("_x(00(?!00)[0-9A-F]{2})_", lambda match: chr(int(match[1], 16)), text)
