"""An import hook that serves old module paths and old names. It imports nothing until asked."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from .names import MOVED


def _read_table() -> tuple[dict[str, str], dict[str, dict[str, str]]]:
    """Each moved module's new path; and by today's module, each old name's new place."""
    rows = {
        f"{package}.{old}": f"{package}.{new}"
        for package, moves in MOVED.items()
        for old, new in moves.items()
    }
    modules = {old: new for old, new in rows.items() if ":" not in old}
    names: dict[str, dict[str, str]] = defaultdict(dict)
    for old, new in rows.items():
        module, _, name = old.partition(":")
        if name:
            names[modules.get(module, module)][name] = new
    return modules, dict(names)


MODULES, NAMES = _read_table()


class _Alias:
    """Gives the moved module itself, so that both paths share its classes and its state."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


class _WithOldNames(SourceFileLoader):
    """Loads a module that has lost names, or a package that stands where a module stood."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        path = module.__name__

        def old_name(name: str) -> Any:
            if name in NAMES.get(path, ()):
                home, _, new_name = NAMES[path][name].partition(":")
                return getattr(import_module(home), new_name)
            # Python asks a package for a submodule before it imports it: that is no old name.
            if path in MODULES and not name.startswith("__") and not _is_submodule(module, name):
                return getattr(import_module(MODULES[path]), name)
            raise AttributeError(f"module {path!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = old_name


def _is_submodule(package: ModuleType, name: str) -> bool:
    return PathFinder.find_spec(f"{package.__name__}.{name}", package.__path__) is not None


class ReleasedNames:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MODULES and name not in NAMES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _Alias())  # type: ignore[arg-type]
        spec.loader = _WithOldNames(name, spec.origin)
        return spec


def install() -> None:
    if ReleasedNames not in sys.meta_path:
        sys.meta_path.insert(0, ReleasedNames)
