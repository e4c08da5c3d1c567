"""Acting on a module once somebody else has imported it, so that importing it is not our cost."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

Action = Callable[[ModuleType], None]


def after_import(name: str, action: Action) -> None:
    """Call `action` with the module now if it is loaded, and otherwise whenever it is."""
    if sys.modules.get(name) is None:
        sys.meta_path.insert(0, Finder(name, action))
    else:
        # This waits if another thread is still loading it.
        action(import_module(name))


class Finder:
    """Leaves the finding to the others, and wraps the loader of one module.

    It stays in `sys.meta_path`, since taking it out would make an import in another thread skip a finder.
    """

    def __init__(self, name: str, action: Action) -> None:
        self._name = name
        self._action = action

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != self._name:
            return None
        # Only the later finders, since an earlier one may be a hook that has passed the question on to us.
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path, target)):
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = Loader(spec, self._action)  # type: ignore[assignment]
                return spec
        return None


class Loader:
    """Stands in for a loader until the module runs."""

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
