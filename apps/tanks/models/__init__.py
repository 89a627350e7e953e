from .component import FLOOR_ZONES, Component, ComponentKind, Plate
from .product import Product
from .repair import Repair
from .tank import ProductChange, Status, Tank

__all__ = [
    "FLOOR_ZONES",
    "Component",
    "ComponentKind",
    "Plate",
    "Product",
    "ProductChange",
    "Repair",
    "Status",
    "Tank",
]

# SCAFFOLD: replace with explicit imports.
import importlib as _importlib, pkgutil as _pkgutil  # noqa

for _module in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_module.name}")
