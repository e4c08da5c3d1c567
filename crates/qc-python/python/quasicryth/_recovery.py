"""Saving what survives of a damaged archive."""

from typing import NamedTuple

from . import _native
from ._dictionary import QcDict, unwrap
from ._transfer import open_output, open_seekable_source
from ._types import File


class Loss(NamedTuple):
    """A lost range of the contents. `size` is `None` if the end of its frame was lost too."""

    start: int
    size: int | None


class Recovery(NamedTuple):
    """The result of `recover`. An archive can be damaged even though no contents were lost."""

    recovered_bytes: int
    losses: list[Loss]
    is_damaged: bool


def recover(
    file: File,
    output: File,
    /,
    *,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> Recovery:
    """Write the contents of every intact block of the archive `file` to `output`, in order.

    If the archive has parity, damage is repaired first, as by `repair`. `file` and `output` are paths or
    binary file objects. An `output` path must not exist yet, and is removed if an error is raised. See
    `help(quasicryth)` for the options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    with open_seekable_source(file) as source, open_output(output) as write:
        recovered_bytes, losses, is_damaged = _native.recover(source, write, settings)
    return Recovery(recovered_bytes, [Loss(*loss) for loss in losses], is_damaged)
