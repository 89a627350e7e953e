from .inspection import Grade, Inspection, InspectionKind
from .readings import Exclusion, FloorReading, Side, ThicknessReading

__all__ = [
    "Exclusion",
    "FloorReading",
    "Grade",
    "Inspection",
    "InspectionKind",
    "Side",
    "ThicknessReading",
]

# SCAFFOLD: replace with explicit imports.
import importlib as _importlib, pkgutil as _pkgutil  # noqa

for _module in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_module.name}")
