"""Array types and the few bulk operations that everything else is built from."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mpsgen.lazy import lazy_exports

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Names = NDArray[np.bytes_]
"""UTF-8 names in an `S` array, padded with zero bytes."""

if TYPE_CHECKING:
    from mpsgen.arrays.groups import (
        concatenated_ranges,
        is_sorted,
        joined,
        owners_of,
        spans,
        stable_order,
        starts_of,
    )
    from mpsgen.arrays.growing import GrowingArray
    from mpsgen.arrays.hashing import factorize
    from mpsgen.arrays.lines import Pieces, concatenate, glue
    from mpsgen.arrays.name_index import NameIndex, same
    from mpsgen.arrays.names import decoded, encoded
    from mpsgen.arrays.number_text import NumberWriter
    from mpsgen.arrays.text import Text
    from mpsgen.arrays.text_numbers import floats_of, parse_floats
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "concatenated_ranges": "mpsgen.arrays.groups",
            "is_sorted": "mpsgen.arrays.groups",
            "joined": "mpsgen.arrays.groups",
            "owners_of": "mpsgen.arrays.groups",
            "spans": "mpsgen.arrays.groups",
            "stable_order": "mpsgen.arrays.groups",
            "starts_of": "mpsgen.arrays.groups",
            "GrowingArray": "mpsgen.arrays.growing",
            "factorize": "mpsgen.arrays.hashing",
            "Pieces": "mpsgen.arrays.lines",
            "concatenate": "mpsgen.arrays.lines",
            "glue": "mpsgen.arrays.lines",
            "NameIndex": "mpsgen.arrays.name_index",
            "same": "mpsgen.arrays.name_index",
            "decoded": "mpsgen.arrays.names",
            "encoded": "mpsgen.arrays.names",
            "NumberWriter": "mpsgen.arrays.number_text",
            "Text": "mpsgen.arrays.text",
            "floats_of": "mpsgen.arrays.text_numbers",
            "parse_floats": "mpsgen.arrays.text_numbers",
        },
    )
