from .certificates import Certificate, CrewMember
from .checklists import Checklist, Grading
from .findings import Finding
from .in_service import InServiceTest
from .inspection import Grade, Inspection, InspectionKind
from .own_dates import OwnDate
from .readings import Exclusion, FloorReading, Reading, Side, ThicknessReading
from .settlement import SettlementSurvey
from .uploads import ColumnMap, PlateLayout, Upload
from .withdrawals import Contribution, Withdrawal

__all__ = [
    "Certificate",
    "Checklist",
    "ColumnMap",
    "Contribution",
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
    "Withdrawal",
]
