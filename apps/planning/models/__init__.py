from .advice import Advice
from .costs import CostRow
from .limits import Seasons, TankPlan, YearBudget
from .openings import Opening, OutageTest, SignedDocument, SignOff
from .orders import OrderImport, RepairOrder
from .outages import Outage, OutageJob, WorkOrder
from .programme import OtherWork, Programme, Slot
from .reminders import CalendarLink, Digest

__all__ = [
    "Advice",
    "CalendarLink",
    "CostRow",
    "Digest",
    "Opening",
    "OrderImport",
    "OtherWork",
    "Outage",
    "OutageJob",
    "OutageTest",
    "Programme",
    "RepairOrder",
    "Seasons",
    "SignOff",
    "SignedDocument",
    "Slot",
    "TankPlan",
    "WorkOrder",
    "YearBudget",
]
