"""What a model's own statements print. They touch no file themselves: the caller saves these."""

from typing import TYPE_CHECKING, NamedTuple, Protocol

from mpsgen.errors import Place
from mpsgen.model.listing import Results

if TYPE_CHECKING:
    from mpsgen.model.model import Model


class PrintedFile(NamedTuple):
    name: str
    """As the model spells it."""
    text: str
    appends: bool
    place: Place


class Printout(NamedTuple):
    text: str = ""
    """What is meant for the terminal."""
    files: tuple[PrintedFile, ...] = ()


class Script(Protocol):
    """A MathProg model's `printf`, `display`, `check` and `table` statements."""

    @property
    def before_solve(self) -> Printout: ...

    @property
    def needs_duals(self) -> bool: ...

    def foreseen(self) -> list[PrintedFile]:
        """Files that it is sure to write, so that a bad name is refused before a long solve."""

    def run(self, results: Results, model: "Model | None" = None) -> Printout:
        """All that the model prints, before `solve` and after it."""
