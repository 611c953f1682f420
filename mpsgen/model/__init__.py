"""The model as plain data. A deck and an MPS file both yield one, and all else takes one."""

from mpsgen.model import algebra
from mpsgen.model.algebra import entry_columns, totals
from mpsgen.model.changes import change_lines
from mpsgen.model.extensions import (
    Indicator,
    Objective,
    Quadratic,
    SoftRows,
    SpecialOrderedSet,
    SwitchedRows,
    Within,
)
from mpsgen.model.families import (
    Axis,
    Family,
    Member,
    NameField,
    NamePattern,
    Subscript,
    entry_label,
    family_numbers,
)
from mpsgen.model.listing import Cells, ColumnStyle, Listing, NumberFormat, Results, taken
from mpsgen.model.model import Model, place_of
from mpsgen.model.objectives import (
    objectives_of,
    ranked_as,
    value_of,
    with_objectives,
    with_penalties,
)
from mpsgen.model.printout import PrintedFile, Printout
from mpsgen.model.row_states import RowState, row_state
from mpsgen.model.scaling import Scaling, fit_scaling, has_curable_range, is_well_scaled, scaled
from mpsgen.model.table_summary import ColumnSummary, TableSummaries, TableSummary
from mpsgen.model.timestamps import (
    CLOCK,
    DATE,
    NO_TIMESTAMP,
    ZONED,
    Timestamps,
    iso_text,
    iso_texts,
    read_timestamps,
    timestamp_of,
)
