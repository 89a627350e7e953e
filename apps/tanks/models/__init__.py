from .component import FLOOR_ZONES, Component, ComponentKind, Plate
from .defaults import TankDefaults
from .product import Product
from .repair import Repair
from .tank import ProductChange, Status, Tank
from .tank_repair import TankRepair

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
    "TankDefaults",
    "TankRepair",
]
