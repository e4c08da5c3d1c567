"""Making an archive ready for another frame to follow it."""

import io
import os
import stat
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from . import _native
from ._source import Source
from ._writing import write_all

# From here through `QcFile` to its caller.
CALLER = 3


def prepare(file: Any, settings: _native.Settings, is_path: bool) -> bool:
    """Finish the last frame if its writer did not, and return whether the archive has any contents.

    A file that cannot be read back is taken to be whole. So is a file object that begins with something
    else, since its owner may keep an archive behind a header.
    """
    with read_back(file) as archive:
        if archive is None:
            return position(file) > 0
        source = Source(archive)
        if not source.size():
            return False
        name = repr(file.name) if hasattr(file, "name") else "the file"
        try:
            ending = _native.ending(source, settings)
        except (EOFError, _native.QcError) as error:
            raise _native.QcError(f"cannot append to {name}: {error}") from None
    if ending is None:
        if is_path:
            raise _native.QcError(f"cannot append to {name}: it does not begin as an archive does")
        return False
    size, missing = ending
    if missing:
        message = f"{name} was not closed by its last writer, so its archive is being finished first"
        warnings.warn(message, RuntimeWarning, stacklevel=CALLER)
        write_all(file, missing)
    return size > 0


@contextmanager
def read_back(file: Any) -> Iterator[Any]:
    """Give what `file` holds as a readable file at its start, or `None`. Writes then go to its end."""
    with ExitStack() as cleanup:
        if (again := reopen(file, cleanup)) is not None:
            file.flush()
            yield again
        elif can_read_back(file):
            cleanup.callback(file.seek, 0, io.SEEK_END)
            file.seek(0)
            yield file
        else:
            yield None


def can_read_back(file: Any) -> bool:
    """Some of fsspec's files call themselves readable in every mode, so a read is tried."""
    try:
        return bool(file.readable() and file.seekable() and file.read(0) == b"")
    except (AttributeError, OSError, ValueError):
        return False


def reopen(file: Any, cleanup: ExitStack) -> io.FileIO | None:
    """Open again, by its name, a regular file that is open for appending."""
    with suppress(AttributeError, OSError):
        status = os.fstat(file.fileno())
        has_path = isinstance(file.name, str | bytes | os.PathLike)
        if "a" in str(file.mode) and stat.S_ISREG(status.st_mode) and has_path:
            again = cleanup.enter_context(io.FileIO(file.name))
            if os.path.samestat(status, os.fstat(again.fileno())):
                return again
    return None


def position(file: Any) -> int:
    try:
        return int(file.tell())
    except (AttributeError, OSError):
        return 0
