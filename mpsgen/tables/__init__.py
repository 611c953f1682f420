"""The users' own tables: CSV, workbooks, frames and the `|` lines of a deck."""

from mpsgen.tables.header import folded
from mpsgen.tables.sources import from_bytes, from_cells, from_frame
from mpsgen.tables.table import Table, TableRequest

__all__ = ["Table", "TableRequest", "folded", "from_bytes", "from_cells", "from_frame"]
