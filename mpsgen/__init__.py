"""The input generator and MPS toolkit: a deck or MPS file in, a `Model`, and a file out."""

from typing import TYPE_CHECKING

from mpsgen.errors import Finding, MpsgenError, MpsgenWarning
from mpsgen.lazy import lazy_exports
from mpsgen.limits import Limits

if TYPE_CHECKING:
    from mpsgen.deck import compile
    from mpsgen.formats.reading import read
    from mpsgen.formats.writing import write
    from mpsgen.inspection.check import check
    from mpsgen.inspection.diff import Diff, diff
    from mpsgen.inspection.findings import Findings
    from mpsgen.inspection.info import Info, info
    from mpsgen.inspection.show import Shown, show
    from mpsgen.loading import load, prepare
    from mpsgen.model import Model, TableSummaries
    from mpsgen.program.program import Program
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "compile": "mpsgen.deck",
            "read": "mpsgen.formats.reading",
            "write": "mpsgen.formats.writing",
            "check": "mpsgen.inspection.check",
            "Diff": "mpsgen.inspection.diff",
            "diff": "mpsgen.inspection.diff",
            "Findings": "mpsgen.inspection.findings",
            "Info": "mpsgen.inspection.info",
            "info": "mpsgen.inspection.info",
            "Shown": "mpsgen.inspection.show",
            "show": "mpsgen.inspection.show",
            "load": "mpsgen.loading",
            "prepare": "mpsgen.loading",
            "Program": "mpsgen.program.program",
            "Model": "mpsgen.model",
            "TableSummaries": "mpsgen.model",
        },
    )

__version__ = "0.3.0"
__all__ = [
    "Diff",
    "Finding",
    "Findings",
    "Info",
    "Limits",
    "Model",
    "MpsgenError",
    "MpsgenWarning",
    "Program",
    "Shown",
    "TableSummaries",
    "check",
    "compile",
    "diff",
    "info",
    "load",
    "prepare",
    "read",
    "show",
    "write",
]
