"""The kinds of array that the mathematics works on. NaN is missing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Codes = NDArray[np.integer[Any]]


def edges_of(values: NDArray[Any], edges: Codes | None) -> Codes:
    """Where each series or cross-section of the flattened `values` begins, and the last one ends.

    Those of different lengths lie end to end and come with their `edges`. Otherwise each is a row.
    """
    return np.arange(0, values.size + 1, max(values.shape[-1], 1)) if edges is None else edges
