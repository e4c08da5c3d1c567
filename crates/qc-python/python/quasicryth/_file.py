"""The file class."""

import builtins
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from . import _appending, _native
from ._columns import Names, selection
from ._dictionary import QcDict, unwrap
from ._reading import RawReader
from ._source import Source
from ._types import Buffer, File, is_path
from ._writing import Writer

MODES = ("r", "rb", "w", "wb", "x", "xb", "a", "ab")
BUFFER_BYTES = 128 << 10


class ClosedFile:
    """Stands in for the underlying file after closing, and keeps its name if it had one."""

    def __init__(self, file: Any) -> None:
        with suppress(AttributeError, OSError, ValueError):
            self.name = file.name


class QcFile(io.BufferedIOBase):
    """A binary file that is compressed as it is written, or decompressed as it is read.

    `file` is a path or a binary file object. A file object is left open when this file is closed. `mode` is
    "r", "w", "x" or "a", with or without "b". See `help(quasicryth)` for the options.

    Appending adds a new archive after the existing one, and joined archives read as one. If the last writer
    stopped after a whole block without closing, its archive is finished first, with a `RuntimeWarning`. If it
    stopped inside a block, `QcError` is raised and nothing is written.

    `columns` is a list of headings, or of column numbers counted from 1. Reading then gives only those
    columns of a delimited table, and the file cannot seek. The `delimiter` is detected unless it is given.

    Reading raises `EOFError` where the archive is cut short, and `QcError` where it is damaged.
    """

    # These defaults let `close` work even if `__init__` fails.
    _reader: io.BufferedReader | None = None
    _writer: Writer | None = None
    _file: Any = None
    _owns_file = False
    # Whether what is written follows earlier contents, so that text needs no byte order mark.
    _continues = False
    # Set by a text wrapper, whose last flush would otherwise end a block just before the archive ends.
    _is_closing = False

    def __init__(
        self,
        file: File,
        /,
        mode: str = "r",
        *,
        level: int | None = None,
        block_size: int | None = None,
        index: bool = False,
        protect: int | None = None,
        dictionary: QcDict | None = None,
        threads: int | None = None,
        memory_limit: int | None = None,
        output_limit: int | None = None,
        columns: Names | None = None,
        delimiter: str | None = None,
    ) -> None:
        if mode not in MODES:
            raise ValueError(f"invalid mode: {mode!r}")
        reads = mode[0] == "r"
        if reads and (level is not None or block_size is not None or index or protect is not None):
            raise ValueError("level, block_size, index and protect are only for writing")
        if not reads and output_limit is not None:
            raise ValueError("output_limit is only for reading")
        if (selected := selection(columns, delimiter)) is not None and not reads:
            raise ValueError("columns is only for reading")
        settings = _native.Settings(
            level=level,
            block_size=block_size,
            index=index,
            protect=protect,
            dictionary=unwrap(dictionary),
            threads=threads,
            memory_limit=memory_limit,
            output_limit=output_limit,
        )
        # Creating the compressor checks the options, which must happen before the file is truncated.
        compressor = None if reads else _native.Compressor(settings)

        self._mode = "rb" if reads else "wb"
        self._file = file
        if is_path(file):
            self._file = builtins.open(file, mode[0] + "b")  # noqa: SIM115
            self._owns_file = True
        elif not hasattr(file, method := "read" if reads else "write"):
            raise TypeError(f"file must be a path or have a {method} method, not {type(file).__name__}")

        if compressor is None:
            self._reader = io.BufferedReader(RawReader(Source(self._file), settings, selected), BUFFER_BYTES)
            return
        first = self._prepare_to_append(settings) if mode[0] == "a" else None
        self._writer = Writer(self._file, compressor, first)

    def _prepare_to_append(self, settings: _native.Settings) -> Callable[[], None] | None:
        """Return what must be done before the first byte is written, if anything."""
        try:
            self._continues, missing = _appending.ending(self._file, settings, self._owns_file)
            if missing:
                _appending.warn_unfinished(self._file)
        except BaseException:
            self.close()
            raise
        return partial(_appending.finish_frame, self._file, settings) if missing else None

    def close(self) -> None:
        """Complete the archive if it is being written, and close the file if it was given as a path."""
        if self.closed:
            return
        reader, writer, self._reader, self._writer = self._reader, self._writer, None, None
        # Drop the reference, since some callers pass a file that is written out only when it is collected.
        file, self._file = self._file, ClosedFile(self._file)
        with ExitStack() as cleanup:
            cleanup.callback(super().close)
            if self._owns_file:
                cleanup.callback(file.close)
            if reader is not None:
                reader.close()
            if writer is not None:
                writer.finish()

    @property
    def name(self) -> Any:
        """The name of the underlying file."""
        return self._file.name

    @property
    def mode(self) -> str:
        """Either "rb" or "wb"."""
        return self._mode

    def fileno(self) -> int:
        """Return the descriptor of the underlying file, which holds the archive and not its contents."""
        self._check_open()
        # If a file has a descriptor, polars reads that directly, and would get the compressed bytes.
        caller = sys._getframe().f_back
        if caller is not None and caller.f_globals.get("__name__", "").startswith("polars."):
            raise io.UnsupportedOperation("the descriptor holds compressed bytes")
        return int(self._file.fileno())

    def readable(self) -> bool:
        """Return whether the file is open for reading."""
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        """Return whether the file is open for writing."""
        self._check_open()
        return self._writer is not None

    def seekable(self) -> bool:
        """Return whether the file is open for reading and can seek."""
        return self.readable() and self._reading().seekable()

    def read(self, size: int | None = -1, /) -> bytes:
        """Return `size` bytes or as many as are left, or all of them if `size` is negative."""
        return self._reading().read(-1 if size is not None and size < 0 else size)

    def read1(self, size: int = -1, /) -> bytes:
        """Return up to `size` bytes, without waiting for more once there are some."""
        return self._reading().read1(size)

    def readinto(self, buffer: Buffer, /) -> int:
        """Fill `buffer` as far as the contents go, and return the number of bytes."""
        return self._reading().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        """Return the next line, or at most `size` bytes of it."""
        return self._reading().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Return some of the next bytes without moving on. There is at least one, except at the end."""
        return self._reading().peek(size)

    def __iter__(self) -> Iterator[bytes]:
        # Much faster than a call of `readline` for each line. `yield from` would close the reader when a
        # loop is left early, and returning the reader itself would let this file be collected and closed.
        for line in self._reading():  # noqa: UP028
            yield line

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Move within the contents, stopping at either end, and return the new position.

        Seeking uses the archive's index of blocks, so the next read decodes one block at any distance.
        """
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        """Return the position in the contents. When appending, it counts only what has been appended."""
        return self._reading().tell() if self._writer is None else self._writer.position

    def write(self, data: Buffer, /) -> int:
        """Take `data`, and return its length in bytes. It may stay in memory until `flush` or `close`."""
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer.write(data)

    def flush(self) -> None:
        """Write out all the data so far, so that it can be read. Each flush costs some compression."""
        self._check_open()
        if self._writer is not None and not self._is_closing:
            self._writer.flush()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> io.BufferedReader:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader
