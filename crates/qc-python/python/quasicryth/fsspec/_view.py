"""The half of `qc://` that opens, lists and removes files."""

import io
import os
import sys
import warnings
from contextlib import suppress
from datetime import datetime
from typing import Any

import fsspec
from fsspec.implementations.local import LocalFileSystem
from fsspec.utils import tokenize

from .. import _native
from .._contents_file import ContentsFile
from .._dictionary import QcDict
from .._file import QcFile
from ._names import (
    ARCHIVE_SUFFIXES,
    SUFFIX,
    Entry,
    is_hidden,
    is_named_as_archive,
    with_suffix,
    without_protocol,
)

try:
    from fsspec.implementations.chained import ChainedFileSystem
except ImportError:
    # Before 2025.10 everything works but the form `qc::s3://bucket/name`.
    ChainedFileSystem = fsspec.AbstractFileSystem

MAGIC = b"\x8fQC\x1a"

# Options that fsspec and the tools built on it pass to every file system. They draw no warning.
FOREIGN_OPTIONS = {
    "encoding",
    "errors",
    "fo",
    "listings_expiry_time",
    "max_paths",
    "newline",
    "use_listings_cache",
}


class ContentsView(ChainedFileSystem):  # type: ignore[misc]
    protocol = "qc"

    def __init__(
        self,
        fs: Any = None,
        target_protocol: str | None = None,
        target_options: dict[str, Any] | None = None,
        *,
        level: int | None = None,
        block_size: int | None = None,
        index: bool = False,
        protect: int | None = None,
        dictionary: QcDict | None = None,
        threads: int | None = None,
        memory_limit: int | None = None,
        output_limit: int | None = None,
        **others: Any,
    ) -> None:
        super().__init__(**others)
        for name in others.keys() - FOREIGN_OPTIONS - set(fsspec.available_protocols()):
            warnings.warn(f"qc:// has no option {name!r}, and ignores it", RuntimeWarning, 3)
        self.fs = fsspec.filesystem(target_protocol or "file", **target_options or {}) if fs is None else fs
        common: dict[str, Any] = {"dictionary": dictionary, "threads": threads, "memory_limit": memory_limit}
        self._reading = dict(common, output_limit=output_limit)
        self._writing: dict[str, Any] = dict(
            common, level=level, block_size=block_size, index=index, protect=protect
        )
        # fsspec also calls these two as class methods. Only an instance knows how the underlying file system
        # spells paths, so they are overridden on the instance.
        self._strip_protocol = self._inner_path
        self._parent = self._inner_parent

    def _inner_parent(self, path: Any) -> Any:
        return self.fs._parent(self._inner_path(path))

    def _inner_path(self, path: Any) -> Any:
        if isinstance(path, list):
            return [self._inner_path(each) for each in path]
        return self.fs._strip_protocol(without_protocol(path))

    def _stored_path(self, path: Any) -> str:
        """Return the path in the underlying file system that `path` stands for, which may add `.qc`."""
        inner: str = self._inner_path(path)
        is_short = not is_named_as_archive(inner) and self.fs.isfile(inner + SUFFIX)
        return inner + SUFFIX if is_short and not self.fs.isdir(inner) else inner

    def _readable_path(self, path: str) -> str:
        """Like `_stored_path`, but restore the slash that `datasets` drops from `qc:///a` when streaming."""
        stored = self._stored_path(path)
        if "datasets" in sys.modules and isinstance(self.fs, LocalFileSystem) and not self.fs.exists(stored):
            rooted = self._stored_path("/" + path.removeprefix(f"{os.getcwd()}/").lstrip("/"))
            return rooted if self.fs.isfile(rooted) else stored
        return stored

    def _open(self, path: str, mode: str = "rb", autocommit: bool = True, **options: Any) -> Any:
        if mode not in ("rb", "wb", "xb", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        options = {name: value for name, value in options.items() if value is not None}
        # Here `block_size` is fsspec's option for the size of the underlying file's buffer, so it is passed
        # on.
        defaults = self._reading if mode == "rb" else self._writing
        ours = {name: options.pop(name) for name in (defaults.keys() - {"block_size"}) & options.keys()}
        if mode == "rb":
            return self._read(self._readable_path(path), ours, **options)
        if mode != "wb" and not is_named_as_archive(self._stored_path(path)) and self.fs.exists(path):
            raise FileExistsError(f"{path} exists, and is not named as an archive")
        # A mistake in the options must be found before the file is emptied.
        QcFile(io.BytesIO(), "wb", **self._writing | ours).close()
        stored = self.fs.open(with_suffix(path), mode, autocommit=autocommit, **options)
        return ContentsFile(self, path, stored, mode, **self._writing | ours)

    def _read(self, path: str, ours: dict[str, Any], **options: Any) -> Any:
        stored = self.fs.open(path, "rb", **options)
        # A file with an archive's suffix is always decoded, since its magic number may be damaged.
        if not is_named_as_archive(path):
            start = stored.read(len(MAGIC))
            stored.seek(0)
            if start != MAGIC:
                return stored
        return ContentsFile(self, path, stored, "rb", **self._reading | ours)

    def size(self, path: Any) -> int:
        """Return the length of the contents. Unlike `info`, it raises the error of a damaged archive."""
        stored = self._stored_path(path)
        return int(self.fs.size(stored)) if self.fs.isdir(stored) else self._measure(stored)

    def _measure(self, stored: str) -> int:
        with self._read(stored, {}) as file:
            return int(file.size)

    def _describe(self, name: str, entry: Entry) -> Entry:
        """Return `entry` with the size of the contents.

        The size is `None` for an archive that is damaged or still being written, so that one such archive
        does not fail a whole listing.
        """
        if entry["type"] != "file" and not entry.get("islink"):
            return entry
        size = None
        with suppress(EOFError, OSError, _native.QcError):
            size = self._measure(entry["name"])
        # By this tag `datasets` can tell that its copy of a URL is out of date.
        return {"ETag": tokenize(entry), **entry, "name": name, "size": size, "archive_size": entry["size"]}

    def _show(self, entries: dict[str, Entry], detail: bool) -> Any:
        """List `entries`, leaving out any file that has its archive beside it, so no rows are read twice."""
        names = [name for name in sorted(entries) if not is_hidden(name, entries)]
        return {name: self._describe(name, entries[name]) for name in names} if detail else names

    def info(self, path: Any, **options: Any) -> Entry:
        return self._describe(self._inner_path(path), self.fs.info(self._stored_path(path), **options))

    def ls(self, path: Any, detail: bool = True, **options: Any) -> list[Any]:
        entries = self.fs.ls(self._stored_path(path), detail=True, **options)
        shown = self._show({entry["name"]: entry for entry in entries}, detail)
        return list(shown.values() if detail else shown)

    def find(
        self,
        path: Any,
        maxdepth: int | None = None,
        withdirs: bool = False,
        detail: bool = False,
        **options: Any,
    ) -> Any:
        stored = self._stored_path(path)
        found = self.fs.find(stored, maxdepth=maxdepth, withdirs=withdirs, detail=True, **options)
        # pyarrow refuses names that do not begin with the folder exactly as the caller spelled it.
        given = without_protocol(path).rstrip("/")
        is_relative = isinstance(self.fs, LocalFileSystem) and given and not os.path.isabs(given)
        start = given if is_relative and self.fs.isdir(stored) else stored
        entries = {
            name.replace(stored, start, 1): entry or self.fs.info(name) for name, entry in found.items()
        }
        return self._show(entries, detail)

    def glob(self, path: Any, maxdepth: int | None = None, detail: bool = False, **options: Any) -> Any:
        pattern = without_protocol(path)
        found = self.fs.glob(pattern, maxdepth=maxdepth, detail=True, **options)
        if not pattern.endswith((*ARCHIVE_SUFFIXES, "*", "/")):
            archives = self.fs.glob(pattern + SUFFIX, maxdepth=maxdepth, detail=True, **options)
            for name, entry in archives.items():
                if entry["type"] != "directory":
                    found.pop(name, None)
                    found[name.removesuffix(SUFFIX)] = entry
        return self._show(found, detail)

    def exists(self, path: Any, **options: Any) -> bool:
        return bool(self.fs.exists(self._stored_path(path), **options))

    def isfile(self, path: Any) -> bool:
        return bool(self.fs.isfile(self._stored_path(path)))

    def isdir(self, path: Any) -> bool:
        return bool(self.fs.isdir(self._inner_path(path)))

    def created(self, path: Any) -> datetime:
        return self.fs.created(self._stored_path(path))  # type: ignore[no-any-return]

    def modified(self, path: Any) -> datetime:
        return self.fs.modified(self._stored_path(path))  # type: ignore[no-any-return]

    def mkdir(self, path: Any, create_parents: bool = True, **options: Any) -> None:
        self.fs.mkdir(self._inner_path(path), create_parents=create_parents, **options)

    def makedirs(self, path: Any, exist_ok: bool = False) -> None:
        self.fs.makedirs(self._inner_path(path), exist_ok=exist_ok)

    def rmdir(self, path: Any) -> None:
        self.fs.rmdir(self._inner_path(path))

    def rm_file(self, path: Any) -> None:
        self.fs.rm_file(self._stored_path(path))

    def rm(self, path: Any, recursive: bool = False, maxdepth: int | None = None) -> None:
        stored = [self._stored_path(each) for each in self.expand_path(path)]
        self.fs.rm(stored, recursive=recursive, maxdepth=maxdepth)
