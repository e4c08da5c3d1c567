"""The file of an archive, as the native reader asks for it."""

import errno
import io
from typing import Any


class Source:
    """Reads a file at given offsets, which count from the file's initial position.

    If the file cannot seek, each read must begin where the previous one ended.
    """

    def __init__(self, file: Any) -> None:
        self.file = file
        self.is_seekable = hasattr(file, "seekable") and bool(file.seekable())
        self._start: int = file.tell() if self.is_seekable else 0
        # None while the file's position is unknown, as after an error.
        self._offset: int | None = 0
        # On a pipe, `read` would wait for the full size and so hold back blocks that have already arrived.
        self._has_read1 = not self.is_seekable and hasattr(file, "read1")

    def read_at(self, offset: int, size: int) -> bytes:
        previous, self._offset = self._offset, None
        if self.is_seekable and offset != previous:
            self.file.seek(self._start + offset)
        chunk: bytes | None = self._read(size)
        if chunk is None:
            raise BlockingIOError(errno.EAGAIN, "the file is non-blocking: use QcDecompressor with it")
        if isinstance(chunk, str):
            raise TypeError("the file must be open in binary mode")
        self._offset = offset + len(chunk)
        return chunk

    def size(self) -> int:
        self._offset = None
        self.file.seek(0, io.SEEK_END)
        end: int = self.file.tell()
        return max(end - self._start, 0)

    def _read(self, size: int) -> Any:
        if self._has_read1:
            try:
                return self.file.read1(size)
            except io.UnsupportedOperation:
                self._has_read1 = False
        return self.file.read(size)
