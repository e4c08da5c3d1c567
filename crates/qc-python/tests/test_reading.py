import io
import os
import random

import pytest
from quasicryth import QcCompressor, QcError, QcFile, compress
from samples import ARCHIVE, BLOCK, LONG_ARCHIVE, LONG_BLOCK, LONG_TEXT, TEXT, Pipe, flipped


class Counting(io.BytesIO):
    count = 0

    def read(self, size=-1):
        chunk = super().read(size)
        self.count += len(chunk)
        return chunk


class Flaky(io.BytesIO):
    """Fails once, halfway."""

    error = OSError("the disk is asleep")

    def read(self, size=-1):
        if self.error and self.tell() > len(LONG_ARCHIVE) // 2:
            error, self.error = self.error, None
            raise error
        return super().read(size)


def read_into(file):
    buffer = bytearray(300_000)
    return bytes(buffer[: file.readinto(buffer)])


WAYS = {
    "all": lambda file: [file.read()],
    "rest": lambda file: [file.read(10), file.read(-5), file.read(None)],
    "read": lambda file: iter(lambda: file.read(1000), b""),
    "read1": lambda file: iter(file.read1, b""),
    "readinto": lambda file: iter(lambda: read_into(file), b""),
    "readline": lambda file: iter(file.readline, b""),
    "readlines": lambda file: file.readlines(),
    "lines": iter,
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("kind", "archive", "text"),
    [
        (io.BytesIO, compress(b""), b""),
        (io.BytesIO, LONG_ARCHIVE + ARCHIVE, LONG_TEXT + TEXT),
        (Pipe, ARCHIVE + bytes(4) + compress(b"end"), TEXT + b"end"),
    ],
    ids=["empty", "long", "pipe"],
)
def test_every_way_of_reading(way, kind, archive, text):
    with QcFile(kind(archive)) as file:
        assert b"".join(WAYS[way](file)) == text
        assert (file.tell(), file.read(), file.read(1), file.peek()) == (len(text), b"", b"", b"")


def test_lines_mix_with_other_reads():
    lines = TEXT.splitlines(keepends=True)
    assert list(iter(QcFile(io.BytesIO(ARCHIVE)))) == lines
    with QcFile(io.BytesIO(ARCHIVE)) as file:
        assert (next(iter(file)), next(file), file.read(0)) == (lines[0], lines[1], b"")
        assert file.peek()[:1] == file.readline(1) == lines[2][:1]
        assert file.tell() == len(lines[0] + lines[1]) + 1


@pytest.mark.parametrize("threads", [1, 3])
def test_seeking_agrees_with_a_plain_file(threads):
    text, rng = TEXT + LONG_TEXT + b"end", random.Random(5)
    underlying = io.BytesIO(b"header" + ARCHIVE + LONG_ARCHIVE + compress(b"end"))
    underlying.seek(len(b"header"))
    with QcFile(underlying, threads=threads) as file:
        for _ in range(200):
            near = file.tell() + rng.randint(-200_000, 200_000)
            target = rng.choice([0, near, near, len(TEXT) + LONG_BLOCK, rng.randrange(len(text))])
            whence, origin = rng.choice([(0, 0), (1, file.tell()), (2, len(text))])
            start = min(max(target, 0), len(text))
            assert file.seek(target - origin, whence) == file.tell() == start
            size = rng.choices([0, 10, 200_000, -1], [5, 5, 5, 1])[0]
            assert file.read(size) == (text[start:] if size < 0 else text[start : start + size])


def test_seeking_stops_at_the_ends():
    with QcFile(io.BytesIO(ARCHIVE)) as file:
        assert (file.seek(1 << 62), file.read()) == (len(TEXT), b"")
        assert (file.seek(-88), file.read()) == (0, TEXT)
        with pytest.raises(ValueError, match="whence"):
            file.seek(0, 3)
        with pytest.raises(TypeError):
            file.seek(1.5)


def test_a_seek_reads_one_block():
    underlying, start = Counting(LONG_ARCHIVE), 20 * LONG_BLOCK + 5
    with QcFile(underlying) as file:
        file.seek(start)
        assert file.read(10) == LONG_TEXT[start : start + 10]
    block_in_archive = len(LONG_ARCHIVE) * LONG_BLOCK / len(LONG_TEXT)
    assert underlying.count < 3 * block_in_archive


def test_a_seek_gets_past_damage():
    with QcFile(io.BytesIO(flipped(ARCHIVE, 500))) as file:
        for _ in range(2):
            with pytest.raises(QcError, match="damaged"):
                file.read(1)
        file.seek(BLOCK)
        assert file.read() == TEXT[BLOCK:]


def test_a_pipe_cannot_seek():
    with QcFile(Pipe(ARCHIVE)) as file:
        assert not file.seekable()
        with pytest.raises(io.UnsupportedOperation):
            file.seek(5)


def test_a_flushed_line_arrives_while_the_pipe_is_open():
    compressor, (reading, writing) = QcCompressor(), os.pipe()
    with open(reading, "rb") as source, open(writing, "wb", 0) as sink, QcFile(source) as file:
        for line in (b"one\n", b"two\n"):
            sink.write(compressor.compress(line) + compressor.flush(QcCompressor.FLUSH_BLOCK))
            assert file.readline() == line


@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_a_cut_archive_gives_its_whole_blocks(kind):
    with QcFile(kind(ARCHIVE[: len(ARCHIVE) // 2])) as file:
        assert file.read(2 * BLOCK) == TEXT[: 2 * BLOCK]
        for _ in range(2):
            with pytest.raises(EOFError):
                file.read()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("archive", "options", "error"),
    [
        (b"", {}, EOFError),
        (LONG_ARCHIVE[:-1], {}, EOFError),
        (TEXT, {}, QcError),
        (ARCHIVE + b"something else", {}, QcError),
        (flipped(LONG_ARCHIVE, 300_000), {}, QcError),
        (LONG_ARCHIVE, {"output_limit": 1 << 20}, QcError),
        (ARCHIVE, {"memory_limit": 1000}, QcError),
    ],
    ids=["empty", "cut", "foreign", "trailing", "damaged", "output", "memory"],
)
def test_no_way_of_reading_hides_an_error(way, archive, options, error):
    with QcFile(io.BytesIO(archive), **options) as file, pytest.raises(error):
        list(WAYS[way](file))


def test_the_error_of_a_file_comes_through_and_reading_can_resume():
    with QcFile(Flaky(LONG_ARCHIVE)) as file:
        with pytest.raises(OSError, match="asleep") as raised:
            file.read()
        assert raised.value is Flaky.error
        assert file.read() == LONG_TEXT


def test_a_pipe_does_not_resume_after_an_error():
    class FlakyPipe(Flaky):
        seekable = Pipe.seekable
        read1 = Flaky.read

    with QcFile(FlakyPipe(LONG_ARCHIVE)) as file:
        with pytest.raises(OSError, match="asleep"):
            file.read()
        for size in (1, -1):
            with pytest.raises(QcError, match="earlier call"):
                file.read(size)


def test_a_read_method_is_enough():
    class Minimal:
        read = io.BytesIO(ARCHIVE).read

    assert QcFile(Minimal()).read() == TEXT


def test_a_text_file_is_refused():
    with pytest.raises(TypeError, match="binary mode"):
        QcFile(io.StringIO("text")).read()
