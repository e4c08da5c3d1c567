"""The file system `qc://` itself."""

import io
import pickle
import shutil
import subprocess
import sys

import fsspec
import pytest
from quasicryth import QcDict, QcError, compress, decompress
from samples import ARCHIVE, TEXT


@pytest.fixture(params=["file", "memory"])
def place(request, tmp_path):
    """Our file system, the one under it, and a folder with one archive."""
    inner = fsspec.filesystem(request.param)
    inner.makedirs(str(tmp_path), exist_ok=True)
    inner.pipe_file(f"{tmp_path}/a.txt.qc", ARCHIVE)
    return fsspec.filesystem("qc", target_protocol=request.param), inner, str(tmp_path)


def test_it_needs_no_import(tmp_path):
    (tmp_path / "a.qc").write_bytes(ARCHIVE)
    script = "import fsspec, sys; sys.stdout.buffer.write(fsspec.open('qc://a.qc').open().read())"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == TEXT


@pytest.mark.parametrize("url", ["qc::memory://{}/u.qc", "qc://{}/u.qc::memory://", "qc::memory://{}/u"])
@pytest.mark.parametrize("compression", [None, "infer"])
def test_a_url_names_another_file_system_and_is_compressed_once(tmp_path, url, compression):
    with fsspec.open(url.format(tmp_path), "wt", compression=compression, level=1) as file:
        file.write(TEXT.decode())
    assert fsspec.filesystem("memory").cat(f"{tmp_path}/u.qc") == compress(TEXT, level=1)
    with fsspec.open(url.format(tmp_path), compression=compression) as file:
        assert file.read() == TEXT


@pytest.mark.parametrize("name", ["a.txt.qc", "a.txt"])
def test_sizes_and_ranges_are_those_of_the_contents(place, name):
    system, _, folder = place
    path = f"{folder}/{name}"
    assert system.size(path) == system.info(f"qc://{path}")["size"] == len(TEXT)
    assert system.info(path)["archive_size"] == len(ARCHIVE)
    assert system.cat(path) == TEXT
    assert system.cat_file(path, -100, -10) == TEXT[-100:-10]
    assert TEXT.endswith(b"\n" + system.read_block(path, 30_000, None, delimiter=b"\n"))
    with system.open(path) as file, pytest.raises(io.UnsupportedOperation):
        file.fileno()


