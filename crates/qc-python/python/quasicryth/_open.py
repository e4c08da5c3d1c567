"""Opening an archive in binary or text mode."""

import io
from typing import Literal, overload

from ._columns import Names
from ._dictionary import QcDict
from ._file import QcFile
from ._text import TextReader, TextWriter
from ._types import File

TEXT_MODES = ("rt", "wt", "xt", "at")


@overload
def open(
    file: File,
    /,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    *,
    level: int | None = None,
    block_size: int | None = None,
    index: bool = False,
    protect: int | None = None,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    columns: Names | None = None,
    delimiter: str | None = None,
) -> QcFile: ...


@overload
def open(
    file: File,
    /,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    level: int | None = None,
    block_size: int | None = None,
    index: bool = False,
    protect: int | None = None,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    columns: Names | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...


@overload
def open(
    file: File,
    /,
    mode: str,
    *,
    level: int | None = None,
    block_size: int | None = None,
    index: bool = False,
    protect: int | None = None,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    columns: Names | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> QcFile | io.TextIOWrapper: ...


def open(
    file: File,
    /,
    mode: str = "rb",
    *,
    level: int | None = None,
    block_size: int | None = None,
    index: bool = False,
    protect: int | None = None,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    columns: Names | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> QcFile | io.TextIOWrapper:
    """Open an archive, given as a path or a binary file object. See `help(quasicryth)` for the options.

    The modes "r", "w", "x" and "a", with or without "b", give a `QcFile`. With "t" they give an
    `io.TextIOWrapper` around one, which takes `encoding`, `errors` and `newline`.
    """
    is_text = mode in TEXT_MODES
    if is_text:
        encoding = io.text_encoding(encoding)
        # Check the text options first, so that a mistake in them does not truncate the file.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError(f"encoding, errors and newline are only for text modes, not {mode!r}")
    binary = QcFile(
        file,
        mode[0] if is_text else mode,
        level=level,
        block_size=block_size,
        index=index,
        protect=protect,
        dictionary=dictionary,
        threads=threads,
        memory_limit=memory_limit,
        output_limit=output_limit,
        columns=columns,
        delimiter=delimiter,
    )
    if not is_text:
        return binary
    return (TextReader if binary.readable() else TextWriter)(binary, encoding, errors, newline)
