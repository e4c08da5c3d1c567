"""Finding lines by pattern, time and place."""

import io
from collections.abc import Generator, Iterable
from contextlib import closing
from datetime import date
from typing import NamedTuple

from . import _native
from ._dictionary import QcDict, unwrap
from ._transfer import open_output, open_seekable_source, open_source
from ._types import File


class Line(NamedTuple):
    """A line that `search` found.

    `number` counts from 1 in the whole text, and `text` includes the newline. `is_context` is true for a line
    that is given only because of `before` or `after`.
    """

    number: int
    text: bytes
    is_context: bool


def search(
    file: File,
    /,
    pattern: str | bytes | Iterable[str | bytes] | None = None,
    *,
    fixed: bool = False,
    ignore_case: bool = False,
    whole_word: bool = False,
    whole_line: bool = False,
    invert: bool = False,
    since: date | str | None = None,
    until: date | str | None = None,
    before: int = 0,
    after: int = 0,
    max_count: int | None = None,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> Generator[Line, None, None]:
    """Yield the lines of an archive that match `pattern`, from the time `since` up to `until`.

    `pattern` is a regular expression in ripgrep's syntax, or a literal string if `fixed` is set. Given
    several patterns, a line matches if any of them does. Given none, every line matches. `ignore_case`,
    `whole_word`, `whole_line`, `invert` and `max_count` work like grep's -i, -w, -x, -v and -m. `before` and
    `after` add that many lines of context.

    A time is a `datetime`, a `date`, or a string that `qc --since` accepts, and is local unless it has a
    zone. Giving a time for a log that has no timestamps raises `ValueError`. If the archive has an index,
    only the blocks that may hold matching lines are decoded. See `help(quasicryth)` for the other options.

    The file is opened when the first line is requested. A damaged archive raises `QcError`, and one that is
    cut short raises `EOFError`, after the lines before the fault have been yielded.
    """
    patterns = [pattern] if isinstance(pattern, str | bytes) else pattern
    query = _native.Query(
        None if patterns is None else [as_bytes(each) for each in patterns],
        [fixed, ignore_case, whole_word, whole_line, invert],
        [time.isoformat() if isinstance(time, date) else time for time in (since, until)],
        [before, after, max_count],
    )
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    return run(file, query, settings)


def as_bytes(pattern: object) -> bytes:
    if isinstance(pattern, str):
        return pattern.encode(errors="surrogateescape")
    if isinstance(pattern, bytes):
        return pattern
    raise TypeError(f"a pattern must be str or bytes, not {type(pattern).__name__}")


def run(file: File, query: _native.Query, settings: _native.Settings) -> Generator[Line, None, None]:
    with (
        open_source(file) as source,
        closing(_native.Search(source, source.is_seekable, query, settings)) as found,
    ):
        while lines := found.next_lines():
            yield from map(Line._make, lines)


def tail(
    file: File,
    /,
    lines: int = 10,
    *,
    unfinished: bool = False,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> list[bytes]:
    """Return the last `lines` of an archive, with their newlines. Only the blocks that hold them are decoded.

    An archive that is cut short raises `EOFError`. If it is still being written, pass `unfinished=True` to
    get the last lines that were flushed. See `help(quasicryth)` for the other options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    text = io.BytesIO()
    with open_seekable_source(file) as source, open_output(text) as write:
        try:
            _native.tail(source, lines, write, settings)
        except EOFError:
            if not unfinished:
                raise
    text.seek(0)
    return text.readlines()


def add_index(
    file: File,
    output: File,
    /,
    *,
    dictionary: QcDict | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> None:
    """Copy the archive `file` to `output`, adding an index that speeds up `search`.

    The blocks are copied unchanged. `file` and `output` are paths or binary file objects. An `output` path
    must not exist yet, and is removed if an error is raised. See `help(quasicryth)` for the options.
    """
    settings = _native.Settings(
        dictionary=unwrap(dictionary), threads=threads, memory_limit=memory_limit, output_limit=output_limit
    )
    with open_seekable_source(file) as source, open_output(output) as write:
        _native.add_index(source, write, settings)
