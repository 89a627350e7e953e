from .assessment import Assessment, TankState
from .dates import DateBasis, DueDate
from .risk import RiskCurve, RiskYear

__all__ = ["Assessment", "DateBasis", "DueDate", "RiskCurve", "RiskYear", "TankState"]
