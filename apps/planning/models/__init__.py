from .costs import CostRow
from .limits import Seasons, TankPlan, YearBudget
from .outages import Outage, OutageJob, WorkOrder
from .programme import OtherWork, Programme, Slot
from .reminders import CalendarLink, Digest

__all__ = [
    "CalendarLink",
    "CostRow",
    "Digest",
    "OtherWork",
    "Outage",
    "OutageJob",
    "Programme",
    "Seasons",
    "Slot",
    "TankPlan",
    "WorkOrder",
    "YearBudget",
]
