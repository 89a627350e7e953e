"""The codes' rule, against which the forecast is scored."""

from collections.abc import Sequence

from .history import threshold_of
from .inputs import Inspection


def deepest_of(depths_mm: dict[str, float | None]) -> float | None:
    """The deepest reading, or None where nothing was reported."""
    return max((depth for depth in depths_mm.values() if depth is not None), default=None)


def straight_line_mm(
    inspections: Sequence[Inspection], nominal_mm: float, age_years: float
) -> float:
    """The deepest loss left, carried on at the worse of the long- and short-term rates.

    Inspections are oldest first. One that reports nothing counts as its threshold.

    >>> scans = [Inspection(age_years=age, depths_mm={"P1": age**2 / 100}) for age in (10, 20)]
    >>> straight_line_mm(scans, 10, 30)
    7.0
    """

    def found_and_left(inspection: Inspection) -> tuple[float, float]:
        threshold = threshold_of(inspection, nominal_mm)
        left = deepest_of(inspection.depths_mm | inspection.patched_mm) or 0
        left = max(left, threshold)
        rule = inspection.repaired_from_mm
        found = max(deepest_of(inspection.depths_mm) or 0, threshold)
        return found, left if rule is None else min(left, rule)

    last = inspections[-1]
    found, left = found_and_left(last)
    rate = found / max(last.age_years, 1)
    if len(inspections) > 1 and (years := last.age_years - inspections[-2].age_years) > 0:
        rate = max(rate, (found - found_and_left(inspections[-2])[1]) / years)
    return min(left + rate * (age_years - last.age_years), nominal_mm)
