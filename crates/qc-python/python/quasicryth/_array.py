"""Compressing an array in its shape."""

import operator
from typing import Any

from numpy.typing import NDArray

from . import _native


def checked_level(level: int) -> int:
    """Check `level`, and return it as a plain `int`, since JSON metadata cannot hold a NumPy integer."""
    _native.Compressor(_native.Settings(level=level))
    return level if level is None else operator.index(level)


def as_samples(array: NDArray[Any]) -> NDArray[Any]:
    """View dates and durations as integers, and complex numbers as pairs of floats."""
    order, size = array.dtype.byteorder, array.dtype.itemsize
    if array.dtype.kind in "mM":
        return array.view(f"{order}i{size}")
    if array.dtype.kind == "c":
        return array[..., None].view(f"{order}f{size // 2}")
    return array


def compress_array(array: NDArray[Any], level: int) -> bytes:
    """Return the archive of the array's bytes, in the order in which they lie in memory."""
    if array.dtype.hasobject:
        raise TypeError("an array of objects needs a filter that turns them into bytes")
    if array.flags.f_contiguous and not array.flags.c_contiguous:
        array = array.T
    array = as_samples(array.ravel().reshape(array.shape))
    kind, bits = array.dtype.kind.replace("b", "u"), 8 * array.dtype.itemsize
    byte_order = {"<": "le", ">": "be", "|": ""}[array.dtype.str[0]]
    # A one-dimensional array of bytes is how plain buffers arrive. It may be text, so it gets no shape.
    has_shape = array.size > 0 and array.ndim > (1 if bits == 8 else 0)
    layout = (array.shape, f"{kind}{bits}{byte_order}") if has_shape else None
    return _native.compress(array.ravel().view("u1").data, _native.Settings(level=level, array=layout))
