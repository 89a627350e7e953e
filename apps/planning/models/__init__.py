from .limits import Seasons, TankPlan, YearBudget
from .outages import Outage, OutageJob, WorkOrder
from .programme import Programme, Slot
from .reminders import CalendarLink, Digest

__all__ = [
    "CalendarLink",
    "Digest",
    "Outage",
    "OutageJob",
    "Programme",
    "Seasons",
    "Slot",
    "TankPlan",
    "WorkOrder",
    "YearBudget",
]
