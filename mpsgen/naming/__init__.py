"""Names for rows and columns: made from families for a file, taken apart again, and looked up."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.naming.assigning import ModelNames, model_names, plain_style, spellings
    from mpsgen.naming.family_counts import family_sizes
    from mpsgen.naming.finding import Finder, Found, positions_of
    from mpsgen.naming.guessing import families_of, prefix_families
else:
    __getattr__ = lazy_exports(__name__)
