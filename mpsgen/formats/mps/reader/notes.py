"""What the parser has to say about a file that it can read."""

from collections.abc import Mapping
from typing import SupportsInt

from mpsgen.errors import Finding, MpsgenError, Place
from mpsgen.formats.mps.quirks import CASES, Case
from mpsgen.formats.mps.reader.blocks import Source


class Notes:
    """Keeps the first occurrence of each quirk, and counts the rest."""

    def __init__(self, source: Source, lenient: bool, cases: Mapping[str, Case] = CASES) -> None:
        self.cases = cases
        self.source = source
        self.lenient = lenient
        self._quirks: dict[str, Finding] = {}

    def add(self, case: str, message: str, place: Place, count: SupportsInt = 1) -> None:
        readers, serious, _, hint = self.cases[case]
        first = self._quirks.get(case) or Finding(case, serious, message, 0, place, readers, hint)
        self._quirks[case] = first._replace(occurrences=first.occurrences + int(count))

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

    def reword(self, case: str, message: str) -> None:
        if case in self._quirks:
            self._quirks[case] = self._quirks[case]._replace(message=message)

    def in_order(self) -> list[Finding]:
        return sorted(self._quirks.values(), key=lambda one: (one.place and one.place.line) or 0)
