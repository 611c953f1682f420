"""Going through a file: finding its sections, and handing their records on."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.errors import MpsgenError, Place, did_you_mean
from mpsgen.formats.mps.reader.blocks import quoted, shown
from mpsgen.formats.mps.reader.bounds import Bounds
from mpsgen.formats.mps.reader.columns import Columns
from mpsgen.formats.mps.reader.extensions import Indicators, OrderedSets, Products, constraint_named
from mpsgen.formats.mps.reader.layout import Layout
from mpsgen.formats.mps.reader.lines import Block, Lines
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.formats.mps.reader.preamble import SENSES, Preamble
from mpsgen.formats.mps.reader.rhs_and_ranges import Ranges, RightSides
from mpsgen.formats.mps.reader.rows import Rows
from mpsgen.formats.mps.reader.text_checks import Form

_ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_VECTORS = ("RHS", "RANGES", "BOUNDS")
_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
_AFTER_COLUMNS = (*_VECTORS, "SOS", *_QUADRATIC, "INDICATORS", "ENDATA")
_SECTIONS = ("NAME", "OBJSENSE", "OBJNAME", *_ROW_SECTIONS, "COLUMNS", *_AFTER_COLUMNS)
_ALIASES = {"OBJSENS": "OBJSENSE", "SETS": "SOS", "QUADS": "QUADOBJ", "DELAYEDROWS": "LAZYCONS"}
_FOREIGN = ("CSECTION", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON", "SCENARIOS")
_TAKES_WORDS = ("NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX")


class Parser:
    """Takes blocks in order. What it has read is in its public attributes."""

    def __init__(self, format: str | None, notes: Notes) -> None:
        self.notes = notes
        self._layout = layout = Layout(format, notes)
        self.preamble = Preamble(layout, notes)
        self.rows = Rows(layout, notes)
        self.columns = Columns(self.rows, layout, notes)
        self.sides, self.ranges = (
            RightSides(self.rows, layout, notes),
            Ranges(self.rows, layout, notes),
        )
        self.bounds = Bounds(self.columns, layout, notes)
        self.ordered_sets = OrderedSets(self.columns, layout, notes)
        self.products: dict[int | None, Products] = {}
        """By constraint, or None for the objective."""
        self.indicators = Indicators(self.rows, self.columns, layout, notes)
        self.form = Form(notes)

        self._section = ""
        self._headers: dict[str, Place] = {}
        self._read: Callable[[Lines], None] = self._refuse_records
        self._unindented = False
        self._last_line = 0

    def feed(self, block: Block) -> None:
        records = block.records
        self._last_line = block.last_line
        self.form.watch_silence(block, ended=self._section == "ENDATA")
        if self._section == "ENDATA":
            return self.form.note_tail(records)
        leading = "ROWS" not in self._headers
        done = 0
        while done < len(records) and self._section != "ENDATA":
            done = self._read_sections(block, done)
        if leading:
            end = self._headers["ROWS"].line if "ROWS" in self._headers else None
            self.preamble.read_comments(block.comments[block.comments.numbers < (end or np.inf)])
        self.form.note(block, done, self._headers.get("ENDATA"))
        if self._section == "ENDATA":
            self.form.note_tail(records[done:])
        elif block.damage:
            raise block.damage

    def _read_sections(self, block: Block, done: int) -> int:
        """Read on from a record, until the block ends or records turn out to lack their indent."""
        records, unindented = block.records, self._unindented
        candidates = block.unindented[block.unindented >= done]
        if unindented:
            candidates = candidates[records.counts[candidates] <= 2]
            candidates = candidates[_may_be_headers(records[candidates])]
        for line in map(int, candidates):
            if line > done:
                self._read(records[done:line])
            done = line
            if self._begins_unindented_rows(records, line):
                return done
            if self._read_header(records, line):
                done += 1
            if self._section == "ENDATA":
                return done
        if done < len(records):
            self._read(records[done:])
        return len(records)

    def _begins_unindented_rows(self, records: Lines, line: int) -> bool:
        if self._unindented or self._section != "ROWS" or len(self.rows.names):
            return False
        if records.word(records.first[line]).upper() in (b"N", b"E", b"L", b"G"):
            self._unindented = True
            self.notes.add("unindented", "records begin in column 1", records.place(line))
        return self._unindented

    def _read_header(self, records: Lines, line: int) -> bool:
        """Begin the section that a line names. False if the line is a record after all."""
        place, written = records.place(line), records.word(records.first[line])
        rest = self._layout.text_of(records, line)[len(written) :].strip()
        section = _ALIASES.get(shown(written).upper(), shown(written).upper())
        if section not in _SECTIONS:
            if self._section == "OBJSENSE" and written.upper() in SENSES:
                return False
            if self._section == "OBJNAME" and not self.preamble.objective:
                return False
            raise self._unknown_section(written, place)
        if rest and section not in _TAKES_WORDS:
            if self._unindented:
                return False
            if len(rest.split()) > 1 and not rest.startswith((b"$", b"*")):
                hint = "a record begins with a blank; only a section's name begins in column 1"
                raise MpsgenError(f"unexpected text after {section}", records.place(line, 1), hint)
        if not written.isupper():
            self.notes.add("lower_sections", "a section's name is not in capitals", place)
        self._check_order(section, place)
        self._leave_section()
        self._section, self._headers[section] = section, place
        self._read = self._enter(section, rest, records.place(line, 1) if rest else place)
        return True

    def _unknown_section(self, written: bytes, place: Place) -> MpsgenError:
        if shown(written).upper() in _FOREIGN:
            message = f"the section {shown(written)} is not supported"
            return MpsgenError(message, place, "the model would not be the same without it")
        if not self._section:
            return _not_mps(place)
        hint = "a record begins with a blank, and a comment with *; the sections are\n"
        hint = did_you_mean(shown(written), _SECTIONS) or hint + ", ".join(_SECTIONS)
        return MpsgenError(f"{quoted(written)} is not a known section", place, hint)

    def _check_order(self, section: str, place: Place) -> None:
        seen = self._headers
        is_next_level = section == self._section == "LAZYCONS"  # Gurobi writes one for each
        if section in seen and section not in ("QSECTION", "QCMATRIX", "SOS") and not is_next_level:
            hint = f"the first is on line {seen[section].line}; join the two"
            raise MpsgenError(f"a second {section} section", place, hint)
        hint = "the order is NAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA"
        if section in (*_ROW_SECTIONS, "OBJNAME") and "COLUMNS" in seen:
            raise MpsgenError(f"{section} must come before COLUMNS", place, hint)
        for needed, by in (("ROWS", ("COLUMNS", *_AFTER_COLUMNS)), ("COLUMNS", _AFTER_COLUMNS)):
            if section in by and needed not in seen:
                raise MpsgenError(f"there is no {needed} section before {section}", place, hint)
        if section == "RANGES" and "BOUNDS" in seen:
            self.notes.add("bounds_before_ranges", "RANGES comes after BOUNDS", place)
        elif section == "RHS" and ("RANGES" in seen or "BOUNDS" in seen):
            self.notes.add("section_order", "RHS comes after RANGES or BOUNDS", place)

    def _enter(self, section: str, rest: bytes, place: Place) -> Callable[[Lines], None]:
        """Take in the rest of a header, and return what reads the section's records."""
        if section == "NAME":
            self.preamble.read_name(rest)
        elif section in ("OBJSENSE", "OBJNAME"):
            if rest:
                self._read_setting(rest, place, on_header=True)
            return self._read_settings
        elif section in _ROW_SECTIONS:
            if section != "ROWS":
                self.notes.add(section.lower(), f"the file has a {section} section", place)
            return partial(self.rows.read, section=section)
        elif section in _QUADRATIC:
            return self._enter_products(section, rest, place).read
        elif section == "COLUMNS":
            self.rows.finish(self.preamble.objective, self._headers["ROWS"])
        elif section == "INDICATORS":
            self.notes.add("indicators", "the file has an INDICATORS section", place)
        readers: dict[str, Callable[[Lines], None]] = {
            "COLUMNS": self.columns.read,
            "RHS": self.sides.read,
            "RANGES": self.ranges.read,
            "BOUNDS": self.bounds.read,
            "SOS": self.ordered_sets.read,
            "INDICATORS": self.indicators.read,
        }
        return readers.get(section, self._refuse_records)

    def _enter_products(self, section: str, name: bytes, place: Place) -> Products:
        row, objective = None, self.rows.objective
        if section == "QCMATRIX" and not name:
            raise MpsgenError("QCMATRIX does not name its row", place, "write `QCMATRIX row`")
        if (
            section in _TAKES_WORDS
            and name
            and (objective < 0 or name != self.rows.names[objective])
        ):
            row = constraint_named(name, place, self.rows)
        if row in self.products:
            subject = "the objective" if row is None else f"the row {quoted(name)}"
            raise MpsgenError(f"{subject} has a second quadratic section", place, "join the two")
        self.notes.add(section.lower(), f"the file has a {section} section", place)
        self.products[row] = Products(section, self.columns, self._layout, self.notes)
        return self.products[row]

    def _leave_section(self) -> None:
        if self._section == "COLUMNS":
            self.columns.finish()
        elif self._section == "BOUNDS":
            self.bounds.finish()
        elif self._section == "OBJSENSE" and self.preamble.maximize is None:
            raise MpsgenError("OBJSENSE is empty", self._headers["OBJSENSE"], "add MAX or MIN")
        elif self._section == "OBJNAME" and not self.preamble.objective:
            raise MpsgenError("OBJNAME is empty", self._headers["OBJNAME"], "name an N row")

    def _read_settings(self, lines: Lines) -> None:
        for line in range(len(lines)):
            self._read_setting(self._layout.text_of(lines, line).strip(), lines.place(line))

    def _read_setting(self, text: bytes, place: Place, on_header: bool = False) -> None:
        if self._section == "OBJSENSE":
            self.preamble.read_sense(text, place, on_header=on_header)
        else:
            self.preamble.read_objective(text, place)

    def _refuse_records(self, lines: Lines) -> None:
        word = shown(lines.word(lines.first[0])).upper()
        if word in _SECTIONS:
            hint = "remove the blanks before each section's name"
            raise MpsgenError(f"{word} must begin in column 1", lines.place(0), hint)
        if not self._section:
            raise _not_mps(lines.place(0))
        raise MpsgenError("this record is in no section", lines.place(0), "is ROWS missing?")

    def finish(self) -> None:
        file, seen = self.notes.source.file, self._headers
        if not seen:
            hint = "an MPS file has the sections NAME, ROWS, COLUMNS, RHS and ENDATA"
            raise MpsgenError("the file holds no model", Place(file), hint)
        if "ENDATA" not in seen:
            place = self.notes.source.place(self._last_line)
            message = f"the file ends in {self._section}, without ENDATA"
            remedy = "it may have been cut short: copy it again, or add ENDATA if it is whole"
            if "COLUMNS" not in seen:
                raise MpsgenError(message, place, "it has been cut short: copy it again")
            leniency = "the model is read as far as it goes"
            self.notes.fault("no_endata", message, place, 1, remedy=remedy, leniency=leniency)
            self._leave_section()
        if "NAME" not in seen:
            self.notes.add("name_line_missing", "there is no NAME line", seen["ROWS"])
        if "RHS" not in seen:
            self.notes.add("no_rhs_section", "there is no RHS section", seen[self._section])


def _may_be_headers(lines: Lines) -> Ints:
    """Where records are not indented: the lines that are one word, or begin with a section."""
    keywords = np.array([*_SECTIONS, *_ALIASES, *_FOREIGN], "S")
    named = np.isin(np.strings.upper(lines.names(lines.first)), keywords)
    return np.flatnonzero(named | (lines.counts == 1))


def _not_mps(place: Place) -> MpsgenError:
    hint = "an MPS file begins with NAME or ROWS, and a comment with *"
    start = (place.text or "").strip().lower()
    if start.startswith(("\\", "min", "max")):
        hint += "\nthis looks like an LP file, so give no format"
    return MpsgenError("this is not the start of an MPS file", place, hint)
