"""Large delimited files, split and read as arrays. The cells are those `Splitter` would give."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.text import Text
from mpsgen.arrays.text_names import factorize_spans
from mpsgen.arrays.text_numbers import parse_floats
from mpsgen.errors import Place
from mpsgen.tables.cells.numbers import EXACT_WHOLE_NUMBERS
from mpsgen.tables.kinds.splitter import Splitter
from mpsgen.tables.sheet import Cell, Spellings

CHUNK_BYTES = 1 << 19
BATCH_CELLS = 1 << 15

_QUOTE, _NEWLINE, _SPACE, _POINT, _ZERO, _NINE, _PLUS, _MINUS = b'"\n .09+-'
_LONGEST_NUMBER = 40
_SAMPLED_CELLS = 200


def bulk_sheet(data: bytes, file: str, delimiter: str) -> "BulkSheet | None":
    """None if a quote stands anywhere but around a whole cell, or doubled inside one."""
    codes = np.frombuffer(data, np.uint8)
    offset_type = np.int32 if len(data) < 2**31 - 2 else np.int64
    has_quotes = _QUOTE in data
    edges: list[Ints] = [np.array([-1], offset_type)]
    line_ends: list[Ints] = [np.array([0], offset_type)]
    count, in_quotes = 1, False
    for start in range(0, len(data), CHUNK_BYTES):
        chunk = codes[start : start + CHUNK_BYTES]
        special = (chunk == ord(delimiter)) | (chunk == _NEWLINE)
        found = np.flatnonzero(special | (chunk == _QUOTE) if has_quotes else special)
        if has_quotes and len(found):
            is_quote = chunk.take(found) == _QUOTE
            inside = np.logical_xor.accumulate(is_quote) ^ in_quotes
            # The byte before an opening quote, and the byte after a closing one.
            beside = codes.take((found + (start + 1) - 2 * inside)[is_quote], mode="clip")
            if not ((beside == ord(delimiter)) | (beside == _NEWLINE) | (beside == _QUOTE)).all():
                return None
            found, in_quotes = found[~(inside | is_quote)], bool(inside[-1])
        line_ends.append(
            (np.flatnonzero(chunk.take(found) == _NEWLINE) + count).astype(offset_type)
        )
        edges.append((found + start).astype(offset_type))
        count += len(found)
    if in_quotes:
        return None
    if not data.endswith(b"\n"):
        edges.append(np.array([len(data)], offset_type))
        line_ends.append(np.array([count], offset_type))
    all_edges = np.concatenate(edges)
    del edges
    bounds = np.concatenate(line_ends)
    sheet = BulkSheet(data, Splitter(delimiter, file), all_edges, bounds[:-1], np.diff(bounds))
    has_content = np.diff(all_edges[bounds]) > sheet.widths()
    return sheet if has_content.all() else sheet.take(np.flatnonzero(has_content))


@dataclass(frozen=True, eq=False)
class BulkSheet:
    """Cell `c` of row `r` lies between `edges[firsts[r] + c]` and the next edge."""

    data: bytes
    splitter: Splitter
    edges: Ints
    firsts: Ints
    counts: Ints

    def __len__(self) -> int:
        return len(self.firsts)

    def widths(self) -> Ints:
        return self.counts

    def take(self, rows: slice | Ints) -> "BulkSheet":
        return replace(self, firsts=self.firsts[rows], counts=self.counts[rows])

    def row(self, row: int) -> Sequence[Cell]:
        return self.splitter.cells(self._line(row)[1])

    def place(self, row: int, column: int) -> Place:
        start, line = self._line(row)
        return self.splitter.place(line, 0, column, self.data.count(b"\n", 0, start))

    def _line(self, row: int) -> tuple[int, str]:
        first = self.firsts[row]
        start = int(self.edges[first]) + 1
        return start, self.data[start : self.edges[first + self.counts[row]]].decode()

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        numbers = np.full(len(self) * len(columns), np.nan)
        codes = np.full(len(numbers), -1, np.int32)
        listed_starts: list[Ints] = []
        listed_ends: list[Ints] = []
        listed = 0
        plain = None
        step = max(1, BATCH_CELLS // len(columns))
        for first in range(0, len(self), step):
            text, origin, starts, ends = self._spans(slice(first, first + step), np.array(columns))
            plain = plain or _PlainNumbers(mark or _likely_mark(text, starts, ends))
            batch = slice(first * len(columns), (first + step) * len(columns))
            numbers[batch] = plain.read(text, starts, ends)
            rest = np.flatnonzero(np.isnan(numbers[batch]) & (ends > starts))
            if len(rest):
                starts, ends = starts.take(rest), ends.take(rest)
                local, firsts = factorize_spans(text, starts, ends)
                codes[batch][rest] = local + listed
                listed_starts.append((starts[firsts] + origin).astype(self.edges.dtype))
                listed_ends.append((ends[firsts] + origin).astype(self.edges.dtype))
                listed += len(firsts)
        if not listed:
            return Spellings(codes, [], numbers)
        merged, distinct = self._distinct(
            np.concatenate(listed_starts), np.concatenate(listed_ends)
        )
        return Spellings(np.append(merged, np.int32(-1))[codes], distinct, numbers)

    def _spans(self, rows: slice, columns: Ints) -> tuple[Text, int, Ints, Ints]:
        """Some rows' text, its offset in the file, and their cells less quotes and spaces."""
        firsts, counts = self.firsts[rows].astype(np.int64), self.counts[rows]
        origin = int(self.edges[firsts[0]]) + 1
        stop = int(self.edges[firsts[-1] + counts[-1]])
        text = Text(memoryview(self.data)[origin:stop])
        cells = (firsts[:, None] + columns).ravel()
        starts = self.edges.take(cells, mode="clip") - np.int64(origin - 1)
        ends = self.edges[1:].take(cells, mode="clip") - np.int64(origin)
        if counts.min() <= columns.max():
            absent = (columns >= counts[:, None]).ravel()
            starts[absent] = ends[absent] = 0
        if self.data.find(b'"', origin, stop) >= 0:
            quoted = (text.bytes_at(starts) == _QUOTE) & (ends > starts)
            starts += quoted
            ends -= quoted
        if self.data.find(b" ", origin, stop) >= 0:
            _trim(text, starts, ends)
        return text, origin, starts, ends

    def _distinct(self, starts: Ints, ends: Ints) -> tuple[Ints, list[Cell]]:
        """Merge the batches' spellings."""
        data = self.data
        if len(starts) * 500 < len(data):  # too few to be worth a copy of the file
            code_of: dict[bytes, int] = {}
            spans = zip(starts.tolist(), ends.tolist(), strict=True)
            codes: Ints = np.array(
                [code_of.setdefault(data[s:e], len(code_of)) for s, e in spans], np.int32
            )
            pieces = list(code_of)
        else:
            codes, firsts = factorize_spans(Text(data), starts, ends)
            spans = zip(starts[firsts].tolist(), ends[firsts].tolist(), strict=True)
            pieces = [data[start:end] for start, end in spans]
        return codes, list(b"\0".join(pieces).replace(b'""', b'"').decode().split("\0"))


