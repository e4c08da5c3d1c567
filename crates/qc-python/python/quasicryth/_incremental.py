"""Compressing and decompressing piece by piece."""

from threading import RLock
from typing import Final, Literal

from . import _native
from ._dictionary import QcDict, unwrap
from ._types import Buffer


class QcCompressor:
    """Compresses data that comes in pieces. See `help(quasicryth)` for the options.

    After a call has failed or been interrupted, every later call raises `QcError`. An archive with missing
    data therefore never looks complete.
    """

    FLUSH_BLOCK: Final = 1
    FLUSH_FRAME: Final = 2

    def __init__(
        self,
        level: int | None = None,
        *,
        block_size: int | None = None,
        index: bool = False,
        protect: int | None = None,
        dictionary: QcDict | None = None,
        threads: int | None = None,
        memory_limit: int | None = None,
    ) -> None:
        settings = _native.Settings(
            level=level,
            block_size=block_size,
            index=index,
            protect=protect,
            dictionary=unwrap(dictionary),
            threads=threads,
            memory_limit=memory_limit,
        )
        self._native = _native.Compressor(settings)
        # Reentrant, so that a signal handler that calls back in gets an error rather than a deadlock.
        self._lock = RLock()

    def compress(self, data: Buffer) -> bytes:
        """Take `data`, and return the next bytes of the archive. They are often empty until `flush`."""
        with self._lock:
            return self._native.compress(data)

    def flush(self, mode: Literal[1, 2] = FLUSH_FRAME) -> bytes:
        """Return the rest of the archive for all the data so far.

        `FLUSH_FRAME` completes the archive, and later data begins another. `FLUSH_BLOCK` makes the data
        decodable and leaves the archive open. Flushes of under 16 KiB share a model, and cost little.
        """
        if mode not in (self.FLUSH_BLOCK, self.FLUSH_FRAME):
            raise ValueError(f"mode must be QcCompressor.FLUSH_BLOCK or FLUSH_FRAME, not {mode!r}")
        with self._lock:
            return self._native.end_block() if mode == self.FLUSH_BLOCK else self._native.end_frame()


class QcDecompressor:
    """Decompresses one archive that comes in pieces. See `help(quasicryth)` for the options.

    For several joined archives, use a new decompressor for each, or use `decompress` or `QcFile`.
    """

    def __init__(
        self,
        *,
        dictionary: QcDict | None = None,
        threads: int | None = None,
        memory_limit: int | None = None,
        output_limit: int | None = None,
    ) -> None:
        settings = _native.Settings(
            dictionary=unwrap(dictionary),
            threads=threads,
            memory_limit=memory_limit,
            output_limit=output_limit,
        )
        self._native = _native.Decompressor(settings)
        self._lock = RLock()

    def decompress(self, data: Buffer, max_length: int = -1) -> bytes:
        """Take `data`, and return the contents of the blocks that have arrived in full.

        Unless `max_length` is negative, at most that many bytes are returned, and the rest waits for later
        calls, which may pass `b""`. Blocks are still decoded whole, so only `memory_limit` bounds memory.
        Once `eof` is true a call raises `EOFError`, unless `data` is more of the archive's index or parity.
        """
        with self._lock:
            return self._native.decompress(data, max_length)

    @property
    def eof(self) -> bool:
        """Whether the archive has ended, and all of its contents have been returned."""
        with self._lock:
            return self._native.eof

    @property
    def needs_input(self) -> bool:
        """Whether `decompress` needs more data before it can return more contents."""
        with self._lock:
            return self._native.needs_input

    @property
    def unused_data(self) -> bytes:
        """The bytes that followed the end of the archive. They are empty until `eof` is true."""
        with self._lock:
            return self._native.unused_data
