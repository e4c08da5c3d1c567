"""Runs an action on a module once the program imports it, so that this package need not import it."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

Action = Callable[[ModuleType], None]


def after_import(name: str, action: Action) -> None:
    """Call `action` with the module `name`: now if it is loaded, and otherwise whenever it gets loaded."""
    if sys.modules.get(name) is None:
        sys.meta_path.insert(0, Finder(name, action))
    else:
        # This waits if another thread is still loading it.
        action(import_module(name))


class Finder:
    """An import hook that lets the other finders find one module, and then wraps its loader.

    It stays in `sys.meta_path`, since removing it could make an import in another thread skip a finder.
    """

    def __init__(self, name: str, action: Action) -> None:
        self._name = name
        self._action = action

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != self._name:
            return None
        # Ask only the later finders. An earlier one may be a hook that is calling this finder.
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path, target)):
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = Loader(spec, self._action)  # type: ignore[assignment]
                return spec
        return None


class Loader:
    """Wraps a module's loader, to call the action once the module has run."""

    def __init__(self, spec: ModuleSpec, action: Action) -> None:
        self._spec = spec
        self._loader: Any = spec.loader
        self._action = action

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._spec.loader = self._loader
        self._loader.exec_module(module)
        self._action(module)
