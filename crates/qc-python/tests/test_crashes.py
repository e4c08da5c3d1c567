"""Archives that their writer did not finish: appending to them, and recovering them."""

import contextlib
import io
import os
import warnings

import fsspec
import pytest
import quasicryth
import smart_open
from quasicryth import Loss, QcCompressor, QcError, QcFile, Recovery, compress, decompress, recover
from samples import ARCHIVE, BLOCK, TEXT, Pipe, flipped


def unfinished():
    compressor = QcCompressor(1, block_size=BLOCK)
    return compressor.compress(TEXT) + compressor.flush(QcCompressor.FLUSH_BLOCK)


@contextlib.contextmanager
def by_descriptor(path):
    if not os.path.isdir("/proc/self/fd"):
        pytest.skip("a descriptor is opened again through /proc")
    with open(os.open(path, os.O_WRONLY | os.O_APPEND), "ab") as underlying, QcFile(underlying, "a") as file:
        yield file


OPENERS = {
    "path": lambda path: quasicryth.open(path, "ab"),
    "descriptor": by_descriptor,
    "fsspec": lambda path: fsspec.open(path, "ab", compression="infer"),
    "smart_open": lambda path: smart_open.open(path, "ab"),
}


@pytest.mark.parametrize("opener", OPENERS.values(), ids=OPENERS)
@pytest.mark.parametrize("left", [unfinished(), ARCHIVE[:-1], ARCHIVE[:-30]], ids=["block", "end", "index"])
def test_a_logger_can_restart(path, opener, left):
    path.write_bytes(compress(b"first") + left)
    with pytest.warns(RuntimeWarning, match="not closed by its last writer"), opener(path) as file:
        file.write(b"more")
    with opener(path) as file:
        file.write(b"!")
    assert decompress(path.read_bytes()) == b"first" + TEXT + b"more!"


def test_a_log_can_be_opened_again_before_its_last_writer_closes(path):
    with quasicryth.open(path, "at") as old:
        print("one", file=old, flush=True)
        with pytest.warns(RuntimeWarning) as caught:
            new = quasicryth.open(path, "at")
    with new:
        print("two", file=new)
    assert (decompress(path.read_bytes()).split(), caught[0].filename) == ([b"one", b"two"], __file__)


def test_a_readable_file_object_is_finished_too():
    underlying = io.BytesIO(unfinished())
    with pytest.warns(RuntimeWarning), QcFile(underlying, "a") as file:
        file.write(b"more")
    assert decompress(underlying.getvalue()) == TEXT + b"more"


def test_one_file_object_takes_several_archives_behind_a_header(path):
    for header in (b"", b"a header"):
        path.write_bytes(header)
        with path.open("ab") as underlying:
            for _ in range(3):
                QcFile(underlying, "a").write(TEXT)
        assert decompress(path.read_bytes().removeprefix(header)) == 3 * TEXT


def test_at_every_cut_appending_is_read_back_or_refused(path):
    whole, refused = compress(b"short") + compress(TEXT[:2100], 1, block_size=1024), 0
    for size in range(len(whole) + 1):
        path.write_bytes(whole[:size])
        try:
            with warnings.catch_warnings(action="ignore"), quasicryth.open(path, "a") as file:
                file.write(b"more")
        except QcError as error:
            refused += "--recover" in str(error)
            assert path.read_bytes() == whole[:size]
        else:
            contents = decompress(path.read_bytes())
            assert contents.endswith(b"more")
            assert (b"short" + TEXT).startswith(contents[:-4])
    assert len(whole) - 80 < refused < len(whole) - 20


@pytest.mark.parametrize("held", [b"plain text", ARCHIVE + b"junk", unfinished()[:-9] + bytes(9)], ids=len)
def test_nothing_is_appended_where_it_could_not_be_read(path, held):
    path.write_bytes(held)
    with pytest.raises(QcError, match="cannot append"):
        quasicryth.open(path, "at")
    assert path.read_bytes() == held


@pytest.mark.parametrize(
    "archive", [ARCHIVE[:-9], flipped(ARCHIVE, 0), flipped(ARCHIVE, 999), ARCHIVE + b"x"], ids=len
)
def test_errors_name_the_remedy(archive):
    for read in (decompress, lambda archive: quasicryth.open(io.BytesIO(archive)).read()):
        with pytest.raises((EOFError, QcError), match=r"quasicryth\.recover and qc -d --recover"):
            read(archive)


@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_recover_says_what_is_lost(kind):
    output = io.BytesIO()
    assert recover(kind(flipped(ARCHIVE, 999)), output) == Recovery(len(TEXT) - BLOCK, [Loss(0, BLOCK)], True)
    assert output.getvalue() == TEXT[BLOCK:]
    assert recover(kind(ARCHIVE), io.BytesIO()) == (len(TEXT), [], False)


def test_recover_by_paths_replaces_nothing(path, tmp_path):
    path.write_bytes(unfinished() + compress(b"more"))
    assert recover(path, tmp_path / "saved").losses == [Loss(len(TEXT), None)]
    assert (tmp_path / "saved").read_bytes() == TEXT + b"more"
    with pytest.raises(FileExistsError):
        recover(path, path)
    assert path.exists()
    with pytest.raises(QcError, match=r"not a Quasicryth archive$"):
        recover(tmp_path / "saved", tmp_path / "nothing")
    assert not (tmp_path / "nothing").exists()
