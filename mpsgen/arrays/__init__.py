"""Array types and the few bulk operations that everything else is built from."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Names = NDArray[np.bytes_]
"""UTF-8 names in an `S` array, padded with zero bytes."""
