"""Large delimited files, split and read as arrays. The cells are those `Splitter` would give."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.name_index import factorize_spans, run_starts
from mpsgen.arrays.text import Text
from mpsgen.errors import Place
from mpsgen.tables.kinds.bulk_numbers import PlainNumbers, likely_mark
from mpsgen.tables.kinds.splitter import Splitter
from mpsgen.tables.sheet import Cell, Spellings

CHUNK_BYTES = 1 << 19
BATCH_CELLS = 1 << 15

_QUOTE, _NEWLINE, _SPACE = b'"\n '
_SAMPLED_CELLS = 64
_LONGEST_PADDED = 64
_LONGEST_RUN_CELL = 256


def bulk_sheet(data: bytes, file: str, delimiter: str) -> "BulkSheet | None":
    """None if a quote stands anywhere but around a whole cell, or doubled inside one."""
    codes = np.frombuffer(data, np.uint8)
    offset_type = np.int32 if len(data) < 2**31 - 2 else np.int64
    has_quotes = _QUOTE in data
    edges: list[Ints] = [np.array([-1], offset_type)]
    line_ends: list[Ints] = [np.array([0], offset_type)]
    run_ends: list[Ints] = []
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
        ends = np.flatnonzero(chunk.take(found) == _NEWLINE)
        is_empty = np.diff(found[ends]) == np.diff(ends)
        if is_empty.any():
            # A run of empty lines keeps only its last edge, and becomes one line to be dropped.
            kept = np.ones(len(found), bool)
            kept[ends[0] + 1 : ends[-1] + 1] = ~np.repeat(is_empty, np.diff(ends))
            lasts = ends[1:][is_empty & ~np.append(is_empty[1:], False)]
            kept[lasts] = True
            run_ends.append(found[lasts] + start)
            found = found[kept]
            ends = np.flatnonzero(chunk.take(found) == _NEWLINE)
        line_ends.append((ends + count).astype(offset_type))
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
    offsets = all_edges[bounds]
    has_content = np.diff(offsets) > sheet.widths()
    if run_ends:
        has_content[np.searchsorted(offsets, np.concatenate(run_ends)) - 1] = False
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

    def rows_with_line_breaks(self) -> Ints:
        breaks = np.flatnonzero(np.frombuffer(self.data, np.uint8) == _NEWLINE)
        starts, ends = self.edges[self.firsts] + 1, self.edges[self.firsts + self.counts]
        return np.flatnonzero(np.searchsorted(breaks, ends) > np.searchsorted(breaks, starts))

    def _line(self, row: int) -> tuple[int, str]:
        first = self.firsts[row]
        start = int(self.edges[first]) + 1
        return start, self.data[start : self.edges[first + self.counts[row]]].decode()

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        numbers = np.empty(len(self) * len(columns))
        codes = np.full(len(numbers), -1, np.int32)
        listed_starts: list[Ints] = []
        listed_ends: list[Ints] = []
        listed = 0
        plain, repeats = None, True
        step = max(1, BATCH_CELLS // len(columns))
        for first in range(0, len(self), step):
            text, origin, starts, ends = self._spans(slice(first, first + step), np.array(columns))
            plain = plain or PlainNumbers(mark or likely_mark(text, starts, ends))
            batch = slice(first * len(columns), (first + step) * len(columns))
            numbers[batch] = np.nan if mark == "" else plain.read(text, starts, ends)
            rest = np.isnan(numbers[batch]) & (ends > starts)
            if rest.any():
                chosen = slice(None) if rest.all() else np.flatnonzero(rest)
                starts, ends = starts[chosen], ends[chosen]
                local: Ints = np.arange(len(starts))
                firsts = local
                if repeats:  # where few do within a batch, they are better merged all at once
                    local, firsts = _factorized(text, starts, ends)
                    repeats = 2 * len(firsts) < BATCH_CELLS
                codes[batch][chosen] = local + listed
                listed_starts.append((starts[firsts] + origin).astype(self.edges.dtype))
                listed_ends.append((ends[firsts] + origin).astype(self.edges.dtype))
                listed += len(firsts)
        if not listed:
            return Spellings(codes, [], numbers)
        merged, distinct = self._distinct(
            np.concatenate(listed_starts), np.concatenate(listed_ends)
        )
        if len(distinct) < listed:
            merged = np.append(merged, np.int32(-1))
            for first in range(0, len(codes), BATCH_CELLS):
                part = codes[first : first + BATCH_CELLS]
                part[:] = merged.take(part)
        return Spellings(codes, distinct, numbers)

    def _spans(self, rows: slice, columns: Ints) -> tuple[Text, int, Ints, Ints]:
        """Some rows' text, its offset in the file, and their cells less quotes and spaces."""
        firsts, counts = self.firsts[rows], self.counts[rows]
        edges = self.edges[firsts[0] : firsts[-1] + counts[-1] + 1]
        origin, stop = int(edges[0]) + 1, int(edges[-1])
        text = Text(memoryview(self.data)[origin:stop])
        width = int(counts.min())
        if len(edges) - 1 == width * len(firsts) and len(columns) == 1 and columns[0] < width:
            starts = edges[columns[0] : -1 : width] - np.int64(origin - 1)
            ends = edges[columns[0] + 1 :: width] - np.int64(origin)
        else:
            cells = ((firsts - firsts[0])[:, None] + columns).ravel()
            starts = edges.take(cells, mode="clip") - np.int64(origin - 1)
            ends = edges.take(cells + 1, mode="clip") - np.int64(origin)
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
            codes, firsts = factorize_spans(text := Text(data), starts, ends)
            starts, ends = starts[firsts], ends[firsts]
            if (ends - starts).max() <= _LONGEST_PADDED:
                pieces = text.names(starts, ends).tolist()
            else:
                pieces = [data[s:e] for s, e in zip(starts.tolist(), ends.tolist(), strict=True)]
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


def _factorized(text: Text, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """`factorize_spans`, but a sorted file's long runs of one key are looked up once each."""
    sample = slice(_SAMPLED_CELLS)
    if (ends - starts).max() <= _LONGEST_RUN_CELL and run_starts(
        text.names(starts[sample], ends[sample])
    ).mean() < 0.5:
        heads = np.flatnonzero(run_starts(text.names(starts, ends)))
        codes, firsts = factorize_spans(text, starts[heads], ends[heads])
        return np.repeat(codes, np.diff(heads, append=len(starts))), heads[firsts]
    return factorize_spans(text, starts, ends)
