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
