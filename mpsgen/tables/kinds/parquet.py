"""Parquet, through polars, with the index and the periods that pandas describes beside the data."""

import io
import json
from typing import Any

from mpsgen.errors import MpsgenError, Place
from mpsgen.limits import Limits
from mpsgen.tables.kinds.pandas_forms import IndexedFrame, NamedColumns, with_periods

_INSTALL = "install it: pip install 'polars>=1.31'"


def read_parquet(data: bytes, file: str, limits: Limits) -> IndexedFrame:
    try:
        import polars
        from polars import read_parquet_metadata
    except ImportError:
        raise MpsgenError("reading Parquet needs polars", Place(file), _INSTALL) from None
    faults = (polars.exceptions.PolarsError, polars.exceptions.PanicException, OSError)
    try:
        lazy = polars.scan_parquet(io.BytesIO(data))
        if lazy.select(polars.len()).collect().item() <= limits.domain:
            described = json.loads(read_parquet_metadata(io.BytesIO(data)).get("pandas", "{}"))
            return _as_pandas_wrote(lazy.collect(), described)
    except MpsgenError as error:
        raise MpsgenError(error.message, Place(file), error.hint) from None
    except (*faults, ValueError, LookupError, TypeError, AttributeError) as error:
        message = f"cannot read this as Parquet: {str(error)[:200]}"
        raise MpsgenError(message, Place(file), "export the table again") from None
    message = f"the table has more than {limits.domain:,} lines"
    raise MpsgenError(message, Place(file), "raise the limit with --max-domain")


def _as_pandas_wrote(frame: Any, described: dict[str, Any]) -> IndexedFrame:
    fields = {c.get("field_name", c["name"]): c for c in described.get("columns", [])}
    columns = {
        series.name: with_periods(series, fields.get(series.name, {}).get("numpy_type", ""))
        for series in frame.get_columns()
    }
    levels: NamedColumns = []
    for level in described.get("index_columns", []):
        if isinstance(level, dict):  # a RangeIndex is stored here alone
            numbers = range(level["start"], level["stop"], level["step"])
            if len(numbers) == len(frame):  # or else another tool has since filtered the lines
                levels.append((level["name"], numbers))
        elif level in columns:
            levels.append((fields[level]["name"], columns.pop(level)))
    return IndexedFrame(levels, list(columns.items()))
