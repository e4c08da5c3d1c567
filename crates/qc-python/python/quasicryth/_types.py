"""Names for annotations."""

import os
import sys
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeGuard

if sys.version_info >= (3, 12):
    from collections.abc import Buffer
elif TYPE_CHECKING:
    from typing_extensions import Buffer
else:
    Buffer = bytes | bytearray | memoryview

__all__ = ["Buffer", "File", "Readable", "Writable", "is_path"]


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
File: TypeAlias = Path | Readable | Writable


def is_path(file: File) -> TypeGuard[Path]:
    return isinstance(file, str | bytes | os.PathLike)
