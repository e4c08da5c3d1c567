"""The files of the text modes."""

import io

from ._file import QcFile


class TextReader(io.TextIOWrapper):
    """A subclass, since some libraries take `io.TextIOWrapper` itself for a plain file with a descriptor."""


class TextWriter(io.TextIOWrapper):
    """Writes a byte order mark only where the contents start, and the same archive as binary mode."""

    def __init__(self, file: QcFile, encoding: str | None, errors: str | None, newline: str | None) -> None:
        # A wrapper decides on the mark here, by asking where it is, and asks only a file that can seek.
        answers = {"seekable": lambda: True, "tell": lambda: int(file._continues)}
        vars(file).update(answers)
        try:
            super().__init__(file, encoding, errors, newline)
        finally:
            for name in answers:
                delattr(file, name)

    def tell(self) -> int:
        """Raise `io.UnsupportedOperation`, since an archive that is being written cannot seek."""
        raise io.UnsupportedOperation("underlying stream is not seekable")

    def close(self) -> None:
        """Close the file, without ending a block on the way."""
        if isinstance(self.buffer, QcFile):
            self.buffer._is_closing = True
        super().close()
