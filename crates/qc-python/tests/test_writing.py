import array
import io
import os

import pytest
from quasicryth import QcDecompressor, QcError, QcFile, decompress
from samples import ARCHIVE, BLOCK, LONG_ARCHIVE, LONG_BLOCK, LONG_TEXT, TEXT


def test_lines_give_the_same_archive(path):
    with QcFile(path, "w", level=1, block_size=LONG_BLOCK) as file:
        file.writelines(LONG_TEXT.splitlines(keepends=True))
        assert file.tell() == len(LONG_TEXT)
    assert path.read_bytes() == LONG_ARCHIVE


def test_write_counts_bytes_and_survives_bad_data(path):
    numbers = array.array("q", [1, 2, 3])
    with QcFile(path, "w") as file:
        with pytest.raises(TypeError):
            file.write("text")
        assert (file.write(numbers), file.write(memoryview(b"abcd")[::2]), file.tell()) == (24, 2, 26)
    assert decompress(path.read_bytes()) == numbers.tobytes() + b"ac"


def test_appending(path):
    for part in (TEXT, b"", b"end"):
        with QcFile(path, "a") as file:
            file.write(part)
    assert decompress(path.read_bytes()) == TEXT + b"end"


def test_flush_reaches_the_disk(path):
    with QcFile(path, "w") as file:
        file.write(b"so far")
        file.flush()
        assert QcDecompressor().decompress(path.read_bytes()) == b"so far"


def test_short_writes_are_completed():
    class Narrow(io.RawIOBase):
        written = b""

        def write(self, data):
            self.written += data[:1000]
            return len(data[:1000])

    with QcFile(underlying := Narrow(), "w", level=1, block_size=BLOCK) as file:
        file.write(TEXT)
    assert underlying.written == ARCHIVE


def test_a_raw_file_that_returns_nothing_has_taken_all_unless_it_does_not_block():
    class Silent(io.RawIOBase):
        written = b""

        def write(self, data):
            self.written += data

    with QcFile(underlying := Silent(), "w", level=1, block_size=BLOCK) as file:
        file.write(TEXT)
    assert underlying.written == ARCHIVE

    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with open(reading, "rb"), open(writing, "wb", buffering=0) as pipe:
        file = QcFile(pipe, "w", level=1)
        file.write(LONG_TEXT)
        with pytest.raises(BlockingIOError):
            file.close()


def test_an_archive_with_a_hole_is_not_completed():
    class Full(io.BytesIO):
        is_full = False

        def write(self, data):
            if self.is_full:
                raise OSError("no space")
            return super().write(data)

    with QcFile(underlying := Full(), "w", level=1, block_size=LONG_BLOCK, threads=1) as file:
        file.write(LONG_TEXT)
        underlying.is_full = True
        with pytest.raises(OSError, match="no space"):
            file.write(LONG_TEXT)
        underlying.is_full = False
        with pytest.raises(QcError, match="earlier write"):
            file.write(b"more")
    with pytest.raises(EOFError):
        decompress(underlying.getvalue())


def test_a_failure_in_close_is_raised_and_closes(path):
    file = QcFile(path, "w", memory_limit=1000)
    file.write(TEXT)
    with pytest.raises(QcError, match="memory"):
        file.close()
    assert file.closed
