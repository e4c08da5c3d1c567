"""Saving what survives of a damaged archive."""

from typing import NamedTuple

from . import _native
from ._dictionary import QcDict, unwrap
from ._transfer import open_output, open_seekable_source
from ._types import File


class Loss(NamedTuple):
    """A stretch of the contents that is gone. `size` is `None` if the end of its frame is gone too."""

    start: int
    size: int | None


class Recovery(NamedTuple):
    """What `recover` wrote and left out. An archive can be damaged without any loss."""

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

    Any parity is used first, as by `repair`.
    Each is a path or a binary file object. An `output` path must not exist yet, and is removed again if an
    error is raised. See `help(quasicryth)` for the options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    with open_seekable_source(file) as source, open_output(output) as write:
        recovered_bytes, losses, is_damaged = _native.recover(source, write, settings)
    return Recovery(recovered_bytes, [Loss(*loss) for loss in losses], is_damaged)
