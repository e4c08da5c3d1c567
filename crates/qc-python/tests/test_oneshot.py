import array
import ctypes
import gzip
import mmap

import numpy as np
import pytest
from quasicryth import QcCompressor, QcError, compress, decompress
from samples import ARCHIVE, LONG_ARCHIVE, LONG_TEXT, TEXT, flipped


@pytest.mark.parametrize("level", [None, *range(10)])
@pytest.mark.parametrize("size", [0, 1, 300, len(TEXT)])
def test_round_trip(level, size):
    assert decompress(compress(TEXT[:size], level)) == TEXT[:size]


@pytest.mark.parametrize("threads", [0, 1, 3])
def test_threads_do_not_change_the_bytes(threads):
    assert compress(LONG_TEXT, 1, block_size=1 << 17, threads=threads) == LONG_ARCHIVE
    assert decompress(LONG_ARCHIVE, threads=threads) == LONG_TEXT


GRID = np.arange(600, dtype="u2").reshape(20, 30)
BUFFERS = {
    "bytearray": bytearray(TEXT),
    "empty": bytearray(),
    "slice": memoryview(TEXT)[5:900],
    "strided": memoryview(TEXT)[::-3],
    "array": array.array("d", range(100)),
    "ctypes": (ctypes.c_int * 3)(1, 2, 3),
    "scalar": np.float64(1.5),
    "grid": GRID,
    "transposed": GRID.T,
    "mmap": mmap.mmap(-1, 100),
}


@pytest.mark.parametrize("name", BUFFERS)
def test_any_buffer_is_taken(name):
    buffer, compressor = BUFFERS[name], QcCompressor()
    assert decompress(compress(buffer)) == memoryview(buffer).tobytes()
    assert compressor.compress(buffer) + compressor.flush() == compress(buffer)


def test_an_archive_may_be_any_buffer_and_is_released():
    archive = bytearray(ARCHIVE)
    assert decompress(archive) == TEXT
    archive.reverse()
    assert decompress(memoryview(archive)[::-1]) == TEXT
    archive.clear()


@pytest.mark.parametrize("function", [compress, decompress])
@pytest.mark.parametrize("data", ["text", None, 5, [1, 2]])
def test_other_data_is_refused(function, data):
    with pytest.raises(TypeError, match="bytes-like"):
        function(data)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"level": 10}, ValueError, "level 10"),
        ({"level": -1}, ValueError, "level -1"),
        ({"level": 262}, ValueError, "level 262"),
        ({"level": "6"}, TypeError, "level must be an integer"),
        ({"block_size": 5}, ValueError, "block size of 5"),
        ({"threads": -1}, ValueError, "threads -1"),
        ({"memory_limit": 1e9}, TypeError, "memory_limit"),
        ({"dictionary": b"abc"}, TypeError, "QcDict"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        compress(b"", **options)


def test_joined_archives_and_padding():
    assert decompress(ARCHIVE + compress(b"") + bytes(9) + compress(b"end") + bytes(3)) == TEXT + b"end"


@pytest.mark.parametrize(
    "archive", [compress(TEXT[:200]), compress(TEXT[:2500], 1, block_size=1024)], ids=len
)
def test_every_cut_is_an_eof_error(archive):
    for end in range(len(archive)):
        with pytest.raises(EOFError):
            decompress(archive[:end])


def test_damage_is_an_error():
    for offset in [*range(0, len(ARCHIVE), 499), *range(len(ARCHIVE) - 60, len(ARCHIVE))]:
        with pytest.raises((QcError, EOFError)):
            decompress(flipped(ARCHIVE, offset))


def test_foreign_bytes_are_an_error():
    with pytest.raises(QcError, match="gzip"):
        decompress(gzip.compress(TEXT))
    with pytest.raises(QcError, match="trailing"):
        decompress(ARCHIVE + b"something else")


def test_limits():
    assert decompress(ARCHIVE, output_limit=len(TEXT), memory_limit=1 << 30) == TEXT
    for archive in (ARCHIVE, ARCHIVE[:-1]):
        with pytest.raises(QcError, match="exceed the limit"):
            decompress(archive, output_limit=len(TEXT) - 1)
    with pytest.raises(QcError, match="memory"):
        decompress(ARCHIVE, memory_limit=1000)
    with pytest.raises(QcError, match="memory"):
        compress(TEXT, memory_limit=1000)
