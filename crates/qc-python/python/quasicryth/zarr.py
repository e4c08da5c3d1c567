"""The compressor for arrays in Zarr's format 3. Its name there is "quasicryth"."""

import asyncio
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

try:
    from zarr.abc.codec import BytesBytesCodec
    from zarr.registry import register_codec
except ImportError as error:
    raise ImportError(
        "quasicryth.zarr needs zarr 3 or later; with zarr 2, use quasicryth.numcodecs"
    ) from error

from ._array import as_samples, checked_level, compress_array
from ._byte_order import in_likely_order
from ._oneshot import decompress

if TYPE_CHECKING:
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer

__all__ = ["QcCodec"]

NAME = "quasicryth"


@dataclass(frozen=True)
class QcCodec(BytesBytesCodec):
    """Compresses booleans, numbers and dates as shaped arrays, and other data with the method of `level`."""

    is_fixed_size = False

    level: int = 6

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", checked_level(self.level))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Return the codec that an array's metadata describes."""
        if data.get("name") != NAME:
            raise ValueError(f"the codec's name is {data.get('name')!r}, not {NAME!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Return its description for an array's metadata."""
        return {"name": NAME, "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: "ArraySpec") -> int:
        """Raise `NotImplementedError`, which is how Zarr's compressors say that the size varies."""
        raise NotImplementedError("the size depends on the contents")

    async def _encode_single(self, chunk_data: "Buffer", chunk_spec: "ArraySpec") -> "Buffer":
        chunk = chunk_data.as_numpy_array()
        # Before zarr 3.1 the type was NumPy's own.
        dtype: Any = chunk_spec.dtype
        dtype = dtype.to_native_dtype() if hasattr(dtype, "to_native_dtype") else dtype
        # The chunk arrives as bytes, and Zarr does not pass on their byte order. A wrong guess, or bytes that
        # an earlier codec has transformed, only make the archive larger.
        if dtype.kind in "biufcmM" and chunk.nbytes == math.prod(chunk_spec.shape) * dtype.itemsize:
            chunk = in_likely_order(as_samples(chunk.view(dtype.newbyteorder("<")).reshape(chunk_spec.shape)))
        archive = await asyncio.to_thread(compress_array, chunk, self.level)
        return chunk_spec.prototype.buffer.from_bytes(archive)

    async def _decode_single(self, chunk_data: "Buffer", chunk_spec: "ArraySpec") -> "Buffer":
        contents = await asyncio.to_thread(decompress, chunk_data.as_numpy_array().data)
        return chunk_spec.prototype.buffer.from_bytes(contents)


register_codec(NAME, QcCodec)
