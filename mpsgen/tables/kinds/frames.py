"""Tables handed to the library: pandas and polars frames, dicts of columns, and Parquet."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.arrays.hashing import factorize
from mpsgen.errors import MpsgenError, Place
from mpsgen.model.timestamps import Datetimes, iso_text, iso_texts
from mpsgen.tables.cells.numbers import EXACT_WHOLE_NUMBERS
from mpsgen.tables.kinds.pandas_forms import IndexedFrame, with_periods
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sheet import Cell, Spellings, Unreadable, cell_text, spellings_of

_MISSING = {"NAType", "NaTType", "NoneType", "MaskedConstant"}


def cell_of(value: object) -> Cell:
    """A Python or numpy value as a cell."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.char}8[us]").item()
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        value = int(value)
    if isinstance(value, int) and abs(value) >= EXACT_WHOLE_NUMBERS:
        return str(value)
    if isinstance(value, int | float | Decimal):
        return "" if math.isnan(value) else float(value)
    if type(value).__name__ in _MISSING:
        return ""
    if isinstance(value, date | time | timedelta):
        return iso_text(value)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, list | tuple | set | dict | complex | np.ndarray):
        kind = type(value).__name__
        return Unreadable(f"<{kind}>", f"this cell holds a {kind}", "use a number, text or a date")
    return str(value)


class FrameSheet:
    """A `Sheet` whose row -1 is the headers, and whose other rows are the frame's."""

    def __init__(self, name: str, headers: list[Cell], columns: list[Any], rows: Ints) -> None:
        self._name = name
        self._headers = headers
        self._columns = columns
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, row: int) -> Sequence[Cell]:
        at = int(self._rows[row])
        return self._headers if at < 0 else [cell_of(column[at]) for column in self._columns]

    def widths(self) -> Ints:
        return np.full(len(self), len(self._headers), np.int32)

    def spellings(self, columns: Sequence[int], mark: str | None = None) -> Spellings:
        if len(self) and self._rows[0] < 0:
            return spellings_of([self.row(r)[c] for r in range(len(self)) for c in columns])
        arrays = [self._columns[column][self._rows] for column in columns]
        if all(map(_holds_doubles, arrays)):
            numbers = np.stack(arrays, axis=1, dtype=np.float64).ravel()
            return Spellings(np.full(len(numbers), -1, np.int32), [], numbers)
        lists = [array.tolist() for array in arrays]
        values = (
            lists[0] if len(lists) == 1 else [v for row in zip(*lists, strict=True) for v in row]
        )
        try:
            codes, distinct, _ = spellings_of(values)
        except TypeError:  # a cell that cannot be hashed
            return spellings_of([cell_of(value) for value in values])
        merged = spellings_of([cell_of(value) for value in distinct])
        return Spellings(merged.codes[codes], merged.distinct)

    def place(self, row: int, column: int) -> Place:
        texts = [cell_text(cell) for cell in self.row(row)]
        offset = sum(len(text) + 2 for text in texts[:column])
        return Place(self._name, int(self._rows[row]) + 1 or None, offset + 1, ", ".join(texts))

    def take(self, rows: slice | Ints) -> "FrameSheet":
        return FrameSheet(self._name, self._headers, self._columns, self._rows[rows])


def _holds_doubles(array: Any) -> bool:
    if array.dtype.kind in "iu" and len(array):
        return max(-int(array.min()), int(array.max())) < EXACT_WHOLE_NUMBERS
    return array.dtype.kind in "fb"


def frame_sheet(frame: Any, request: TableRequest, name: str) -> FrameSheet:
    named = _named_columns(frame, request)
    columns = [_array(values, header, request) for header, values in named]
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"{h} has {len(c)}" for (h, _), c in zip(named, columns, strict=True))
        raise MpsgenError(
            f"the columns given for table {request.name} differ in length: {lengths}",
            request.place,
            "give every column one value for each entry",
        )
    rows = np.arange(-1, len(columns[0]) if columns else 0)
    return FrameSheet(name, [cell_of(h) for h, _ in named], columns, rows)


def _named_columns(frame: Any, request: TableRequest) -> list[tuple[object, Any]]:
    if isinstance(frame, Mapping):
        return list(frame.items())
    if hasattr(frame, "iloc"):  # pandas
        frame = frame.to_frame() if frame.ndim == 1 else frame
        index = frame.index
        levels = [(name, index.get_level_values(at)) for at, name in enumerate(index.names)]
        if type(index).__name__ == "RangeIndex":
            levels = [(index.name, range(index.start, index.stop, index.step))]
        frame = IndexedFrame(levels, list(frame.items()))
    if isinstance(frame, IndexedFrame):
        return frame.named_columns(request)
    if hasattr(frame, "collect_schema"):  # polars
        return [(s.name, with_periods(s)) for s in frame.lazy().collect().get_columns()]
    raise MpsgenError(
        f"table {request.name} was given a {type(frame).__name__}",
        request.place,
        "give a pandas or polars frame, or a dict of columns",
    )


def _array(values: Any, header: object, request: TableRequest) -> Any:
    """A column as a numpy array, of objects wherever conversion would change a value."""
    if isinstance(values, str | bytes | Mapping | set) or not hasattr(values, "__len__"):
        raise MpsgenError(
            f'the column "{header}" given for table {request.name} is a {type(values).__name__}',
            request.place,
            "give a list or an array, with one value for each entry",
        )
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "time_zone", None):  # polars
        return _timestamps(values.dt.replace_time_zone(None).to_numpy(), values.to_numpy())
    if getattr(dtype, "tz", None):  # pandas
        zoned = values.array
        return _timestamps(zoned.tz_localize(None).to_numpy(), zoned.tz_convert(None).to_numpy())
    if hasattr(values, "to_numpy"):
        # Whole numbers become doubles beside a gap, and have no numpy form at 128 bits.
        kind = str(dtype).lower()
        if "int128" in kind or (
            (array := np.asarray(values.to_numpy())).dtype.kind == "f" and "int" in kind
        ):
            array = _objects(values.to_list())
    elif isinstance(values, np.ma.MaskedArray):
        return _objects(values.tolist())
    else:
        array = values if isinstance(values, np.ndarray) else _objects(values)
    if array.ndim != 1:
        return _objects(array.tolist())
    if array.dtype.kind in "mM":
        return array.astype("m8[us]") if array.dtype.kind == "m" else _timestamps(array)
    types = set(map(type, array.tolist())) if array.dtype == object else {object}
    if any(issubclass(kind, datetime) for kind in types):
        # Python takes the two 02:00 of an autumn night for equal, so they are spelt first.
        return _objects([cell_of(v) if isinstance(v, datetime) else v for v in array.tolist()])
    if types <= {int, float}:
        numbers = array.astype(np.float64)
        if not (np.isfinite(numbers) & (np.abs(numbers) >= EXACT_WHOLE_NUMBERS)).any():
            return numbers
    return array


def _timestamps(local: Datetimes, universal: Datetimes | None = None) -> Any:
    times = local if universal is None else universal
    known = np.flatnonzero(~np.isnat(times))
    codes, firsts = factorize(times[known].view(np.int64))
    rows = known[firsts]
    offsets = None if universal is None else (local - times)[rows] // np.timedelta64(1, "s")
    texts = np.full(len(times), "", object)
    texts[known] = _objects(iso_texts(local[rows], offsets))[codes]
    return texts


def _objects(values: Any) -> Any:
    return np.fromiter(values, object, len(values))
