"""What a report and a comparison share: they show and save themselves."""

import os
from collections.abc import Iterable, Sequence
from copy import copy
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from mpsgen.arguments import checked
from mpsgen.errors import MpsgenWarning, counted
from mpsgen.files import job, refuse_inputs
from mpsgen.model import Subscript, TableSummary
from reportgen.tables import cells
from reportgen.tables.contents import WARNINGS, Contents, Summary
from reportgen.tables.inputs import input_tables
from reportgen.tables.readers import without_advice, without_empty
from reportgen.tables.table import Table

_BRIEF_LINES = 12
_NARROWEST = 20


class Document(Contents):
    warnings: tuple[MpsgenWarning, ...] = ()
    """What the run warned of. A saved report ends with these."""
    files: Sequence[Path] = ()
    """What the run saved, if it was given a folder."""
    _inputs: tuple[str, ...] = ()
    _read: Sequence[TableSummary] = ()
    _of_model_file: Sequence[str] = ()
    """The messages of those warnings that came of writing the MPS or LP file."""

    def note_warnings(self, warnings: Iterable[MpsgenWarning]) -> None:
        """Put these before its own `warnings`, with none twice."""
        self.warnings = tuple({str(each): each for each in (*warnings, *self.warnings)}.values())

    @checked
    def brief(self, width: int = 100) -> str:
        """The start of each table, and then the summary: what `run` shows on a terminal."""
        from reportgen.outputs import text

        blocks, width = [], max(width, _NARROWEST)
        shown = self._in_brief()
        for table in shown:
            lines = list(islice(text.table_lines(table, width=width), _BRIEF_LINES + 2))
            if len(lines) > _BRIEF_LINES + 1:
                # Not among the headings of a group of lines or of columns that has just begun.
                end = next((n for n in range(_BRIEF_LINES - 4, _BRIEF_LINES) if not lines[n]), None)
                lines[end or _BRIEF_LINES :] = [
                    "... the rest is in the saved report; --all prints it"
                ]
            blocks.append(lines)
        if more := len(self) - len(shown):
            tables = counted(more, "more table")
            blocks.append([f"... and {tables} in the saved report; --all prints everything"])
        blocks.append(list(text.summary_lines(self.summary, width)))
        return "\n\n".join("\n".join(block) for block in blocks) + "\n"

    def _in_brief(self) -> list[Table]:
        return list(self.values())

    def __str__(self) -> str:
        from reportgen.outputs import text

        return text.render(self)

    def _repr_html_(self) -> str:
        from reportgen.outputs import html

        return html.fragment(*self._explained())

    def _records(self) -> dict[str, Any]:
        """The JSON keys that every document has."""
        return {
            "reports": {title: table.records() for title, table in self.items()},
            "warnings": [warning.to_dict() for warning in self.warnings],
        }

    @checked
    def save(self, path: str | os.PathLike[str], *, full: bool = False) -> list[Path]:
        """Write `.txt`, `.html`, `.xlsx`, `.csv` or `.json`, and return the files written.

        Text cuts long tables unless `full` is set. A file that the model or the plan was read
        from is refused.
        """
        from reportgen.outputs.saving import format_of, paths_of, save

        saved, kind = copy(self), format_of(Path(path))
        if kind == "txt":
            summary, tables = self._explained()
            Contents.__init__(saved, summary, [*tables, *self._closing(self.warnings)])
        elif kind in ("html", "xlsx"):
            Contents.__init__(saved, *self._for_readers())
        with job(*self._inputs):
            refuse_inputs(*paths_of(saved, Path(path)))
            return save(saved, Path(path), full=full)

    def _explained(self) -> tuple[Summary, list[Table]]:
        """The summary and the tables, with what takes too long to find unless it is shown."""
        return self.summary, list(self.values())

    def _for_readers(self) -> tuple[Summary, list[Table]]:
        """A page or a workbook has no empty tables, and no advice on flags or the model's file."""
        summary, tables = self._explained()
        tables, left_out = without_empty(tables)
        notes = (*filter(None, map(without_advice, summary.notes)), *left_out)
        warnings = [
            MpsgenWarning(without_advice(w.message), w.place, without_advice(w.hint or ""))
            for w in self.warnings
            if not any(message in w.message for message in self._of_model_file)
        ]
        closing = self._closing([warning for warning in warnings if warning.message])
        return summary._replace(notes=notes, answer=without_advice(summary.answer)), [
            *tables,
            *closing,
        ]

    def _closing(self, warnings: Sequence[MpsgenWarning]) -> list[Table]:
        """The tables that a saved report ends with."""
        if not warnings:
            return input_tables(self._read)
        places = [w.place and w.place._replace(file=Path(w.place.file).name) for w in warnings]
        columns = {
            "where": cells.from_texts([str(place or "") for place in places]),
            "warning": cells.from_texts([warning.message for warning in warnings]),
            "remedy": cells.from_texts([warning.hint or "" for warning in warnings]),
        }
        numbers = Subscript("no.", range(1, len(places) + 1), np.arange(len(places)))
        return [*input_tables(self._read), Table(WARNINGS, len(places), (numbers,), columns)]
