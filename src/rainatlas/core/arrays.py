"""Names for the array types in use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Mask = NDArray[np.bool_]


def pack(*columns: Array | float) -> Array:
    """Broadcast arrays against each other and stack them along a new last axis."""
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def unpack(array: Array) -> Array:
    """Put the last axis first, so that ``a, b = unpack(pack(a, b))``."""
    return np.moveaxis(array, -1, 0)
