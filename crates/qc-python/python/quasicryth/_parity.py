"""Protecting an archive with parity, and repairing it."""

from typing import NamedTuple

from . import _native
from ._dictionary import QcDict, unwrap
from ._transfer import open_output, open_seekable_source
from ._types import File


class Repair(NamedTuple):
    """The result of `repair`.

    `is_whole` says whether the new archive is free of damage, `is_changed` whether it differs from the old
    archive, and `has_parity` whether any parity was found. `rebuilt` lists the ranges of bytes in the new
    archive that were rebuilt. `discarded_bytes` counts the damaged or stray bytes of the old archive that
    were left out.
    """

    is_whole: bool
    is_changed: bool
    has_parity: bool
    rebuilt: list[range]
    discarded_bytes: int


def add_parity(file: File, output: File, /, protect: int = 3, *, memory_limit: int | None = None) -> None:
    """Copy the archive `file` to `output`, adding `protect` percent of parity for `repair`.

    The blocks are copied unchanged, and any existing parity is replaced. `file` and `output` are paths or
    binary file objects. An `output` path must not exist yet, and is removed if an error is raised.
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
    """Write a repaired copy of the archive `file` to `output`, using the archive's parity.

    Check `is_whole` in the result. If it is false, the parts that could not be repaired were copied as they
    were, and `recover` can still extract the intact blocks. Only parts that have no parity are decoded, in
    order to check them.

    `file` and `output` are paths or binary file objects. An `output` path must not exist yet, and is removed
    if an error is raised. See `help(quasicryth)` for the options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    with open_seekable_source(file) as source, open_output(output) as write:
        is_whole, is_changed, has_parity, rebuilt, discarded_bytes = _native.repair(source, write, settings)
    return Repair(is_whole, is_changed, has_parity, [range(*part) for part in rebuilt], discarded_bytes)
