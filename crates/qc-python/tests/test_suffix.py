"""fsspec, smart_open, pandas and polars."""

import io
import os

import fsspec
import pandas as pd
import polars as pl
import pytest
import quasicryth
import smart_open
from quasicryth import compress, decompress
from samples import ARCHIVE, TEXT

FRAME = pd.DataFrame({"id": range(5000), "city": ["Zürich", "Lyon"] * 2500})


@pytest.mark.parametrize("mode", ["rb", "rt"])
def test_fsspec_feeds_pandas(tmp_path, mode):
    path = tmp_path / "t.csv.qc"
    with fsspec.open(path, "wt", compression="infer", encoding="utf-8") as file:
        FRAME.to_csv(file, index=False)
    assert decompress(path.read_bytes()).decode() == FRAME.to_csv(index=False)
    with fsspec.open(path, mode, compression="infer", encoding="utf-8") as file:
        pd.testing.assert_frame_equal(pd.read_csv(file), FRAME)


def test_fsspec_by_name_on_another_file_system():
    with fsspec.open("memory://data", "wb", compression="quasicryth") as file:
        file.write(TEXT)
    with fsspec.filesystem("memory").open("data", compression="quasicryth") as file:
        file.seek(40_000)
        assert file.read() == TEXT[40_000:]


class Uploading(fsspec.AbstractFileSystem):
    """Like an object store, it has a file only once that is closed."""

    cachable = False

    def __init__(self):
        super().__init__()
        self.files = {}

    def _open(self, path, mode, **options):
        return Upload(self, path, mode)


class Upload(fsspec.spec.AbstractBufferedFile):
    def _upload_chunk(self, final=False):
        if self.path == "refused.qc":
            raise OSError("the upload failed")
        self.fs.files[self.path] = self.buffer.getvalue()


@pytest.mark.parametrize(("mode", "data"), [("wb", b"x"), ("wt", "x")])
def test_a_file_of_a_file_system_is_finished_by_closing(path, mode, data):
    store = Uploading()
    for system, name in [(fsspec.filesystem("file"), str(path)), (store, "a.qc")]:
        with system.open(name, mode, compression="infer") as file:
            file.write(data)
    assert decompress(path.read_bytes()) == decompress(store.files["a.qc"]) == b"x"
    with pytest.raises(OSError, match="upload failed"):
        store.open("refused.qc", mode, compression="infer").close()


OPENERS = {
    "binary": lambda path, mode: quasicryth.open(path, mode),
    "text": lambda path, mode: quasicryth.open(path, mode + "t", encoding="utf-8"),
    "wrapped": lambda path, mode: io.TextIOWrapper(quasicryth.open(path, mode), "utf-8"),
    "fsspec": lambda path, mode: fsspec.filesystem("file").open(
        path, mode + "t", compression="infer", encoding="utf-8"
    ),
}


@pytest.mark.parametrize("opener", OPENERS.values(), ids=OPENERS)
@pytest.mark.parametrize("form", ["csv", "ndjson"])
def test_polars_gets_the_contents_and_not_the_descriptor(path, opener, form):
    frame = pl.DataFrame(FRAME.to_dict("list"))
    with opener(path, "w") as file:
        getattr(frame, f"write_{form}")(file)
    for read in (getattr(pl, f"read_{form}"), lambda file: getattr(pl, f"scan_{form}")(file).collect()):
        with opener(path, "r") as file:
            assert read(file).equals(frame)
            os.fsync(file.fileno())


def test_smart_open(path):
    path.write_bytes(ARCHIVE)
    with smart_open.open(path, "a", encoding="utf-8") as file:
        file.write("café")
    assert decompress(path.read_bytes()) == TEXT + "café".encode()
    with smart_open.open(path, "rb") as file:
        assert file.read() == TEXT + "café".encode()
    with smart_open.open(path, "wb", compression_kwargs={"level": 1}) as file:
        file.write(TEXT)
    assert path.read_bytes() == compress(TEXT, 1)


@pytest.mark.parametrize("imports", ["quasicryth, fsspec, smart_open", "fsspec, smart_open, quasicryth"])
def test_either_may_be_imported_first(python, path, imports):
    path.write_bytes(compress(b"found"))
    script = f"""
        import {imports}
        with fsspec.open("file.qc", "rt", compression="infer") as one, smart_open.open("file.qc") as two:
            print(one.read(), two.read(), type(fsspec.compression.__spec__.loader).__name__)
    """
    assert python(script) == "found found SourceFileLoader"


def test_importing_loads_no_other_package(python):
    script = """
        import sys
        before = set(sys.modules)
        import quasicryth
        print({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    assert python(script) == "{'quasicryth'}"


def test_a_programs_own_handler_stays(python):
    script = """
        import fsspec.compression, smart_open
        fsspec.compression.register_compression("mine", print, "qc")
        smart_open.register_compressor(".qc", lambda file, mode: "mine")
        import quasicryth
        print(fsspec.utils.infer_compression("a.qc"))
        print(smart_open.compression.compression_wrapper(None, "rb", ".qc"))
    """
    assert python(script).split() == ["mine", "mine"]


def test_a_changed_package_gives_only_a_warning(python, tmp_path):
    (tmp_path / "fsspec").mkdir()
    (tmp_path / "fsspec/__init__.py").write_text("from . import compression")
    (tmp_path / "fsspec/compression.py").touch()
    script = """
        import warnings, quasicryth
        with warnings.catch_warnings(record=True) as caught:
            import fsspec
        print(caught[0].message)
    """
    assert python(script).startswith("could not register .qc with fsspec.compression")
