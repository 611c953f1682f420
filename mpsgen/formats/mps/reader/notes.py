"""What the parser has to say about a file that it can read."""

from typing import SupportsInt

from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.quirks import Quirk, quirk
from mpsgen.formats.mps.reader.blocks import Source


class Notes:
    """Keeps the first occurrence of each quirk, and counts the rest."""

    def __init__(self, source: Source, lenient: bool) -> None:
        self.source = source
        self.lenient = lenient
        self._quirks: dict[str, Quirk] = {}

    def add(self, case: str, message: str, place: Place, count: SupportsInt = 1) -> None:
        first = self._quirks.get(case) or quirk(case, message, place, 0)
        self._quirks[case] = first._replace(count=first.count + int(count))

    def fault(
        self, case: str, message: str, place: Place, count: int, *, remedy: str, leniency: str
    ) -> None:
        """An error, unless reading is lenient. `leniency` says what is done then."""
        if not self.lenient:
            raise MpsgenError(message, place, f"{remedy}\nwith --lenient, {leniency}")
        self.add(case, f"{message}; {leniency}", place, count)

    def repeat(
        self, case: str, message: str, place: Place, count: int, kept: str = "the first"
    ) -> None:
        remedy = "give the value once, because solvers disagree on which one counts"
        self.fault(case, message, place, count, remedy=remedy, leniency=f"{kept} is kept")

    def in_order(self) -> list[Quirk]:
        return sorted(self._quirks.values(), key=lambda found: found.place.line or 0)
