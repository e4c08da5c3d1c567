"""Work that reads one file and writes another."""

import builtins
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ._source import Source
from ._types import File, is_path
from ._writing import write_all


@contextmanager
def open_source(file: File) -> Iterator[Source]:
    with ExitStack() as files:
        yield Source(files.enter_context(builtins.open(file, "rb")) if is_path(file) else file)


@contextmanager
def open_seekable_source(file: File) -> Iterator[Source]:
    """Open `file` for reading at any offset. A pipe is copied to a temporary file first."""
    with open_source(file) as source:
        if source.is_seekable:
            yield source
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(source.file, copy)
            copy.seek(0)
            yield Source(copy)


@contextmanager
def open_output(output: File) -> Iterator[Callable[[bytes], None]]:
    """Yield a function that writes to `output`. A path must not exist yet, and is removed after an error."""
    with ExitStack() as on_error:
        with ExitStack() as files:
            target: Any = output
            if is_path(output):
                target = files.enter_context(builtins.open(output, "xb"))
                on_error.callback(os.remove, output)
            yield partial(write_all, target)
        on_error.pop_all()
