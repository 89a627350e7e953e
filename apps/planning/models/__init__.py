# SCAFFOLD: replace with explicit imports.
import importlib as _importlib, pkgutil as _pkgutil  # noqa

for _module in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_module.name}")
