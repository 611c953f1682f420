"""Looking inside a model: `info`, `show`, `check` and `diff`."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.inspection.algebra import number_text, row_texts
    from mpsgen.inspection.info import counts
    from mpsgen.inspection.plot import plot_format
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "number_text": "mpsgen.inspection.algebra",
            "row_texts": "mpsgen.inspection.algebra",
            "counts": "mpsgen.inspection.info",
            "plot_format": "mpsgen.inspection.plot",
        },
    )
