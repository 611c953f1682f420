"""One module for each kind of file that a report is saved as."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from reportgen.outputs.csv import omissions
    from reportgen.outputs.saving import FORMATS, file_safe, format_of, paths_of
    from reportgen.outputs.text import PAGE_WIDTH, render, summary_lines
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "omissions": "reportgen.outputs.csv",
            "FORMATS": "reportgen.outputs.saving",
            "file_safe": "reportgen.outputs.saving",
            "format_of": "reportgen.outputs.saving",
            "paths_of": "reportgen.outputs.saving",
            "PAGE_WIDTH": "reportgen.outputs.text",
            "render": "reportgen.outputs.text",
            "summary_lines": "reportgen.outputs.text",
        },
    )
