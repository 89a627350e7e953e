from .approvals import Approval
from .assessment import Assessment, ComputedDate, Standing, TankState
from .dates import DateBasis, DateStanding, DueDate
from .deferrals import Deferral
from .log_checks import LogCheck
from .risk import RiskCurve, RiskYear

__all__ = [
    "Approval",
    "Assessment",
    "ComputedDate",
    "DateBasis",
    "DateStanding",
    "Deferral",
    "DueDate",
    "LogCheck",
    "RiskCurve",
    "RiskYear",
    "Standing",
    "TankState",
]

# SCAFFOLD: replace with explicit imports.
import importlib as _importlib, pkgutil as _pkgutil  # noqa

for _module in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_module.name}")
