"""Times loading a table in each tool, from archives and from `.csv.zst`: `bench_tables.py FILE.csv`.

It needs the packages of `tests/requirements.txt`.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import dask.dataframe as dd
import datasets
import duckdb
import fsspec
import pandas as pd
import polars as pl
import pyarrow.dataset as ds
import quasicryth.polars
import zstandard

LEVELS = (0, 1, 3, 6)
PASSES = 7


def is_ours(path: str) -> bool:
    return path.startswith("qc://")


def in_pyarrow(path: str) -> object:
    if is_ours(path):
        return ds.dataset(path, format="csv", filesystem=fsspec.filesystem("qc")).to_table()
    return ds.dataset(path.replace(".zst", ".zstd"), format="csv").to_table()


def in_polars(path: str) -> object:
    scan = quasicryth.polars.scan_csv if is_ours(path) else pl.scan_csv
    return scan(path, null_values="NA").collect()


def in_datasets(path: str) -> object:
    with tempfile.TemporaryDirectory() as cache:
        return len(datasets.load_dataset("csv", data_files=path, cache_dir=cache, chunksize=None)["train"])


TOOLS: dict[str, Callable[[str], object]] = {
    "pandas": pd.read_csv,
    "polars": in_polars,
    "DuckDB": lambda path: duckdb.sql(
        f"CREATE OR REPLACE TABLE t AS FROM read_csv('{path}', nullstr = 'NA')"
    ),
    "pyarrow": in_pyarrow,
    "dask": lambda path: dd.read_csv(path, blocksize=None, assume_missing=True).compute(),
    "datasets": in_datasets,
}


def milliseconds(load: Callable[[str], object], path: str) -> float:
    start = time.perf_counter()
    load(path)
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    table = Path(sys.argv[1]).read_bytes()
    duckdb.register_filesystem(fsspec.filesystem("qc"))
    datasets.disable_progress_bars()
    with tempfile.TemporaryDirectory() as folder:
        files = {"t.csv.zst": zstandard.compress(table)}
        files |= {f"{level}.csv.qc": quasicryth.compress(table, level=level) for level in LEVELS}
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        # Data sets of pyarrow know only this spelling.
        Path(folder, "t.csv.zstd").symlink_to("t.csv.zst")
        paths = [f"{folder}/t.csv.zst", *(f"qc://{folder}/{level}.csv" for level in LEVELS)]
        print("| | zstd -3 |", " | ".join(f"Level {level}" for level in LEVELS), "|")
        print("|---|" + "--:|" * len(paths))
        print("| Size, MB |", " | ".join(f"{len(data) / 1e6:.1f}" for data in files.values()), "|")
        for name, load in TOOLS.items():
            passes = [[milliseconds(load, path) for path in paths] for _ in range(PASSES)]
            print(f"| {name} |", " | ".join(f"{min(times):.0f}" for times in zip(*passes, strict=True)), "|")


if __name__ == "__main__":
    main()
