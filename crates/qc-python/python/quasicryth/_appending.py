"""Making an archive ready for another frame to follow it."""

import io
import os
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

from . import _native
from ._source import Source
from ._types import is_path
from ._writing import write_all


class Ending(NamedTuple):
    has_contents: bool
    # The bytes that the last frame needs to complete its end record.
    missing: bytes = b""


def ending(file: Any, settings: _native.Settings, is_own: bool) -> Ending:
    """Return how the archive in `file` ends. Raise `QcError` if appended data could not be read back.

    A file that cannot be read is assumed to be complete. So is a caller's file object that does not begin
    with an archive, since the caller may keep an archive behind a header. `is_own` means that this package
    opened the file from a path.
    """
    with read_back(file) as archive:
        if archive is None:
            return Ending(position(file) > 0)
        source = Source(archive)
        try:
            found = _native.ending(source, settings) if source.size() else (0, b"")
        except (EOFError, _native.QcError) as error:
            raise _native.QcError(f"cannot append to {name_of(file)}: {error}") from None
    if found is None and is_own:
        raise _native.QcError(f"cannot append to {name_of(file)}: it is not an archive")
    size, missing = found or (0, b"")
    return Ending(size > 0, missing)


def finish_frame(file: Any, settings: _native.Settings) -> None:
    """Write what the last frame lacks, if anything.

    The ending is checked again, since a writer that was still open at the first check may have finished.
    """
    write_all(file, ending(file, settings, is_own=False).missing)


def warn_unfinished(file: Any) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    message = f"{name_of(file)} was not closed by its last writer, so its archive will be finished first"
    warnings.warn(message, RuntimeWarning, level)


def name_of(file: Any) -> str:
    return repr(file.name) if hasattr(file, "name") else "the file"


@contextmanager
def read_back(file: Any) -> Iterator[Any]:
    """Yield a readable file at the start of what `file` holds, or `None`. Later writes go to the end."""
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
    """Try a read, since some of fsspec's files claim to be readable in every mode."""
    try:
        return bool(file.readable() and file.seekable() and file.read(0) == b"")
    except (AttributeError, OSError, ValueError):
        return False


def reopen(file: Any, cleanup: ExitStack) -> io.FileIO | None:
    """Open a reader for a regular file that is open for appending, by its name or its Linux descriptor."""
    try:
        descriptor, mode, name = file.fileno(), str(file.mode), file.name
        status = os.fstat(descriptor)
    except (AttributeError, OSError):
        return None
    paths = [name, f"/proc/self/fd/{descriptor}"] if "a" in mode and stat.S_ISREG(status.st_mode) else []
    for path in filter(is_path, paths):
        with suppress(OSError):
            if os.path.samestat(status, os.stat(path)):
                return cleanup.enter_context(io.FileIO(path))
    return None


def position(file: Any) -> int:
    try:
        return int(file.tell())
    except (AttributeError, OSError):
        return 0
