"""Model files: MPS and CPLEX LP, in and out."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.formats.lp.writer import FILLER, is_ranged, upper_row_names
    from mpsgen.formats.name_keys import NameKey, keys_in, own_key
    from mpsgen.formats.writing import format_for, is_stream
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "FILLER": "mpsgen.formats.lp.writer",
            "is_ranged": "mpsgen.formats.lp.writer",
            "upper_row_names": "mpsgen.formats.lp.writer",
            "NameKey": "mpsgen.formats.name_keys",
            "keys_in": "mpsgen.formats.name_keys",
            "own_key": "mpsgen.formats.name_keys",
            "format_for": "mpsgen.formats.writing",
            "is_stream": "mpsgen.formats.writing",
        },
    )
