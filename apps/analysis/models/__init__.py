from .approvals import Approval
from .assessment import Assessment, ComputedDate, Standing, TankState
from .dates import DateBasis, DateStanding, DueDate
from .deferrals import Deferral
from .forecast import Hindcast, RepairPlan, SitePrior
from .kept_fits import KeptFit
from .log_checks import LogCheck
from .mechanisms import MechanismReview
from .rate_decisions import RateDecision
from .restrictions import Restriction
from .risk import RiskCurve, RiskYear
from .risk_decisions import RiskDecision

__all__ = [
    "Approval",
    "Assessment",
    "ComputedDate",
    "DateBasis",
    "DateStanding",
    "Deferral",
    "DueDate",
    "Hindcast",
    "KeptFit",
    "LogCheck",
    "MechanismReview",
    "RateDecision",
    "RepairPlan",
    "Restriction",
    "RiskCurve",
    "RiskDecision",
    "RiskYear",
    "SitePrior",
    "Standing",
    "TankState",
]
