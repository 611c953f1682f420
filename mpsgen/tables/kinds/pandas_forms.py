"""What pandas adds to plain columns, in a frame or in Parquet: an index, and periods."""

import re
from typing import Any, NamedTuple

import numpy as np

from mpsgen.errors import MpsgenError, warn
from mpsgen.tables.header import folded
from mpsgen.tables.request import TableRequest

NamedColumns = list[tuple[object, Any]]


class IndexedFrame(NamedTuple):
    levels: NamedColumns
    """Those of the index. A RangeIndex is a `range`."""
    columns: NamedColumns

    def named_columns(self, request: TableRequest) -> NamedColumns:
        """A named level is a column. So is an unnamed one that holds a grid's key."""
        headers, is_key = [header for header, _ in self.columns], self._holds_grid_key(request)
        levels = [
            (name, np.arange(v.start, v.stop, v.step) if isinstance(v, range) else v)
            for name, v in self.levels
            if is_key or (name is not None and name not in headers)
        ]
        return levels + self.columns

    def _holds_grid_key(self, request: TableRequest) -> bool:
        headers = [folded(str(header)) for header, _ in self.columns]
        leading = request.keys[:-1] if request.grid and self.levels else ()
        if not leading or any(folded(key) in headers for key in leading):
            return False
        name, index = self.levels[0]
        if name is not None or not isinstance(index, range):
            return True
        # pandas makes a range of any evenly spaced whole numbers, and of a slice's row numbers.
        listed = set(map(folded, request.columns))
        unlisted = [pair for pair in self.columns if folded(str(pair[0])) not in listed]
        if not unlisted:
            return False
        header, values = unlisted[0]
        is_numeric = re.match(r"(?i)u?int\d|float", str(values.dtype))
        if not is_numeric or re.fullmatch(r"|index|Unnamed: 0|.*[/\\].*", str(header)):
            return False
        if (index.start, index.step) != (0, 1):
            return True
        warn(
            f'the column "{header}" is read as the key {leading[0]} of {request.name}, '
            "and the frame's index 0, 1, 2... is left out",
            request.place,
            f'name the one that holds the key "{leading[0]}": '
            "the index with rename_axis, or the column with rename",
        )
        return False


def with_periods(series: Any, pandas_type: str = "") -> Any:
    """A polars column. pandas stores a period as a count from 1970, and polars hands that over."""
    stated = re.search(
        r'period\[(.+)\]|pandas\.period.*"freq": "([^"]+)', f"{pandas_type} {series.dtype}"
    )
    if not stated:
        return series
    counts = (series.ext.storage() if "pandas.period" in str(series.dtype) else series).to_list()
    try:
        import pandas

        freq = stated[1] or stated[2]
        periods = {n: pandas.Period(ordinal=n, freq=freq) for n in set(counts) - {None}}
    except (ImportError, ValueError):
        raise MpsgenError(
            f'the column "{series.name}" holds periods, which only a recent pandas can read',
            None,
            "install pandas, or save the column as text, with astype(str)",
        ) from None
    texts = {count: str(period) for count, period in periods.items()}
    return np.array([texts.get(count) for count in counts], object)
