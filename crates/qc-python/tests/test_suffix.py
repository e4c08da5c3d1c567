"""fsspec, smart_open and pandas."""

import fsspec
import pandas as pd
import pytest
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
