"""Saving what survives of a damaged archive."""

import builtins
import os
import shutil
import tempfile
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from . import _native
from ._dictionary import QcDict, unwrap
from ._source import Source
from ._types import File, is_path
from ._writing import write_all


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

    Each is a path or a binary file object. An `output` path must not exist yet, and is removed again if an
    error is raised. See `help(quasicryth)` for the options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    with ExitStack() as on_error:
        with ExitStack() as files:
            source = seekable_source(
                files.enter_context(builtins.open(file, "rb")) if is_path(file) else file, files
            )
            target: Any = output
            if is_path(output):
                target = files.enter_context(builtins.open(output, "xb"))
                on_error.callback(os.remove, output)
            recovered_bytes, losses, is_damaged = _native.recover(
                source, partial(write_all, target), settings
            )
        on_error.pop_all()
    return Recovery(recovered_bytes, [Loss(*loss) for loss in losses], is_damaged)


def seekable_source(file: Any, files: ExitStack) -> Source:
    """The search for blocks goes back and forth, so a pipe is copied to a temporary file first."""
    source = Source(file)
    if source.is_seekable:
        return source
    copy = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    shutil.copyfileobj(file, copy)
    copy.seek(0)
    return Source(copy)
