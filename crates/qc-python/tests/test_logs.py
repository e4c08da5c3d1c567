import io
import logging
import os
import threading
import zlib
from datetime import UTC, date, datetime, timedelta

import pytest
import quasicryth
from quasicryth import Line, QcCompressor, QcDecompressor, QcError, compress, search, tail

START = datetime(2025, 3, 1, tzinfo=UTC)
LINES = [
    f"{START + timedelta(seconds=n):%FT%TZ} {'ÉCHEC' if n % 500 == 7 else 'ok'} job-{n * 7919:08x}\n".encode()
    for n in range(3000)
]
TEXT = b"".join(LINES)


@pytest.fixture(scope="module", params=[False, True], ids=["plain", "indexed"])
def archive(request):
    return compress(TEXT, 1, block_size=4096, index=request.param)


def numbers(archive, *arguments, **keywords):
    return [line.number for line in search(io.BytesIO(archive), *arguments, **keywords)]


def test_patterns(archive):
    failures = list(range(8, 3000, 500))
    assert numbers(archive, "échec", ignore_case=True) == numbers(archive, b" ok ", invert=True) == failures
    assert numbers(archive, ["nothing", "ÉCHEC"], max_count=2) == failures[:2]
    assert numbers(archive, "ÉCHE", whole_word=True) == numbers(archive, "job.", fixed=True) == []
    assert numbers(archive, LINES[5].strip(), fixed=True, whole_line=True) == [6]
    found = search(io.BytesIO(archive), f"job-{2000 * 7919:08x}", before=1, after=1)
    assert list(found) == [Line(n + 1, LINES[n], n != 2000) for n in (1999, 2000, 2001)]


def test_windows(archive):
    assert numbers(archive, since=START + timedelta(seconds=10), until="2025-03-01T00:00:13Z") == [11, 12, 13]
    assert numbers(archive, "ÉCHEC", since=date(2025, 2, 1), until="2025-03-01 01:10+01:00") == [8, 508]
    with pytest.raises(ValueError, match="no line has a time"):
        numbers(compress(b"no\ntimes\n"), since=START)


@pytest.mark.parametrize("keywords", [{"pattern": "("}, {"since": "soon"}, {"before": -1}, {"max_count": -1}])
def test_a_bad_argument_fails_before_the_file_is_opened(keywords):
    with pytest.raises(ValueError, match=r"pattern|time|before|max_count"):
        search("absent.qc", **keywords)


def test_a_pipe_is_searched_too(archive):
    source, sink = os.pipe()
    writer = threading.Thread(target=lambda: (os.write(sink, archive), os.close(sink)))
    writer.start()
    with open(source, "rb") as file:
        assert b"".join(line.text for line in search(file)) == TEXT
    writer.join()


def test_damage_comes_after_the_lines_before_it():
    damaged = bytearray(compress(TEXT, 1, block_size=4096))
    damaged[len(damaged) // 2] ^= 1
    found = []
    with pytest.raises(QcError, match="damaged"):
        found.extend(line.text for line in search(io.BytesIO(damaged)))
    assert 1000 < len(found) < 2000
    assert found == LINES[: len(found)]


def test_tail(archive, path):
    path.write_bytes(archive)
    assert [tail(path, count) for count in (0, 1, 200, 9999)] == [[], LINES[-1:], LINES[-200:], LINES]


def test_an_index_is_added_to_the_blocks_as_they_are(path):
    plain = compress(TEXT, 1, block_size=4096)
    quasicryth.add_index(io.BytesIO(plain), path)
    indexed = bytearray(path.read_bytes())
    assert indexed.startswith(plain)
    assert quasicryth.decompress(indexed) == TEXT
    # Only a search that passes over the first block can succeed now.
    indexed[100] ^= 1
    assert numbers(indexed, since="2025-03-01T00:49:59Z") == [3000]


@pytest.mark.parametrize("step", [1, 7, 1 << 20])
def test_a_decompressor_takes_the_index_as_part_of_its_archive(step):
    archive, decompressor = compress(TEXT[:3000], index=True), QcDecompressor()
    parts = [decompressor.decompress(archive[at : at + step]) for at in range(0, len(archive), step)]
    assert (b"".join(parts), decompressor.eof, decompressor.unused_data) == (TEXT[:3000], True, b"")
    with pytest.raises(EOFError):
        decompressor.decompress(compress(b"next"))


def test_logging_flushes_each_line_for_less_than_gzip_does(path):
    gzip, gzip_size = zlib.compressobj(wbits=31), 0
    with quasicryth.open(path, "wt", encoding="utf-8", index=True) as file:
        handler = logging.StreamHandler(file)
        for line in LINES:
            handler.emit(logging.makeLogRecord({"msg": line.decode().strip()}))
            gzip_size += len(gzip.compress(line) + gzip.flush(zlib.Z_SYNC_FLUSH))
        assert path.stat().st_size < 0.75 * gzip_size
        assert tail(path, 2, unfinished=True) == LINES[-2:]
        with pytest.raises(EOFError):
            tail(path, 2)
    assert numbers(path.read_bytes(), "ÉCHEC", max_count=1) == [8]


def test_a_logger_that_was_killed_can_go_on(path):
    compressor = QcCompressor()
    flushed = (compressor.compress(line) + compressor.flush(QcCompressor.FLUSH_BLOCK) for line in LINES[:9])
    path.write_bytes(b"".join(flushed))
    with pytest.warns(RuntimeWarning), quasicryth.open(path, "ab") as file:
        file.write(LINES[9])
    assert tail(path, 20) == LINES[:10]
