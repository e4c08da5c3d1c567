"""The file system `qc://`, which an entry point makes known to fsspec."""

import os
import shutil
from typing import Any

from fsspec.implementations.local import LocalFileSystem

from .._contents_file import ContentsFile
from .._types import is_path
from ._names import is_named_as_archive, with_suffix, without_protocol
from ._view import ContentsView

__all__ = ["QcFileSystem"]


class QcFileSystem(ContentsView):
    """A view of another file system, in which each archive reads as its contents.

    Other files are read unchanged. The suffix may be left out of a name or a pattern: when reading, `t.csv`
    means `t.csv.qc` if that exists, and when writing it always does.

    The underlying file system is `fs` if that is given, or else `target_protocol` with `target_options`, or
    else the local one. See `help(quasicryth)` for the other options.
    """

    # A file with an archive's suffix must be an archive. So a copy compresses or decompresses only if one
    # side is an archive and the other is not.

    def cp_file(self, path1: Any, path2: Any, **options: Any) -> None:
        source, target = self._stored_path(path1), self._copy_path(path1, path2)
        refuse_same_file(self.fs, source, self.fs, target)
        self.fs.makedirs(self._parent(target), exist_ok=True)
        if is_named_as_archive(target) and self.fs.isfile(source) and not self._is_archive(source):
            with self.open(source) as contents, self.open(target, "wb") as archive:
                shutil.copyfileobj(contents, archive)
        else:
            self.fs.cp_file(source, target, **options)

    def get_file(self, rpath: Any, lpath: Any = None, *arguments: Any, **options: Any) -> None:
        source = self._stored_path(rpath)
        if not is_path(lpath) or self.fs.isdir(source):
            super().get_file(rpath, lpath, *arguments, **options)
            return
        target = os.fsdecode(lpath)
        refuse_same_file(self.fs, source, LocalFileSystem(), target)
        if not is_named_as_archive(target):
            super().get_file(rpath, target, *arguments, **options)
        elif self._is_archive(source):
            self.fs.get_file(source, target, *arguments, **options)
        else:
            raise ValueError(f"{rpath} is not an archive, so its copy cannot be named {target}")

    def put_file(self, lpath: Any, rpath: Any, *arguments: Any, **options: Any) -> None:
        source, target, local = os.fsdecode(lpath), with_suffix(self._inner_path(rpath)), LocalFileSystem()
        refuse_same_file(local, source, self.fs, target)
        if os.path.isfile(source) and QcFileSystem(local)._is_archive(source):
            self.fs.makedirs(self._parent(target), exist_ok=True)
            self.fs.put_file(source, target, *arguments, **options)
        else:
            super().put_file(source, rpath, *arguments, **options)

    def mv(
        self, path1: Any, path2: Any, recursive: bool = False, maxdepth: int | None = None, **options: Any
    ) -> None:
        if is_path(path1) and self.exists(path1) and not without_protocol(path2).endswith("/"):
            source, target = self._stored_path(path1), self._copy_path(path1, path2)
            if source == target:
                return
            if is_named_as_archive(source) == is_named_as_archive(target) and not self.fs.isdir(target):
                self.fs.mv(source, target, recursive=recursive, maxdepth=maxdepth, **options)
                return
        # List the sources before copying, since the pattern might match the copies too.
        sources = [self._stored_path(each) for each in self.expand_path(path1)]
        self.copy(path1, path2, recursive=recursive, maxdepth=maxdepth, on_error="raise")
        self.fs.rm(sources, recursive=recursive, maxdepth=maxdepth)

    def _copy_path(self, path1: Any, path2: Any) -> str:
        """Return the stored path for a copy of `path1` to `path2`.

        The copy of an archive gets an archive's suffix. If `path2` already has an archive, that archive is
        the target, since it would hide a plain file of the same name.
        """
        source, target = self._stored_path(path1), self._stored_path(path2)
        is_archive = is_named_as_archive(source) and self.fs.isfile(source)
        return with_suffix(target) if is_archive and not self.fs.isdir(target) else target

    def _is_archive(self, stored: str) -> bool:
        with self._read(stored, {}) as file:
            return isinstance(file, ContentsFile)


def refuse_same_file(source_system: Any, source: str, target_system: Any, target: str) -> None:
    """Raise `shutil.SameFileError` if both paths are one file, since opening the target would empty it."""
    if isinstance(source_system, LocalFileSystem) and isinstance(target_system, LocalFileSystem):
        is_same = os.path.isfile(source) and os.path.exists(target) and os.path.samefile(source, target)
    else:
        is_same = source_system is target_system and source == target
    if is_same:
        raise shutil.SameFileError(f"{source} would be copied onto itself")
