from .certificates import Certificate, CrewMember
from .checklists import Checklist, Grading
from .checks import CheckReading, PartDesign
from .deliveries import Delivery, DeliveryFile, DeliveryTable
from .findings import Finding
from .in_service import InServiceTest
from .inspection import Grade, Inspection, InspectionKind
from .own_dates import OwnDate
from .readings import Exclusion, FloorReading, Reading, Side, ThicknessReading
from .settlement import SettlementSurvey
from .sources import SourceTable
from .uploads import ColumnMap, PlateLayout, Upload
from .withdrawals import Contribution, Withdrawal

__all__ = [
    "Certificate",
    "CheckReading",
    "Checklist",
    "ColumnMap",
    "Contribution",
    "CrewMember",
    "Delivery",
    "DeliveryFile",
    "DeliveryTable",
    "Exclusion",
    "Finding",
    "FloorReading",
    "Grade",
    "Grading",
    "InServiceTest",
    "Inspection",
    "InspectionKind",
    "OwnDate",
    "PartDesign",
    "PlateLayout",
    "Reading",
    "SettlementSurvey",
    "Side",
    "SourceTable",
    "ThicknessReading",
    "Upload",
    "Withdrawal",
]
