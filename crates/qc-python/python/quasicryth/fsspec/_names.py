"""How archives are named."""

from typing import Any

from fsspec.utils import stringify_path

SUFFIX = ".qc"
ARCHIVE_SUFFIXES = (SUFFIX, ".qm56")

Entry = dict[str, Any]


def without_protocol(path: Any) -> str:
    return str(stringify_path(path)).removeprefix("qc://").removeprefix("qc::")


def is_named_as_archive(path: str) -> bool:
    return path.endswith(ARCHIVE_SUFFIXES)


def with_suffix(path: str) -> str:
    return path if is_named_as_archive(path) else path + SUFFIX


def is_hidden(name: str, entries: dict[str, Entry]) -> bool:
    if is_named_as_archive(name) or name + SUFFIX not in entries:
        return False
    return "directory" not in (entries[name]["type"], entries[name + SUFFIX]["type"])
