"""The keywords that select columns of a table."""

from collections.abc import Iterable
from typing import NamedTuple

Names = Iterable[str | bytes | int]


class Selection(NamedTuple):
    names: list[bytes]
    delimiter: int | None


def selection(columns: Names | None, delimiter: str | None) -> Selection | None:
    """Check the two keywords, and return what the native reader takes."""
    if columns is None:
        if delimiter is not None:
            raise ValueError("delimiter can be given only with columns")
        return None
    if isinstance(columns, str | bytes):
        raise TypeError("columns must be a list of names, not one string")
    names = [name if isinstance(name, bytes) else str(name).encode() for name in columns]
    if not names:
        raise ValueError("columns is empty")
    if delimiter is not None and (len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n'):
        raise ValueError("delimiter must be one ASCII character other than a double quote or a line end")
    return Selection(names, None if delimiter is None else ord(delimiter))
