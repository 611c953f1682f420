"""Model files: MPS and CPLEX LP, in and out."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.formats.lp.writer import FILLER, is_ranged, upper_row_names
    from mpsgen.formats.name_keys import NameKey, keys_in, own_key
    from mpsgen.formats.writing import format_for, is_stream
else:
    __getattr__ = lazy_exports(__name__)
