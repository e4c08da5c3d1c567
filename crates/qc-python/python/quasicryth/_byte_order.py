"""Telling the byte order of numbers from their values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

SAMPLES = 4096

# Big-endian is chosen only if its roughness is below this share of that of little-endian.
MARGIN = 0.8


def in_likely_order(array: NDArray[Any]) -> NDArray[Any]:
    """View little-endian integers or floats as big-endian, if that explains them better."""
    swapped = array.view(array.dtype.newbyteorder(">"))
    return swapped if array.itemsize > 1 and roughness(swapped) < MARGIN * roughness(array) else array


def roughness(array: NDArray[Any]) -> float:
    """Estimate the bits in the steps between integers, or in the exponents of floats.

    Reading the numbers in the wrong byte order makes this much larger.
    """
    values = array.ravel()[:: max(array.size // SAMPLES, 1)]
    with np.errstate(all="ignore"):
        if array.dtype.kind == "f":
            exponents = np.frexp(values[np.isfinite(values)].astype(float))[1]
            return float(np.log2(1 + np.abs(exponents)).sum())
        return float(np.log2(1 + np.abs(np.diff(values.astype(float)))).sum())
