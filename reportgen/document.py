"""What a report and a comparison share: they show and save themselves."""

import os
from pathlib import Path
from typing import Any

from reportgen.tables.contents import Contents


class Document(Contents):
    def __str__(self) -> str:
        from reportgen.outputs import text

        return text.render(self)

    def _repr_html_(self) -> str:
        from reportgen.outputs import html

        return html.fragment(self.summary, list(self.values()))

    def _records(self) -> dict[str, Any]:
        return {title: table.records() for title, table in self.items()}

    def save(self, path: str | os.PathLike[str], *, full: bool = False) -> list[Path]:
        """Write `.txt`, `.html`, `.xlsx`, `.csv` or `.json`, and return the files written.

        Text cuts long tables unless `full` is set.
        """
        from reportgen.outputs.saving import save

        return save(self, Path(path), full=full)
