"""An archive's contents as a raw file, for `io.BufferedReader` to cut into lines."""

import io
import operator

from . import _native
from ._columns import Selection
from ._source import Source
from ._types import Buffer

MAX_POSITION = (1 << 63) - 1


class RawReader(io.RawIOBase):
    def __init__(self, source: Source, settings: _native.Settings, selection: Selection | None) -> None:
        self._is_seekable = source.is_seekable and selection is None
        self._native = _native.Reader(source, self._is_seekable, settings)
        if selection is not None:
            self._native.select(*selection)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._is_seekable

    def readinto(self, buffer: Buffer, /) -> int:
        return self._native.readinto(buffer)

    def readall(self) -> bytes:
        return self._native.readall()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        offset = operator.index(offset)
        if whence == io.SEEK_CUR:
            offset += self.tell()
        elif whence == io.SEEK_END:
            offset += self._native.size()
        elif whence != io.SEEK_SET:
            raise ValueError(f"whence must be 0, 1 or 2, not {whence}")
        return self._native.seek(min(max(offset, 0), MAX_POSITION))

    def tell(self) -> int:
        return self._native.tell()

    def close(self) -> None:
        try:
            self._native.close()
        finally:
            super().close()
