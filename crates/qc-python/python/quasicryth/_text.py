"""The files of the text modes."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from ._file import QcFile


class TextReader(io.TextIOWrapper):
    """A subclass, since some libraries take `io.TextIOWrapper` itself for a plain file with a descriptor."""


@contextmanager
def reporting_position(file: QcFile) -> Iterator[None]:
    """Make `file` tell `io.TextIOWrapper` whether it is at the start of the contents.

    The wrapper writes a byte order mark only at position 0, but asks for the position only if the file is
    seekable. So within this context the file claims to be seekable, and is not at 0 if it follows earlier
    contents.
    """
    answers = {"seekable": lambda: True, "tell": lambda: QcFile.tell(file) + file._continues}
    vars(file).update(answers)
    try:
        yield
    finally:
        for name in answers:
            delattr(file, name)


class TextWriter(io.TextIOWrapper):
    """Writes a byte order mark only at the start of the contents, and adds no flush when it is closed."""

    def __init__(self, file: QcFile, encoding: str | None, errors: str | None, newline: str | None) -> None:
        with reporting_position(file):
            super().__init__(file, encoding, errors, newline)

    def reconfigure(self, **settings: Any) -> None:
        """Change the settings, as `io.TextIOWrapper.reconfigure` does."""
        with reporting_position(cast(QcFile, self.buffer)):
            super().reconfigure(**settings)

    def tell(self) -> int:
        """Raise `io.UnsupportedOperation`, since an archive that is being written cannot seek."""
        raise io.UnsupportedOperation("underlying stream is not seekable")

    def close(self) -> None:
        """Close the file, without ending a block on the way."""
        if isinstance(self.buffer, QcFile):
            self.buffer._is_closing = True
        super().close()
