"""Races the binding against the command, and its reading of lines against lzma and gzip.

Each run is a fresh process, as the command's is, and the best of several counts. Python's start is left out.
The command and the file functions read a file and write to the null device. `compress` and `decompress` work
on bytes that are already in memory.
"""

import argparse
import gzip
import lzma
import multiprocessing
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import quasicryth

COPY_BYTES = 1 << 20

Race = Callable[[], float]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    _result = work()  # Kept, so that freeing it is not timed.
    return time.perf_counter() - start


def command(*arguments: object) -> float:
    return seconds(partial(subprocess.run, [*map(str, arguments)], stdout=subprocess.DEVNULL, check=True))


def compress(path: Path, level: int, threads: int) -> float:
    return seconds(partial(quasicryth.compress, path.read_bytes(), level, threads=threads))


def decompress(path: Path, threads: int) -> float:
    return seconds(partial(quasicryth.decompress, path.read_bytes(), threads=threads))


def write_file(path: Path, level: int, threads: int) -> float:
    def work() -> None:
        with (
            path.open("rb") as source,
            quasicryth.open(os.devnull, "w", level=level, threads=threads) as sink,
        ):
            shutil.copyfileobj(source, sink, COPY_BYTES)

    return seconds(work)


def read_file(path: Path, threads: int) -> float:
    def work() -> None:
        with quasicryth.open(path, threads=threads) as source, open(os.devnull, "wb") as sink:
            shutil.copyfileobj(source, sink, COPY_BYTES)

    return seconds(work)


def read_lines(opener: Callable[..., Any], path: Path, mode: str) -> float:
    def work() -> None:
        with opener(
            path, mode, **({"encoding": "utf-8", "errors": "replace"} if mode == "rt" else {})
        ) as file:
            for _ in file:
                pass

    return seconds(work)


def best(races: list[Race], runs: int) -> list[float]:
    """The races take turns, so that a busy moment does not fall on one of them alone."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        rounds = [[pool.submit(race).result() for race in races] for _ in range(runs)]
    return [min(times) for times in zip(*rounds, strict=True)]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def race_command(options: argparse.Namespace, archives: dict[int, Path]) -> None:
    source, threads = options.file, options.threads
    megabytes, qc = source.stat().st_size / 1e6, partial(command, options.qc, "-c", f"-T{threads}")
    row("Level", "Direction", "`qc`, MB/s", "One call, MB/s", "Of `qc`", "`open`, MB/s", "Of `qc`")
    print("|--:|---|--:|--:|--:|--:|--:|")
    for level, archive in archives.items():
        directions: dict[str, list[Race]] = {
            "Compress": [
                partial(qc, f"-{level}", source),
                partial(compress, source, level, threads),
                partial(write_file, source, level, threads),
            ],
            "Decompress": [
                partial(qc, "-d", archive),
                partial(decompress, archive, threads),
                partial(read_file, archive, threads),
            ],
        }
        for direction, races in directions.items():
            theirs, *ours = best(races, options.runs)
            cells = [cell for taken in ours for cell in (f"{megabytes / taken:.1f}", f"{theirs / taken:.0%}")]
            row(level, direction, f"{megabytes / theirs:.1f}", *cells)


def race_lines(options: argparse.Namespace, archives: dict[int, Path], folder: Path) -> None:
    readers: dict[str, tuple[Callable[..., Any], Path]] = {
        "gzip -6": (gzip.open, folder / "gz"),
        "lzma -6": (lzma.open, folder / "xz"),
    }
    data = options.file.read_bytes()
    (folder / "gz").write_bytes(gzip.compress(data, 6))
    (folder / "xz").write_bytes(lzma.compress(data, preset=6))
    for level, archive in archives.items():
        readers[f"quasicryth -{level}"] = (partial(quasicryth.open, threads=options.threads), archive)
    row("Reading lines", "Bytes", "Binary, MB/s", "Text, MB/s")
    print("|---|--:|--:|--:|")
    for name, (opener, path) in readers.items():
        times = best([partial(read_lines, opener, path, mode) for mode in ("rb", "rt")], options.runs)
        row(name, f"{path.stat().st_size:,}", *(f"{len(data) / 1e6 / taken:.1f}" for taken in times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a large text")
    parser.add_argument("--qc", default="qc", help="the command, built for release")
    parser.add_argument("--levels", type=int, nargs="+", default=[1, 3, 6], choices=range(10))
    parser.add_argument("--threads", type=int, default=0, help="0, the default, is one for each core")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if not options.file.is_file():
        parser.error(f"{options.file} is not a file")
    if shutil.which(options.qc) is None:
        parser.error(f"{options.qc} is not a command: give its path with --qc")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        archives = {level: Path(folder, f"{level}.qc") for level in options.levels}
        for level, archive in archives.items():
            archive.write_bytes(quasicryth.compress(options.file.read_bytes(), level))
        race_command(options, archives)
        print()
        race_lines(options, archives, Path(folder))


if __name__ == "__main__":
    main()
