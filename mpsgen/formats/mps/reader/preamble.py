"""What is said of the model as a whole: leading comments, NAME, OBJSENSE and OBJNAME."""

import re

from mpsgen.errors import MpsgenError, Place
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.layout import Layout
from mpsgen.formats.mps.reader.lines import Lines
from mpsgen.formats.mps.reader.notes import Notes

SENSES = {
    stem + ending: stem == b"MAX"
    for stem in (b"MAX", b"MIN")
    for ending in (b"", b"IMIZE", b"IMISE", b"IMUM")
}
_KEPT_COMMENTS = 200_000
_PULP_MAXIMIZE = re.compile(rb"\*\s*SENSE\s*:\s*MAX", re.IGNORECASE)


class Preamble:
    def __init__(self, layout: Layout, notes: Notes) -> None:
        self._layout = layout
        self._notes = notes
        self.name = b""
        self.comments: list[bytes] = []
        self.maximize: bool | None = None
        self.maximize_comment: Place | None = None
        self.by_lp_solve = False
        self.first_maximized = False
        """lp_solve's comment says that the model it wrote was a maximisation."""
        self.objective: tuple[bytes, Place] | None = None

    def read_comments(self, comments: Lines) -> None:
        """Those that come before ROWS."""
        for line in range(min(len(comments), _KEPT_COMMENTS - len(self.comments))):
            self.comments.append(comments.line(line))
            self.by_lp_solve |= self.comments[-1].startswith(b"*<meta creator='lp_solve")
            self.first_maximized |= self.comments[-1].startswith(b"*<meta origsense='MAX'")
            if _PULP_MAXIMIZE.match(self.comments[-1]):
                self.maximize_comment = comments.place(line)

    def read_name(self, text: bytes) -> None:
        """The rest of the NAME line. Words after the name are prose, but for the tag FREE."""
        words = text.split()
        if len(words) > 1 and words[-1].upper() == b"FREE":
            self._layout.tag_as_free()
            self.name = words[0]
        else:
            self.name = text if len(text) <= 8 else words[0]

    def read_sense(self, text: bytes, place: Place, *, on_header: bool) -> None:
        if self.maximize is not None:
            raise MpsgenError("OBJSENSE has a second value", place, "say MAX or MIN, once")
        if text.upper() not in SENSES:
            raise MpsgenError(f"{quoted(text)} is not a sense", place, "write MAX or MIN")
        self.maximize = SENSES[text.upper()]
        if self.maximize:
            case = "objsense_one_line" if on_header else "objsense_two_lines"
            self._notes.add(case, "OBJSENSE makes this a maximisation", place)
        else:
            self._notes.add("objsense_min", "OBJSENSE says to minimise, as is the default", place)

    def read_objective(self, text: bytes, place: Place) -> None:
        if self.objective:
            raise MpsgenError("OBJNAME has a second value", place, "name one N row")
        self.objective = text, place
