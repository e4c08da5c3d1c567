import io
import os
import weakref

import pytest
import quasicryth
from quasicryth import QcFile, compress, decompress
from samples import ARCHIVE, TEXT


@pytest.mark.parametrize("name", [str, os.fsencode, lambda path: path])
@pytest.mark.parametrize("mode", ["w", "wb", "x", "xb", "a", "ab"])
def test_paths_and_binary_modes(path, name, mode):
    with quasicryth.open(name(path), mode) as file:
        assert (file.mode, file.readable(), file.writable(), file.seekable()) == ("wb", False, True, False)
        file.write(b"data")
    with quasicryth.open(name(path)) as file:
        assert (file.mode, file.readable(), file.writable(), file.seekable()) == ("rb", True, False, True)
        assert os.fsdecode(file.name) == str(path)
        assert os.path.samestat(os.fstat(file.fileno()), path.stat())
        assert file.read() == b"data"


def test_text_modes(path):
    for mode in ("xt", "wt", "at"):
        with quasicryth.open(path, mode, encoding="utf-16-le", newline="\r\n") as file:
            file.write("café\n")
    assert path.read_bytes() == 2 * compress("café\r\n".encode("utf-16-le"))
    with quasicryth.open(path, "rt", encoding="utf-16-le") as file:
        assert file.readline() == "café\n"
        place = file.tell()
        assert list(file) == ["café\n"]
        file.seek(place)
        assert file.read() == "café\n"
    with quasicryth.open(io.BytesIO(compress(b"a\xffb")), "rt", encoding="ascii", errors="ignore") as file:
        assert file.read() == "ab"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig"])
@pytest.mark.parametrize("first", ["wt", "xt", "at"])
def test_a_byte_order_mark_is_written_once_at_the_start(path, encoding, first):
    quasicryth.open(path, first, encoding=encoding).close()
    for mode in (first.replace("x", "w"), "at", "at"):
        with quasicryth.open(path, mode, encoding=encoding) as file:
            file.reconfigure(newline="\n")
            file.write("語")
            file.reconfigure(errors="replace")
            file.write("\n")
            assert not file.seekable()
    assert decompress(path.read_bytes()).decode(encoding) == 3 * "語\n"
    with quasicryth.open(path, "rt", encoding=encoding) as file:
        assert file.read() == 3 * "語\n"


@pytest.mark.parametrize(
    ("mode", "options", "error"),
    [
        *((mode, {}, ValueError) for mode in ("", "t", "rw", "r+", "w+b", "rbt", "U", None)),
        ("x", {}, FileExistsError),
        ("xt", {}, FileExistsError),
        ("r", {"level": 1}, ValueError),
        ("r", {"block_size": 4096}, ValueError),
        ("w", {"output_limit": 1}, ValueError),
        ("w", {"level": 10}, ValueError),
        ("wb", {"encoding": "utf-8"}, ValueError),
        ("wb", {"newline": ""}, ValueError),
        ("wt", {"encoding": "no such"}, LookupError),
        ("wt", {"newline": "x"}, ValueError),
    ],
)
def test_a_mistake_leaves_the_file_alone(path, mode, options, error):
    path.write_bytes(ARCHIVE)
    with pytest.raises(error):
        quasicryth.open(path, mode, **options)
    assert path.read_bytes() == ARCHIVE


def test_bad_files(path):
    with pytest.raises(TypeError, match="path"):
        QcFile(1.5)
    with pytest.raises(FileNotFoundError):
        QcFile(path)


@pytest.mark.parametrize(("mode", "calls"), [("r", ["write"]), ("w", ["read", "read1", "peek", "seek"])])
def test_the_other_direction_is_unsupported(mode, calls):
    with QcFile(io.BytesIO(), mode) as file:
        for call in calls:
            with pytest.raises(io.UnsupportedOperation):
                getattr(file, call)(0)


@pytest.mark.parametrize("mode", ["r", "w"])
def test_closing(path, mode):
    path.write_bytes(ARCHIVE)
    with QcFile(path, mode) as file:
        descriptor = file.fileno()
    with pytest.raises(OSError, match="descriptor"):
        os.fstat(descriptor)
    file.close()
    for call in (file.read, file.tell, file.flush, file.fileno, file.seekable, lambda: file.write(b"")):
        with pytest.raises(ValueError, match="closed"):
            call()


def test_a_file_object_stays_open_and_a_dropped_writer_finishes():
    underlying = io.BytesIO()
    QcFile(underlying, "w").write(TEXT)
    assert decompress(underlying.getvalue()) == TEXT


@pytest.mark.parametrize("mode", ["r", "w", "a"])
def test_closing_lets_go_of_a_file_object_and_keeps_its_name(mode):
    underlying = io.BytesIO(ARCHIVE)
    underlying.name, reference = "name", weakref.ref(underlying)
    with QcFile(underlying, mode) as file:
        del underlying
    assert (reference(), file.name) == (None, "name")
