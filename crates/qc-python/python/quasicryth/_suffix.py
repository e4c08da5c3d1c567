"""Registers the suffix `.qc` with fsspec and smart_open, unless the program has its own handler for it."""

import warnings
from functools import partial
from types import ModuleType
from typing import Any

from ._after_import import Action, after_import
from ._contents_file import ContentsFile
from ._file import QcFile


def register() -> None:
    after_import("fsspec.compression", partial(or_warn, tell_fsspec))
    after_import("smart_open.compression", partial(or_warn, tell_smart_open))


def tell_fsspec(module: ModuleType) -> None:
    if "quasicryth" not in module.compr and "qc" not in module.fsspec.utils.compressions:
        module.register_compression("quasicryth", open_for_fsspec, "qc")


def open_for_fsspec(file: Any, mode: str = "r", **options: Any) -> QcFile:
    """Open an archive on top of one of fsspec's files.

    A file system's `open` keeps no reference to the underlying file. So when writing, the archive closes that
    file itself, and a failure to close it is raised.
    """
    if isinstance(file, ContentsFile):
        # `qc://` has dealt with the suffix already.
        return file
    archive = QcFile(file, mode, **options)
    archive._owns_file |= archive.writable() and hasattr(file, "fs")
    return archive


def tell_smart_open(module: ModuleType) -> None:
    if ".qc" not in module.get_supported_extensions():
        module.register_compressor(".qc", QcFile)


def or_warn(action: Action, module: ModuleType) -> None:
    """Run `action`, and only warn if it fails: a change in fsspec or smart_open must not break an import."""
    try:
        action(module)
    except Exception as error:
        warnings.warn(f"could not register .qc with {module.__name__}: {error!r}", RuntimeWarning, 1)