def test_a_seek_decodes_only_its_block(place):
    system, inner, folder = place
    damaged = bytearray(compress(TEXT, block_size=4096))
    damaged[len(damaged) // 4] ^= 1
    inner.pipe_file(f"{folder}/d.qc", bytes(damaged))
    assert system.cat_file(f"{folder}/d.qc", len(TEXT) - 9000, len(TEXT) - 10) == TEXT[-9000:-10]
    with pytest.raises(QcError, match="damaged"):
        system.cat_file(f"{folder}/d.qc")


def test_a_folder_that_is_half_converted(place):
    system, inner, folder = place
    inner.pipe({f"{folder}/a.txt": b"hidden", f"{folder}/b.txt": b"plain", f"{folder}/blob": ARCHIVE})
    sizes = {entry["name"].removeprefix(folder): entry["size"] for entry in system.ls(folder)}
    assert sizes == {"/a.txt.qc": len(TEXT), "/b.txt": 5, "/blob": len(TEXT)}
    assert system.cat(f"{folder}/*.txt") == {f"{folder}/a.txt": TEXT, f"{folder}/b.txt": b"plain"}
    assert system.glob(f"qc://{folder}/*.qc") == [f"{folder}/a.txt.qc"]
    assert system.glob(f"{folder}/*") == system.find(folder) == system.ls(folder, detail=False)
    assert system.du(folder) == 2 * len(TEXT) + 5
    for mode in ["ab", "xb"]:
        with pytest.raises(FileExistsError):
            system.open(f"{folder}/b.txt", mode)


def test_damage_fails_a_read_but_not_a_listing(place):
    system, inner, folder = place
    inner.pipe({f"{folder}/cut.qc": ARCHIVE[:-9], f"{folder}/start.qc": b"x" + ARCHIVE[1:]})
    assert [entry["size"] for entry in system.ls(folder)] == [len(TEXT), None, None]
    for name, error in [("cut", EOFError), ("start", QcError), ("absent", FileNotFoundError)]:
        for call in [system.size, system.cat_file]:
            with pytest.raises(error):
                call(f"{folder}/{name}.qc")


def test_writing_appending_copying_moving_and_removing(place):
    system, inner, folder = place
    system.makedirs(f"{folder}/sub")
    system.pipe_file(f"{folder}/sub/n.log", b"one ")
    with system.open(f"{folder}/sub/n.log", "ab") as file:
        file.write(b"two")
    system.copy(f"{folder}/sub/n.log", f"{folder}/copy.log")
    system.mv(f"{folder}/copy.log", f"{folder}/moved.log")
    system.mv(f"{folder}/moved.log", f"{folder}/moved.log.qc")
    system.mv(f"{folder}/*.txt", f"{folder}/sub")
    names = [name.removeprefix(folder) for name in inner.find(folder)]
    assert names == ["/moved.log.qc", "/sub/a.txt.qc", "/sub/n.log.qc"]
    assert decompress(inner.cat(f"{folder}/moved.log.qc")) == b"one two"
    system.rm(f"{folder}/*.log")
    system.rm(f"{folder}/sub", recursive=True)
    assert inner.find(folder) == []


def test_a_copy_is_an_archive_exactly_if_it_is_named_as_one(place, tmp_path_factory):
    system, inner, folder = place
    local = tmp_path_factory.mktemp("local")
    system.get(f"{folder}/a.txt", str(local))
    system.get(f"{folder}/a.txt.qc", str(local))
    assert ((local / "a.txt").read_bytes(), (local / "a.txt.qc").read_bytes()) == (TEXT, ARCHIVE)
    (local / "a.txt").rename(local / "b.txt")
    system.put(str(local), f"{folder}/up", recursive=True)
    assert inner.cat(inner.find(f"{folder}/up")) == {
        f"{folder}/up/a.txt.qc": ARCHIVE,
        f"{folder}/up/b.txt.qc": compress(TEXT),
    }
    for target, stored in [("a.txt", "a.txt.qc"), ("new.qc", "new.qc")]:
        inner.pipe_file(f"{folder}/plain", b"new")
        system.mv(f"{folder}/plain", f"{folder}/{target}")
        assert decompress(inner.cat(f"{folder}/{stored}")) == b"new"
        assert not inner.exists(f"{folder}/plain")


def test_no_copy_or_move_loses_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    system = fsspec.filesystem("qc")
    for key in "xy":
        system.makedirs(f"d/{key}")
        system.pipe_file(f"d/{key}/a.csv", key.encode())
    for call, target in [(system.get, "d/x"), (system.put, "d/x/a.csv"), (system.cp, "d/x/a.csv")]:
        with pytest.raises(shutil.SameFileError):
            call("d/x/a.csv.qc", target)
    with pytest.raises(shutil.SameFileError):
        system.mv("d/x/a.csv", "d/x/")
    with pytest.raises(FileNotFoundError):
        system.mv("absent.csv", "e")
    system.mv("d/*/a.csv", "e/")
    system.mv("e/y/a.csv", "f/")
    moved = {f"{tmp_path}/e/x/a.csv": b"x", f"{tmp_path}/f/a.csv": b"y"}
    assert system.cat("**/*.csv") == moved


def test_options_may_be_given_to_open_and_unknown_ones_draw_a_warning(place):
    system, inner, folder = place
    system.pipe_file(f"{folder}/fast", TEXT, level=0)
    assert inner.cat(f"{folder}/fast.qc") == compress(TEXT, level=0)
    with pytest.raises(QcError, match="limit"):
        system.cat_file(f"{folder}/fast", output_limit=9)
    with pytest.warns(RuntimeWarning, match="outputlimit"):
        fsspec.filesystem("qc", outputlimit=9, skip_instance_cache=True)


def test_appending_checks_how_a_local_archive_ends(tmp_path):
    (tmp_path / "cut.qc").write_bytes(ARCHIVE[:100])
    with pytest.raises(QcError, match="cannot append"):
        fsspec.filesystem("qc").open(tmp_path / "cut.qc", "ab")


def test_a_transaction_writes_at_its_end(tmp_path):
    system = fsspec.filesystem("qc")
    with system.transaction:
        system.pipe_file(tmp_path / "t.qc", TEXT)
        assert not (tmp_path / "t.qc").exists()
    assert decompress((tmp_path / "t.qc").read_bytes()) == TEXT


def test_options_survive_pickling_and_a_bad_one_empties_no_file(tmp_path):
    url, dictionary = f"qc://{tmp_path}/p.qc", QcDict(TEXT, is_raw=True)
    with pickle.loads(pickle.dumps(fsspec.open(url, "wb", dictionary=dictionary))) as file:
        file.write(TEXT)
    with pytest.raises(ValueError, match="level"):
        fsspec.open(url, "wb", level=99).open()
    assert decompress((tmp_path / "p.qc").read_bytes(), dictionary=dictionary) == TEXT
    with pytest.raises(QcError, match="limit"):
        fsspec.filesystem("qc", dictionary=dictionary, output_limit=9).cat_file(url)