def _trim(text: Text, starts: Ints, ends: Ints) -> None:
    for edge, step, inner in ((starts, 1, 0), (ends, -1, -1)):
        cells = np.flatnonzero((text.bytes_at(edge + inner) == _SPACE) & (ends > starts))
        for _ in range(64):  # any that are left get trimmed with the labels
            if not len(cells):
                break
            edge[cells] += step
            cells = cells[
                (text.bytes_at(edge[cells] + inner) == _SPACE) & (ends[cells] > starts[cells])
            ]


def _likely_mark(text: Text, starts: Ints, ends: Ints) -> str:
    spans = zip(starts[:_SAMPLED_CELLS].tolist(), ends[:_SAMPLED_CELLS].tolist(), strict=True)
    sample = b"\n".join(text.span(start, end) for start, end in spans)
    return "," if re.search(rb"(?m)^-?\d+,\d+$", sample) and _POINT not in sample else "."


class _PlainNumbers:
    """Reads the cells that are numbers beyond doubt, batch by batch. The rest are left as NaN."""

    def __init__(self, mark: str) -> None:
        self._mark = mark
        self._witness_wanted = {True: True, False: True}
        """By whether the mark is doubtful: whether the first such cell is still to come."""

    def read(self, text: Text, starts: Ints, ends: Ints) -> Floats:
        values = np.full(len(starts), np.nan)
        lead, lengths = text.bytes_at(starts), ends - starts
        likely = (lead >= _PLUS) & (lead <= _NINE) & (lengths > 0) & (lengths <= _LONGEST_NUMBER)
        cells = slice(None) if likely.all() else np.flatnonzero(likely)
        if likely.any():
            values[cells] = self._numbers(self._with_points(text), starts[cells], ends[cells])
        return values

    def _with_points(self, text: Text) -> Text:
        if self._mark == ".":
            return text
        return Text(text.codes.tobytes().translate(bytes.maketrans(b",.", b".,")))

    def _numbers(self, text: Text, starts: Ints, ends: Ints) -> Floats:
        lead = text.bytes_at(starts)
        digits = starts + ((lead == _MINUS) | (lead == _PLUS))
        words = text.names(starts, ends)
        characters = words.view(np.uint8)
        plain = ~_padded(text, digits, ends) & (text.bytes_at(ends - 1) != _POINT)
        # The only letter in a plain number is that of an exponent with a sign.
        marks = np.flatnonzero(characters > _NINE)
        letters, after = characters[marks], characters.take(marks + 1, mode="clip")
        is_exponent = (letters | 32 == ord("e")) & ((after == _PLUS) | (after == _MINUS))
        plain[marks[~is_exponent] // words.itemsize] = False
        if plain.all():
            values = parse_floats(text, starts, ends)
        else:
            values = np.full(len(starts), np.nan)
            values[plain] = parse_floats(text, starts[plain], ends[plain])
        values[np.abs(values) >= EXACT_WHOLE_NUMBERS] = np.nan
        if any(self._witness_wanted.values()):
            doubtful = _doubtful(text, digits, ends)
            doubtful[marks // words.itemsize] = False
            if self._witness_wanted[False]:
                pointed = np.zeros(len(starts), bool)
                pointed[np.flatnonzero(characters == _POINT) // words.itemsize] = True
                self._leave_witness(values, pointed & ~doubtful, False)
            self._leave_witness(values, doubtful, True)
        return values

    def _leave_witness(self, values: Floats, cells: Bools, doubtful: bool) -> None:
        if self._witness_wanted[doubtful] and (cells := cells & ~np.isnan(values)).any():
            values[cells.argmax()] = np.nan
            self._witness_wanted[doubtful] = False


def _padded(text: Text, digits: Ints, ends: Ints) -> Bools:
    """`007`."""
    second = text.bytes_at(digits + 1)
    padded: Bools = (text.bytes_at(digits) == _ZERO) & (second >= _ZERO) & (ends - digits > 1)
    return padded


def _doubtful(text: Text, digits: Ints, ends: Ints) -> Bools:
    """`1.200`."""
    lengths = ends - digits
    doubtful: Bools = (lengths >= len("1.200")) & (lengths <= len("100.200"))
    if doubtful.any():
        doubtful &= (text.bytes_at(ends - 4) == _POINT) & (text.bytes_at(digits) != _ZERO)
    return doubtful
