"""The files of the text modes."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from ._file import QcFile


class TextReader(io.TextIOWrapper):
    """A subclass, since some libraries take `io.TextIOWrapper` itself for a plain file with a descriptor."""


@contextmanager
def telling_the_start(file: QcFile) -> Iterator[None]:
    """A wrapper decides on the mark by asking whether it is at 0, and asks only a file that can seek."""
    answers = {"seekable": lambda: True, "tell": lambda: QcFile.tell(file) + file._continues}
    vars(file).update(answers)
    try:
        yield
    finally:
        for name in answers:
            delattr(file, name)


class TextWriter(io.TextIOWrapper):
    """Writes a byte order mark only where the contents start, and the same archive as binary mode."""

    def __init__(self, file: QcFile, encoding: str | None, errors: str | None, newline: str | None) -> None:
        with telling_the_start(file):
            super().__init__(file, encoding, errors, newline)

    def reconfigure(self, **settings: Any) -> None:
        """Change the settings, as `io.TextIOWrapper.reconfigure` does."""
        with telling_the_start(cast(QcFile, self.buffer)):
            super().reconfigure(**settings)

    def tell(self) -> int:
        """Raise `io.UnsupportedOperation`, since an archive that is being written cannot seek."""
        raise io.UnsupportedOperation("underlying stream is not seekable")

    def close(self) -> None:
        """Close the file, without ending a block on the way."""
        if isinstance(self.buffer, QcFile):
            self.buffer._is_closing = True
        super().close()
