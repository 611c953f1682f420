"""Names for rows and columns: made from families for a file, taken apart again, and looked up."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.naming.assigning import ModelNames, model_names, plain_style, spellings
    from mpsgen.naming.family_counts import family_sizes
    from mpsgen.naming.finding import Finder, Found, matching_entries, positions_of
    from mpsgen.naming.glpsol import plain, quoted
    from mpsgen.naming.guessing import families_of, prefix_families
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "ModelNames": "mpsgen.naming.assigning",
            "model_names": "mpsgen.naming.assigning",
            "plain_style": "mpsgen.naming.assigning",
            "spellings": "mpsgen.naming.assigning",
            "family_sizes": "mpsgen.naming.family_counts",
            "Finder": "mpsgen.naming.finding",
            "Found": "mpsgen.naming.finding",
            "matching_entries": "mpsgen.naming.finding",
            "positions_of": "mpsgen.naming.finding",
            "plain": "mpsgen.naming.glpsol",
            "quoted": "mpsgen.naming.glpsol",
            "families_of": "mpsgen.naming.guessing",
            "prefix_families": "mpsgen.naming.guessing",
        },
    )
