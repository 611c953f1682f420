"""The users' own tables: CSV, workbooks, Parquet, frames and the `|` lines of a deck."""

from mpsgen.tables.entries import Entries, Table
from mpsgen.tables.header import folded
from mpsgen.tables.request import TableRequest
from mpsgen.tables.sources import from_bytes, from_cells, from_frame

__all__ = ["Entries", "Table", "TableRequest", "folded", "from_bytes", "from_cells", "from_frame"]
