from .certificates import Certificate, CrewMember
from .checklists import Checklist, Grading
from .checks import CheckReading, PartDesign
from .deliveries import Delivery, DeliveryFile, DeliveryTable
from .findings import Finding
from .in_service import InServiceTest
from .inspection import Grade, Inspection, InspectionKind
from .own_dates import OwnDate
from .readings import Exclusion, FloorReading, Reading, Side, ThicknessReading
from .rounds import ChecklistWording, Round, Visit
from .settlement import SettlementSurvey
from .site_checklists import ChecklistItem, SiteChecklist
from .sources import SourceTable
from .uploads import ColumnMap, PlateLayout, Upload
from .withdrawals import Contribution, Withdrawal

__all__ = [
    "Certificate",
    "CheckReading",
    "Checklist",
    "ChecklistItem",
    "ChecklistWording",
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
    "Round",
    "SettlementSurvey",
    "Side",
    "SiteChecklist",
    "SourceTable",
    "ThicknessReading",
    "Upload",
    "Visit",
    "Withdrawal",
]
