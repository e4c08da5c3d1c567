"""Lazy scans of archives, as IO plugins of polars. They hold a few megabytes of text at a time."""

import glob
import io
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from os import PathLike, fspath
from typing import Any, TypeAlias

import fsspec
import polars as pl
from polars.io.plugins import register_io_source

__all__ = ["scan_csv", "scan_ndjson"]

Source: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]]

BATCH_BYTES = 8 << 20

# The options that mean the same for a batch as for a whole file.
COMMON_OPTIONS = frozenset({"ignore_errors", "infer_schema_length", "schema", "schema_overrides"})
CSV_OPTIONS = COMMON_OPTIONS | {
    "decimal_comma",
    "empty_string_is_null",
    "encoding",
    "has_header",
    "infer_schema",
    "null_values",
    "quote_char",
    "separator",
    "truncate_ragged_lines",
    "try_parse_dates",
}


def scan_csv(
    source: Source, *, storage_options: dict[str, Any] | None = None, **options: Any
) -> pl.LazyFrame:
    """Lazily scan CSV archives. `source` is a path, a glob, a `qc://` URL, or a list of those.

    The options are those of `polars.scan_csv` that control how a row is parsed. Types are inferred from the
    first 8 MiB at most. `storage_options` are passed to `QcFileSystem`.
    """
    check(options, CSV_OPTIONS)
    quote = (options.get("quote_char", '"') or "").encode()
    has_header = options.get("has_header", True)
    return scan(pl.scan_csv, lambda: batches(source, storage_options, quote, has_header), options)


def scan_ndjson(
    source: Source, *, storage_options: dict[str, Any] | None = None, **options: Any
) -> pl.LazyFrame:
    """Like `scan_csv`, but for lines of JSON, with the parsing options of `polars.scan_ndjson`."""
    check(options, COMMON_OPTIONS)
    return scan(pl.scan_ndjson, lambda: batches(source, storage_options, b"", False), options)


def check(options: dict[str, Any], allowed: frozenset[str]) -> None:
    if refused := options.keys() - allowed:
        raise TypeError(f"{min(refused)} is not one of the options {', '.join(sorted(allowed))}")


def scan(
    parse: Callable[..., pl.LazyFrame], read: Callable[[], Iterator[bytes]], options: dict[str, Any]
) -> pl.LazyFrame:
    # Decoding the first block is costly, so the first scan continues the read that inferred the schema.
    begun: list[tuple[bytes, Iterator[bytes]]] = []

    def begin() -> tuple[bytes, Iterator[bytes]]:
        rest = read()
        return next(rest, b""), rest

    @cache
    def schema() -> pl.Schema:
        begun.append(start := begin())
        return parse(start[0], **options).collect_schema()

    def frames(
        columns: list[str] | None, predicate: pl.Expr | None, limit: int | None, _batch_size: int | None
    ) -> Iterator[pl.DataFrame]:
        fixed = dict(options, schema=schema(), schema_overrides=None)
        batch, rest = begun.pop() if begun else begin()
        while batch and limit != 0:
            frame = parse(batch, **fixed)
            if limit is not None:
                rows = frame.head(limit).collect()
                frame, limit = rows.lazy(), limit - rows.height
            frame = frame if predicate is None else frame.filter(predicate)
            yield (frame if columns is None else frame.select(columns)).collect()
            batch = b"" if limit == 0 else next(rest, b"")

    return register_io_source(frames, schema=schema)


def batches(
    source: Source, storage_options: dict[str, Any] | None, quote: bytes, has_header: bool
) -> Iterator[bytes]:
    """Yield batches of whole rows from each file in turn. Every batch begins with its file's header."""
    for pattern in [source] if isinstance(source, str | PathLike) else source:
        system, path = fsspec.url_to_fs(as_url(fspath(pattern)), **storage_options or {})
        is_pattern = glob.has_magic(path) and not system.isfile(path)
        paths = list(filter(system.isfile, system.glob(path))) if is_pattern else [path]
        if not paths:
            raise FileNotFoundError(f"no file matches {pattern}")
        for path in paths:
            with system.open(path) as file:
                header = read_header(file, quote) if has_header else b""
                if first := header + read_rows(file, BATCH_BYTES, quote):
                    yield first
                while rows := read_rows(file, BATCH_BYTES, quote):
                    yield header + rows


def as_url(path: str) -> str:
    if path.startswith(("qc://", "qc::")):
        return path
    return f"qc::{path}" if "://" in path else f"qc://{path}"


def read_header(file: io.BufferedIOBase, quote: bytes) -> bytes:
    """Return the first row that is not blank."""
    while (row := read_rows(file, 0, quote)) in (b"\n", b"\r\n"):
        pass
    return row


def read_rows(file: io.BufferedIOBase, size: int, quote: bytes) -> bytes:
    """Read `size` bytes, and then on to the next line end that is outside quotes."""
    parts = [file.read(size), file.readline()]
    quotes = sum(part.count(quote) for part in parts) if quote else 0
    while quotes % 2 and (line := file.readline()):
        parts.append(line)
        quotes += line.count(quote)
    return b"".join(parts)
