"""Writing an archive to a file."""

import errno
import io
from collections.abc import Callable
from threading import RLock
from typing import Any

from . import _native
from ._types import Buffer


class Writer:
    """After a failure it writes nothing more, so that an archive with a hole reads as cut short."""

    def __init__(self, file: Any, compressor: _native.Compressor) -> None:
        self._file = file
        self._compressor: _native.Compressor | None = compressor
        self._lock = RLock()
        self.position = 0

    def write(self, data: Buffer) -> int:
        size = len(data) if type(data) is bytes else memoryview(data).nbytes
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
        while coded:
            coded = coded[self._write_some(coded) :]
        self._compressor = compressor

    def _write_some(self, coded: bytes) -> int:
        count = self._file.write(coded)
        if not isinstance(self._file, io.RawIOBase):
            return len(coded)
        if not count:
            raise BlockingIOError(errno.EAGAIN, "the file does not block: use QcCompressor with it")
        return int(count)
