"""An archive on another file system, as the file that fsspec and its users expect."""

import atexit
import io
import sys
import time
from typing import Any
from weakref import WeakSet

from ._file import QcFile

EXIT_WAIT_SECONDS = 0.25
POLL_SECONDS = 0.005

readers: "WeakSet[ContentsFile]" = WeakSet()


@atexit.register
def wait_for_pyarrow() -> None:
    """Give pyarrow time to close its files before Python exits.

    pyarrow releases a file on a thread of its own, which aborts the process if Python has already ended.
    """
    deadline = time.monotonic() + EXIT_WAIT_SECONDS
    while "pyarrow.dataset" in sys.modules and time.monotonic() < deadline:
        if all(file.closed for file in list(readers)):
            return
        time.sleep(POLL_SECONDS)


class ContentsFile(QcFile):
    """A `QcFile` with the attributes of an fsspec file. Closing it closes the `stored` file."""

    def __init__(self, system: Any, path: str, stored: Any, mode: str, **options: Any) -> None:
        self.fs = system
        self.path = path
        self._stored = stored
        self._owns_file = True
        try:
            super().__init__(stored, mode, **options)
        except BaseException:
            stored.close()
            raise
        if self.readable():
            readers.add(self)

    @property
    def size(self) -> int:
        """The length of the contents, by the archive's index."""
        position = self.tell()
        if self.writable():
            return position
        try:
            return self.seek(0, io.SEEK_END)
        finally:
            self.seek(position)

    def fileno(self) -> int:
        """Raise `io.UnsupportedOperation`, since the caller would take the archive's bytes for contents."""
        raise io.UnsupportedOperation("the descriptor holds compressed bytes")

    def flush(self, force: bool = False) -> None:
        """Do nothing unless `force` is set, as in fsspec. Tools flush often, and each flush costs size."""
        self._check_open()
        if force:
            super().flush()

    def commit(self) -> None:
        self._stored.commit()

    def discard(self) -> None:
        self._stored.discard()
