"""Writing an archive to a file."""

import errno
import io
import os
from collections.abc import Callable
from threading import RLock
from typing import Any

from . import _native
from ._types import Buffer


class Writer:
    """Compresses into a file.

    After a failure it writes nothing more, so that an archive with missing data reads as cut short.
    """

    def __init__(self, file: Any, compressor: _native.Compressor, first: Callable[[], None] | None) -> None:
        self._file = file
        # A function to call just before the first byte is written.
        self._first = first
        self._compressor: _native.Compressor | None = compressor
        self._lock = RLock()
        self.position = 0

    def write(self, data: Buffer) -> int:
        if type(data) is bytes:
            size = len(data)
        else:
            data = _native.view(data)
            size = data.nbytes
        with self._lock:
            self._emit(_native.Compressor.compress, data)
            self.position += size
        return size

    def flush(self) -> None:
        with self._lock:
            self._emit(_native.Compressor.end_block)
            if hasattr(self._file, "flush"):
                self._file.flush()

    def finish(self) -> None:
        # An earlier failure has been raised already, and a second error would hide it.
        with self._lock:
            if self._compressor is not None:
                self._emit(_native.Compressor.end_frame)
                self._compressor = None

    def _emit(self, code: Callable[..., bytes], *arguments: Buffer) -> None:
        compressor, self._compressor = self._compressor, None
        if compressor is None:
            raise _native.QcError(
                "the archive cannot go on, since an earlier write failed or was interrupted"
            )
        coded = code(compressor, *arguments)
        if coded and self._first is not None:
            first, self._first = self._first, None
            first()
        write_all(self._file, coded)
        self._compressor = compressor


def write_all(file: Any, data: bytes) -> None:
    while data:
        count = file.write(data)
        # Only a raw file may write just a part. Some files write everything but return `None`.
        if not isinstance(file, io.RawIOBase) or (count is None and is_blocking(file)):
            return
        if not count:
            raise BlockingIOError(errno.EAGAIN, "the file is non-blocking: use QcCompressor with it")
        data = data[count:]


def is_blocking(file: io.RawIOBase) -> bool:
    """Return whether `file` is in blocking mode.

    A file without a descriptor always is. If the mode cannot be read, as for a socket on Windows, the file
    counts as non-blocking.
    """
    try:
        descriptor = file.fileno()
    except (OSError, NotImplementedError):
        return True
    try:
        return os.get_blocking(descriptor)
    except (AttributeError, OSError):
        return False
