"""Whole buffers in one call."""

from . import _native
from ._dictionary import QcDict, unwrap
from ._types import Buffer


def compress(
    data: Buffer,
    level: int | None = None,
    *,
    block_size: int | None = None,
    index: bool = False,
    protect: int | None = None,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
) -> bytes:
    """Return the archive of `data`. See `help(quasicryth)` for the options."""
    settings = _native.Settings(
        level=level,
        block_size=block_size,
        index=index,
        protect=protect,
        dictionary=unwrap(dictionary),
        threads=threads,
        memory_limit=memory_limit,
    )
    return _native.compress(data, settings)


def decompress(
    data: Buffer,
    *,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> bytes:
    """Return the contents of an archive, or of several joined. See `help(quasicryth)` for the options.

    Raises `EOFError` if the archive is cut short, and `QcError` if it is damaged, exceeds a limit or is
    followed by anything but zeros.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    return _native.decompress(data, settings)
