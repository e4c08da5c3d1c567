"""The codec for numcodecs, and so for arrays in Zarr's format 2. Its identifier is "quasicryth"."""

from typing import Any

from numcodecs import register_codec
from numcodecs.abc import Codec
from numcodecs.compat import ensure_ndarray, ndarray_copy

from ._array import checked_level, compress_array
from ._oneshot import decompress
from ._types import Buffer

__all__ = ["QcCodec"]


class QcCodec(Codec):  # type: ignore[misc]
    """Compresses booleans, numbers and dates as shaped arrays, and other data with the method of `level`."""

    codec_id = "quasicryth"

    def __init__(self, level: int = 6) -> None:
        self.level = checked_level(level)

    def encode(self, buf: Any) -> bytes:
        """Return the archive of an array or a buffer."""
        return compress_array(ensure_ndarray(buf), self.level)

    def decode(self, buf: Buffer, out: Any = None) -> Any:
        """Return the contents of an archive, as bytes or in `out`."""
        limit = None if out is None else ensure_ndarray(out).nbytes
        return ndarray_copy(decompress(buf, output_limit=limit), out)


register_codec(QcCodec)
