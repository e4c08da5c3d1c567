"""Keeps a forked child from waiting on a lock that another thread of its parent held at the fork."""

from contextlib import suppress

from . import _native


def prepare() -> None:
    """Trigger PyO3's lazy initialisation, which takes a lock, by making a first object and first errors."""
    settings = _native.Settings()
    with suppress(TypeError):
        _native.Settings(level="")  # type: ignore[arg-type]
    with suppress(TypeError):
        _native.compress(None, settings)  # type: ignore[arg-type]
    with suppress(TypeError):
        _native.compress(b"", None)  # type: ignore[arg-type]
