from .certificates import Certificate, CrewMember
from .checklists import Checklist, Grading
from .findings import Finding
from .in_service import InServiceTest
from .inspection import Grade, Inspection, InspectionKind
from .own_dates import OwnDate
from .readings import Exclusion, FloorReading, Reading, Side, ThicknessReading
from .settlement import SettlementSurvey
from .uploads import ColumnMap, PlateLayout, Upload

__all__ = [
    "Certificate",
    "Checklist",
    "ColumnMap",
    "CrewMember",
    "Exclusion",
    "Finding",
    "FloorReading",
    "Grade",
    "Grading",
    "InServiceTest",
    "Inspection",
    "InspectionKind",
    "OwnDate",
    "PlateLayout",
    "Reading",
    "SettlementSurvey",
    "Side",
    "ThicknessReading",
    "Upload",
]
