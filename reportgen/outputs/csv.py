"""A report as tidy CSV: a file for each table, written a block of lines at a time."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mpsgen.arrays import Floats, NumberWriter, Pieces, concatenate, glue
from mpsgen.files import replacing
from mpsgen.model import Cells, Member, Subscript
from reportgen.layout import times
from reportgen.tables import cells
from reportgen.tables.contents import Contents
from reportgen.tables.table import Table, without_zeros

_BLOCK_BYTES = 1 << 21
_NUMBER_WIDTH = 25
_NEEDS_CARE = re.compile(r'[",\r\n]|\0[=+\-@\t＝＋－＠]')
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_FORMULA = re.compile(r"[=+\-@\t\r＝＋－＠](?![\d.]*\Z)|=.")


def write(document: Contents, paths: Sequence[Path]) -> None:
    """A lone table goes to the one path. Otherwise the first is a summary and an index."""
    tables = list(document.values())
    table_paths = paths[len(paths) - len(tables) :]
    for table, path in zip(tables, table_paths, strict=True):
        with replacing(path) as stream:
            _write_table(without_zeros(table), stream)
    if len(paths) > len(tables):
        with replacing(paths[0]) as stream:
            _write_table(_index(document, table_paths), stream)


def omissions(document: Contents) -> list[str]:
    """A tidy file has no room for remarks, so this one must be made elsewhere."""
    if any(table.zeros is not None and table.zeros.any() for table in document.values()):
        return ["Lines of zeros are left out; --all shows zeros too."]
    return []


def _index(document: Contents, paths: Sequence[Path]) -> Table:
    summary = document.summary
    lines: list[tuple[Member, ...]] = [("alert", summary.alert, "")] if summary.alert else []
    lines += [("title", summary.title, "")]
    lines += [(fact.label.strip().lower(), fact.value, "") for fact in summary.facts_and_parts()]
    lines += [("note", note, "") for note in (*summary.notes, *omissions(document))]
    lines += [("table", title, path.name) for title, path in zip(document, paths, strict=True)]
    columns = zip(["item", "value", "file"], zip(*lines, strict=True), strict=True)
    subscripts = tuple(Subscript(name, texts, np.arange(len(lines))) for name, texts in columns)
    return Table("", len(lines), subscripts, {})


def _escaped(text: str) -> str:
    """A spreadsheet would run `=1+1` even in quotes. It takes a leading apostrophe to mean text."""
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _encoded(members: Sequence[Member]) -> list[bytes]:
    texts = times.spelled(members, "T")
    if _NEEDS_CARE.search("\0" + "\0".join(texts)):  # one search clears nearly every table
        texts = [_escaped(m) if isinstance(m, str) else str(m) for m in members]
    return list(map(str.encode, texts))


def _write_table(table: Table, stream: BinaryIO) -> None:
    header = b",".join(_encoded(table.fields())) + b"\n"
    text_keys = [*table.subscripts, *map(cells.text_key, table.columns.values())]
    texts = [Pieces.of([*_encoded(key.members), b""]) for key in text_keys]
    if not (header.isascii() and all(part.cells.tobytes().isascii() for part in texts)):
        stream.write(codecs.BOM_UTF8)  # or Excel reads the file in a local code page
    stream.write(header)

    columns = [*(None for _ in table.subscripts), *table.columns.values()]
    width = sum(max(part.cells.itemsize, _NUMBER_WIDTH) for part in texts)
    block = max(_BLOCK_BYTES // width, 1)
    writer = NumberWriter(fixed=False)
    for start in range(0, table.size, block):
        span = slice(start, start + block)
        fields: list[Pieces | bytes] = []
        for key, text, column in zip(text_keys, texts, columns, strict=True):
            if len(key.members):
                fields.append(text.take(key.codes[span]))
            if column is not None:
                fields.append(_numbers(_shown_numbers(column, span), writer))
            fields.append(b",")
        fields[-1] = b"\n"
        stream.write(concatenate(glue(*fields)).data)


def _shown_numbers(column: Cells, span: slice) -> Floats:
    if column.text_codes is None:
        return column.numbers[span]
    return np.where(column.text_codes[span] >= 0, np.nan, column.numbers[span])


def _numbers(numbers: Floats, writer: NumberWriter) -> Pieces:
    """Exact text for each number, and none for a blank."""
    finite = np.isfinite(numbers)
    if finite.all():
        return writer(numbers)
    texts, lengths = writer(np.where(finite, numbers, 0))
    for chosen, text in [
        (~finite, b""),
        (numbers == np.inf, b"inf"),
        (numbers == -np.inf, b"-inf"),
    ]:
        texts[chosen], lengths[chosen] = np.void(text.ljust(texts.itemsize)), len(text)
    return Pieces(texts, lengths)
