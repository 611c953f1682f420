"""How the text was saved, apart from what it says: tabs, blank lines, foreign letters, filler."""

import numpy as np

from mpsgen.errors import MpsgenError, Place
from mpsgen.files.input import size_text
from mpsgen.formats.mps.reader.lines import Block, Lines
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.limits import DEFAULT_LIMITS

_LONGEST_SILENCE = 32 << 20
"""Bytes of comments and blank lines in a row. No model has as many; an endless stream does."""


class Form:
    def __init__(self, notes: Notes) -> None:
        self.first_foreign_line: tuple[int, bytes] | None = None
        """The first line that is not ASCII, and its number."""
        self._notes = notes
        self._file = notes.source.file
        self._guarded = notes.source.limits.bytes == DEFAULT_LIMITS.bytes
        self._silence = 0
        self._has_tail = False

    def watch_silence(self, block: Block, *, ended: bool) -> None:
        silent = ended or not len(block.records)
        self._silence = self._silence + len(block.records.data) if silent else 0
        if self._guarded and self._silence > _LONGEST_SILENCE:
            raise MpsgenError(
                f"{size_text(_LONGEST_SILENCE)} of text up to here hold no part of a model",
                Place(self._file, block.last_line),
                "if the file is genuine, give --max-bytes a figure above its full size",
            )

    def note(self, block: Block, records_read: int, end: Place | None) -> None:
        """Look at a block, as far as the ENDATA line if it has been met."""
        records, blank = block.records, block.blank_lines
        if len(blank := blank[blank < ((end and end.line) or np.inf)]):
            place = Place(self._file, int(blank[0]))
            self._notes.add("blank_lines", "the line is empty", place, len(blank))
        tabbed = block.tabbed[block.tabbed < records_read]
        leads = records.text.bytes_at(records.origins[tabbed]) == ord("\t")
        for case, message, found in (
            ("tabs", "a tab begins the line", tabbed[leads]),
            ("tabs_inner", "a tab separates fields", tabbed[~leads]),
        ):
            if len(found):
                self._notes.add(case, message, records.place(found[0]), len(found))
        if self.first_foreign_line is None and records.text.codes.max() > 127:
            offset = np.argmax(records.text.codes > 127)
            for lines in (records, block.comments):
                line = int(np.searchsorted(lines.origins, offset, "right")) - 1
                if line >= 0 and not lines.line(line).isascii():
                    self.first_foreign_line = int(lines.numbers[line]), lines.line(line)

    def note_tail(self, records: Lines) -> None:
        if len(records) and not self._has_tail:
            self._has_tail = True
            self._notes.add("after_endata", "the text after ENDATA is left out", records.place(0))
