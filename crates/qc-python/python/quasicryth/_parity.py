"""Protecting an archive with parity, and repairing it."""

from typing import NamedTuple

from . import _native
from ._dictionary import QcDict, unwrap
from ._transfer import open_output, open_seekable_source
from ._types import File


class Repair(NamedTuple):
    """What `repair` did. `rebuilt` is in the new archive, and `discarded_bytes` are of the old one."""

    is_whole: bool
    is_changed: bool
    has_parity: bool
    rebuilt: list[range]
    discarded_bytes: int


def add_parity(file: File, output: File, /, protect: int = 3, *, memory_limit: int | None = None) -> None:
    """Copy the archive `file` to `output` with `protect` percent of parity, and its blocks as they are.

    Each is a path or a binary file object. An `output` path must not exist yet, and is removed again if an
    error is raised. Any parity that the archive has is replaced.
    """
    if protect == 0:
        raise ValueError("protect must be from 1 to 100")
    settings = _native.Settings(protect=protect, memory_limit=memory_limit)
    with open_seekable_source(file) as source, open_output(output) as write:
        _native.add_parity(source, write, settings)


def repair(
    file: File,
    output: File,
    /,
    *,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> Repair:
    """Write the archive `file` to `output` as it was before it was damaged, as far as its parity reaches.

    Check `is_whole` in the result. Without it, what could not be mended was written as it was found, and
    `recover` gives the blocks that are intact. The files are as for `recover`. Only parts that have no
    parity are decoded, to check them. See `help(quasicryth)` for the options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    with open_seekable_source(file) as source, open_output(output) as write:
        is_whole, is_changed, has_parity, rebuilt, discarded_bytes = _native.repair(source, write, settings)
    return Repair(is_whole, is_changed, has_parity, [range(*part) for part in rebuilt], discarded_bytes)
