"""Names for rows and columns: made from families for a file, and taken apart again."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports
from mpsgen.naming.assigning import ModelNames, model_names, spellings

if TYPE_CHECKING:
    from mpsgen.naming.guessing import families_of, prefix_families

__all__ = ["ModelNames", "families_of", "model_names", "prefix_families", "spellings"]

if not TYPE_CHECKING:
    __getattr__ = lazy_exports(__name__, families_of="guessing", prefix_families="guessing")
