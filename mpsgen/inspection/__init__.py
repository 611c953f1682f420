"""Looking inside a model: `info`, `show`, `check` and `diff`."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.inspection.info import counts
    from mpsgen.inspection.plot import plot_format

__all__ = ["counts", "plot_format"]

if not TYPE_CHECKING:
    __getattr__ = lazy_exports(__name__, counts="info", plot_format="plot")
