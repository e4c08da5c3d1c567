import pickle

import pytest
from quasicryth import QcCompressor, QcDecompressor, QcError, compress, decompress
from samples import ARCHIVE, LONG_ARCHIVE, LONG_BLOCK, LONG_TEXT, TEXT, flipped


def pieces(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


@pytest.mark.parametrize("size", [1000, 700_000, len(LONG_TEXT)])
def test_pieces_give_the_same_archive(size):
    compressor = QcCompressor(1, block_size=LONG_BLOCK, threads=2)
    early = b"".join(map(compressor.compress, [b"", *pieces(LONG_TEXT, size)]))
    assert early
    assert early + compressor.flush() == LONG_ARCHIVE


def test_a_flushed_block_can_be_decoded_at_once():
    compressor, decompressor = QcCompressor(), QcDecompressor()
    for message in (b"one", b"", TEXT, b"two"):
        sent = compressor.compress(message) + compressor.flush(QcCompressor.FLUSH_BLOCK)
        assert decompressor.decompress(sent) == message
        assert decompressor.needs_input
    assert decompressor.decompress(compressor.flush()) == b""
    assert decompressor.eof


def test_a_compressor_goes_on_with_another_archive():
    compressor = QcCompressor()
    for data in (b"one", b"", b"two"):
        assert decompress(compressor.compress(data) + compressor.flush()) == data


def test_bad_arguments_do_no_harm():
    compressor, decompressor = QcCompressor(), QcDecompressor()
    with pytest.raises(TypeError):
        compressor.compress("text")
    with pytest.raises(ValueError, match="mode"):
        compressor.flush(0)
    with pytest.raises(TypeError):
        decompressor.decompress(b"", 1.5)
    assert decompressor.decompress(compressor.compress(b"data") + compressor.flush()) == b"data"


def test_a_failed_compressor_never_finishes():
    compressor = QcCompressor(memory_limit=1000)
    compressor.compress(TEXT)
    with pytest.raises(QcError, match="memory"):
        compressor.flush()
    for call in (compressor.flush, lambda: compressor.compress(b"more")):
        with pytest.raises(QcError, match="earlier call"):
            call()


@pytest.mark.parametrize(
    ("archive", "size"),
    [
        (compress(b""), 1),
        (compress(b"short"), 1),
        (compress(TEXT[:2100], block_size=1024), 1),
        (ARCHIVE, 999),
    ],
    ids=["empty", "short", "blocks", "long"],
)
def test_the_end_comes_with_the_last_byte(archive, size):
    decompressor, contents = QcDecompressor(), b""
    for piece in pieces(archive, size):
        assert decompressor.decompress(b"") == b""
        assert (decompressor.eof, decompressor.needs_input) == (False, True)
        contents += decompressor.decompress(piece)
    assert (decompressor.eof, decompressor.needs_input, decompressor.unused_data) == (True, False, b"")
    assert contents == decompress(archive)
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


@pytest.mark.parametrize("limit", [1, 100, 4096, 5000, len(TEXT)])
@pytest.mark.parametrize("size", [3000, 1 << 20])
def test_max_length(limit, size):
    decompressor, feed, parts = QcDecompressor(), iter(pieces(ARCHIVE, size)), []
    while not decompressor.eof:
        holds_more = not decompressor.needs_input
        parts.append(decompressor.decompress(b"" if holds_more else next(feed), max_length=limit))
        assert holds_more <= len(parts[-1]) <= limit
    assert b"".join(parts) == TEXT


def test_input_is_kept_while_output_waits():
    decompressor, first = QcDecompressor(), bytearray(ARCHIVE[:9000])
    assert decompressor.decompress(first, 0) == b""
    assert not decompressor.needs_input
    first.clear()
    assert decompressor.decompress(ARCHIVE[9000:] + b"rest", 7) == TEXT[:7]
    assert decompressor.unused_data == b""
    assert decompressor.decompress(b" and more") == TEXT[7:]
    assert decompressor.unused_data == b"rest and more"


@pytest.mark.parametrize("archive", [compress(b"short"), LONG_ARCHIVE], ids=len)
@pytest.mark.parametrize("rest", [b"junk", bytes(5), ARCHIVE], ids=len)
def test_unused_data(archive, rest):
    decompressor = QcDecompressor()
    assert decompressor.decompress(archive + rest) == decompress(archive)
    assert decompressor.unused_data == rest


@pytest.mark.parametrize(
    ("archive", "options"),
    [
        (b"not an archive", {}),
        (flipped(ARCHIVE, 500), {}),
        (ARCHIVE, {"output_limit": 9000}),
        (ARCHIVE, {"memory_limit": 9000}),
    ],
    ids=["foreign", "damaged", "output", "memory"],
)
def test_a_failed_decompressor_stays_failed(archive, options):
    decompressor = QcDecompressor(**options)
    for data in (archive, ARCHIVE):
        with pytest.raises(QcError):
            decompressor.decompress(data)
    assert not decompressor.eof


@pytest.mark.parametrize("kind", [QcCompressor, QcDecompressor])
def test_streams_cannot_be_pickled(kind):
    with pytest.raises(TypeError):
        pickle.dumps(kind())
