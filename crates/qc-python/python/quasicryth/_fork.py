"""Keeping a forked child from waiting on what another thread of its parent had begun to set up."""

from contextlib import suppress

from . import _native


def prepare() -> None:
    """Have PyO3 set up now what it would otherwise set up under a lock, for its first object and errors."""
    settings = _native.Settings()
    with suppress(TypeError):
        _native.Settings(level="")  # type: ignore[arg-type]
    with suppress(TypeError):
        _native.compress(None, settings)  # type: ignore[arg-type]
    with suppress(TypeError):
        _native.compress(b"", None)  # type: ignore[arg-type]
