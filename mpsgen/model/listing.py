"""What passes between a deck's `report` statements and the report generator."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from mpsgen.arrays import Floats, Ints
from mpsgen.model.families import Subscript

if TYPE_CHECKING:
    from mpsgen.model.model import Model


class Results(NamedTuple):
    """A solution's numbers, in the model's own sense. Absent duals give empty cells."""

    objective: float
    values: Floats
    duals: Floats | None
    reduced_costs: Floats | None
    rounding: Floats | None = None
    """How far each value may be from the solver's own."""


class Cells(NamedTuple):
    """A column of numbers, text and blanks. Cell `c` is text where `text_codes[c] >= 0`."""

    numbers: Floats
    """NaN where a cell is blank, or is text that does not read as a number."""
    text_codes: Ints | None = None
    texts: Sequence[str] = ()


class NumberFormat(NamedTuple):
    decimals: int
    thousands: bool = False
    before: str = ""
    after: str = ""
    is_stated: bool = False
    """The deck asks for it, so it holds even where it hides a small value."""

    @property
    def is_percent(self) -> bool:
        return self.after.lstrip().startswith("%")


class ColumnStyle(NamedTuple):
    """How a report's column is shown to people. Records, frames and CSV take no notice."""

    unit: str = ""
    format: NumberFormat | None = None
    totals: tuple[str, ...] = ()
    """The subscripts over which it is added up."""

    def heading(self, title: str) -> str:
        return f"{title} ({self.unit})" if self.unit not in ("", title) else title


class Listing(NamedTuple):
    """An evaluated `report` statement: one line for each member of its domain."""

    title: str
    size: int
    subscripts: tuple[Subscript, ...]
    columns: Mapping[str, Cells]
    across: str | None = None
    chart: str | None = None
    """`line`, `bar` or `stacked`."""
    styles: Mapping[str, ColumnStyle] = {}
    uses_duals: bool = False
    """A dual or a reduced cost goes into it."""
    dual_columns: tuple[str, ...] = ()
    """The columns that are computed from one."""
    mean_columns: tuple[str, ...] = ()
    """The columns whose sum means nothing, such as the year of building or a share of output."""


class DeckReports(Protocol):
    """The `report` statements of the deck that a model came from."""

    def check(self) -> None:
        """Raise what `evaluate` would on any solution."""

    def evaluate(self, results: Results, model: "Model | None" = None) -> list[Listing]:
        """`model` is the one that was solved, if its numbers are no longer those compiled."""


def taken(cells: Cells, chosen: Ints) -> Cells:
    codes = None if cells.text_codes is None else cells.text_codes[chosen]
    return Cells(cells.numbers[chosen], codes, cells.texts)
