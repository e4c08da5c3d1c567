"""Tables by path, in the tools themselves."""

import os
import subprocess
import sys
import textwrap

import dask.dataframe as dd
import duckdb
import fsspec
import pandas as pd
import polars as pl
import pyarrow.dataset as ds
import pytest
import quasicryth.polars
from polars.testing import assert_frame_equal
from quasicryth import compress, decompress

ROWS = 9000
FRAME = pd.DataFrame({"id": range(ROWS), "city": ["Zürich", "Lyon", "Porto"] * (ROWS // 3)})
TOTAL = sum(range(ROWS))


def table(frame):
    return frame.to_csv(index=False).encode()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, where `parts` has the table in three archives of several blocks."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "parts").mkdir()
    for number in range(3):
        part = table(FRAME[number * ROWS // 3 : (number + 1) * ROWS // 3])
        (tmp_path / f"parts/{number}.csv.qc").write_bytes(compress(part, level=1, block_size=8192))
    return tmp_path


def run(script, folder):
    """In a new process, which has not imported us."""
    # `datasets` would otherwise report each load to its makers.
    quiet = {"HF_HOME": str(folder / "cache"), "HF_UPDATE_DOWNLOAD_COUNTS": "0"}
    command = [sys.executable, "-c", textwrap.dedent(script)]
    return subprocess.check_output(command, cwd=folder, env=os.environ | quiet, text=True).split()


@pytest.mark.parametrize("url", ["qc://t.csv.qc", "qc://t.csv"])
def test_pandas(folder, url):
    FRAME.to_csv(url, index=False, storage_options={"level": 2})
    assert (folder / "t.csv.qc").read_bytes() == compress(table(FRAME), level=2)
    pd.testing.assert_frame_equal(pd.read_csv(url), FRAME)
    pd.testing.assert_frame_equal(pd.read_csv(url, engine="pyarrow"), FRAME)
    with fsspec.open_files("qc://parts/*.csv.qc") as files:
        pd.testing.assert_frame_equal(pd.concat(map(pd.read_csv, files), ignore_index=True), FRAME)


def test_duckdb(folder):
    connection = duckdb.connect()
    connection.register_filesystem(fsspec.filesystem("qc"))
    for source in ["read_csv('qc://parts/*.csv.qc')", "'qc://parts/*.csv'"]:
        assert connection.sql(f"SELECT count(*), sum(id) FROM {source}").fetchall() == [(ROWS, TOTAL)]
    for _ in ["created", "replaced"]:
        connection.sql("COPY (FROM 'qc://parts/*.csv' ORDER BY id) TO 'qc://all.csv'")
    assert sorted(os.listdir()) == ["all.csv.qc", "parts"]
    assert decompress((folder / "all.csv.qc").read_bytes()) == table(FRAME)
    (folder / "parts/1.csv.qc").write_bytes(compress(table(FRAME), block_size=8192)[:-99])
    with pytest.raises(duckdb.Error, match="truncated"):
        connection.sql("FROM 'qc://parts/*.csv'").fetchall()


def test_pyarrow(folder):
    system = fsspec.filesystem("qc")
    for source in ["parts", system.glob("parts/*.csv.qc")]:
        dataset = ds.dataset(source, format="csv", filesystem=system)
        pd.testing.assert_frame_equal(dataset.to_table().to_pandas(), FRAME)
    ds.write_dataset(dataset, "out", format="csv", filesystem=system)
    assert os.listdir("out") == ["part-0.csv.qc"]
    assert ds.dataset("out", format="csv", filesystem=system).count_rows() == ROWS


@pytest.mark.parametrize("source", ["parts/*.csv.qc", "qc://parts/*.csv", "file://parts/*.qc"])
def test_polars_scans_lazily(folder, source, monkeypatch):
    monkeypatch.setattr(quasicryth.polars, "BATCH_BYTES", 5000)
    ours, theirs = quasicryth.polars.scan_csv(source), pl.scan_csv(table(FRAME))
    lyon = pl.col("city") == "Lyon"
    for query in [
        lambda scan: scan,
        lambda scan: scan.filter(lyon).select("id"),
        lambda scan: scan.head(4000).filter(lyon),
        lambda scan: scan.filter(lyon).head(7),
        lambda scan: scan.select(pl.len()),
    ]:
        for engine in ["in-memory", "streaming"]:
            assert_frame_equal(query(ours).collect(engine=engine), query(theirs).collect())
    (folder / "parts/2.csv.qc").write_bytes(b"junk")
    assert ours.head(3).collect().height == 3
    with pytest.raises(Exception, match="not a Quasicryth archive"):
        ours.collect()


@pytest.mark.parametrize(
    ("kind", "text", "options"),
    [
        ("csv", b'\xef\xbb\xbf"a\nb",c\r\n' + b'1,"x\n""y""\n"\r\n2,z\r\n' * 40, {}),
        ("csv", b"\n\na,b\n" + b"1,2\n" * 40 + b"3,4", {}),
        ("csv", b"1;NA\n2;5\n" * 40, {"separator": ";", "has_header": False, "null_values": "NA"}),
        ("csv", b"a,b\n" + b'1,5" disk\n' * 41, {"quote_char": None, "schema_overrides": {"a": pl.Int8}}),
        ("csv", b"a,b\n", {}),
        ("ndjson", b'{"a":1,"b":"\\""}\n{"b":"x","a":null}\n' * 40, {}),
    ],
)
def test_polars_reads_the_same_wherever_a_batch_ends(tmp_path, monkeypatch, kind, text, options):
    (tmp_path / "t.qc").write_bytes(compress(text))
    expected = getattr(pl, f"scan_{kind}")(text, **options).collect()
    for size in range(20, 45):
        monkeypatch.setattr(quasicryth.polars, "BATCH_BYTES", size)
        scan = getattr(quasicryth.polars, f"scan_{kind}")(tmp_path / "t.qc", **options)
        assert_frame_equal(scan.collect(), expected)


def test_polars_refuses_what_it_would_get_wrong(folder):
    with pytest.raises(TypeError, match="skip_rows"):
        quasicryth.polars.scan_csv("parts/*", skip_rows=1)
    with pytest.raises(Exception, match="no file matches"):
        quasicryth.polars.scan_csv("absent/*").collect()


def test_dask_splits_archives_among_processes(folder):
    script = """
        import dask.dataframe as dd
        frame = dd.read_csv("qc://parts/*.csv", blocksize=10_000)
        processes = {"scheduler": "processes", "num_workers": 2}
        print(frame.npartitions, frame.id.sum().compute(**processes))
        frame.to_csv("qc://out/*.csv", index=False, compute_kwargs=processes)
    """
    partitions, total = map(int, run(script, folder))
    assert (partitions > 3, total, len(os.listdir("out"))) == (True, TOTAL, partitions)
    with pytest.warns(UserWarning, match="breaking apart"):
        whole_files = dd.read_csv("qc://out/*.csv.qc")
    assert whole_files.id.sum().compute() == TOTAL


def test_datasets_loads_streams_and_notices_a_change(folder):
    script = """
        import datasets, fsspec
        load = lambda **options: datasets.load_dataset("csv", split="train", **options)
        print(sum(load(data_files="qc://parts/*.csv.qc")["id"]))
        print(sum(row["id"] for row in load(data_files="qc://parts/*.csv", streaming=True)))
        fsspec.filesystem("qc").pipe_file("parts/0.csv", b"id,city\\n0,Oslo\\n")
        print(load(data_files="qc://parts/*.csv.qc", download_config=datasets.DownloadConfig())[0]["city"])
    """
    assert run(script, folder) == [str(TOTAL), str(TOTAL), "Oslo"]


# Each counts the rows at `URL`.
COUNTS = {
    "pandas": "import pandas; n = sum(map(len, pandas.read_csv(URL, chunksize=5000)))",
    "duckdb": """
        import duckdb, fsspec
        duckdb.register_filesystem(fsspec.filesystem("qc"))
        duckdb.sql("SET memory_limit = '100MB'; SET threads = 1; SET enable_progress_bar = false")
        [(n,)] = duckdb.sql(f"SELECT count(id) FROM read_csv('{URL}', buffer_size = 4000000)").fetchall()
    """,
    "pyarrow": """
        import fsspec, pyarrow.dataset as ds
        dataset = ds.dataset(URL, format="csv", filesystem=fsspec.filesystem("qc"))
        n = sum(len(batch) for batch in dataset.to_batches(columns=["id"]))
    """,
    "polars": """
        import polars as pl, quasicryth.polars
        n = quasicryth.polars.scan_csv(URL).select(pl.col("id").count()).collect(engine="streaming").item()
    """,
    "dask": """
        import dask.dataframe as dd
        n = dd.read_csv(URL, blocksize="8MB").id.count().compute(scheduler="sync")
    """,
    "datasets": """
        import datasets
        rows = datasets.load_dataset("csv", data_files=URL, split="train", streaming=True, chunksize=2000)
        n = sum(len(batch) for batch in rows.with_format("arrow").iter(2000))
    """,
}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
@pytest.mark.parametrize("tool", COUNTS)
def test_no_tool_holds_all_of_a_table(tmp_path, tool):
    rows, frames = 2000, 400
    frame = compress(b"".join(b"%d,%s\n" % (number, b"word " * 200) for number in range(rows)), level=0)
    (tmp_path / "big.csv.qc").write_bytes(compress(b"id,text\n") + frame * frames)
    peak = "print(n, open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    count, kib = run(f"URL = 'qc://big.csv'\n{textwrap.dedent(COUNTS[tool])}\n{peak}", tmp_path)
    assert int(count) == rows * frames
    assert 1024 * int(kib) < fsspec.filesystem("qc").size(tmp_path / "big.csv") * 2 // 3
