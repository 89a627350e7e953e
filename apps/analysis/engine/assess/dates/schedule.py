"""From the state of a tank's components to the date of one kind of inspection."""

from collections.abc import Sequence

from ..details import CourseDetail, WallDetail, ZoneDetail
from ..findings import held_to_floor_leak
from ..inputs import InspectionKind, TankInputs
from ..ledger import Ledger
from ..other_checks.terms import Check
from ..risk.types import RiskOutlook
from ..verdict import Candidate, Due
from .fixed import fixed_candidate
from .governing import govern, minimum_thickness_candidate
from .life import external_candidate, internal_candidate
from .longest import longest_candidates
from .other_checks import held_to_checks
from .risk import risk_candidate


def schedule(
    inputs: TankInputs,
    kind: InspectionKind,
    zones: Sequence[ZoneDetail],
    walls: Sequence[WallDetail],
    outlook: RiskOutlook,
    forecast: Candidate | None,
    ledger: Ledger,
    checks: Sequence[Check] = (),
) -> Due:
    """Its candidate on every basis, and the one that governs."""
    components = [*zones, *walls]
    unfit = bool(inputs.critical_findings) or any(component.unfit for component in components)
    at_minimum = minimum_thickness_candidate(inputs, kind, components)
    unfit = unfit or any(check.status == "unfit" for check in checks)
    at_minimum = held_to_checks(inputs, kind, checks, at_minimum)
    fixed = fixed_candidate(inputs, kind, ledger)
    if kind == "internal":
        at_minimum = held_to_floor_leak(inputs, at_minimum)
        by_life = internal_candidate(inputs, zones, fixed)
    else:
        courses = [wall for wall in walls if isinstance(wall, CourseDetail)]
        by_life = external_candidate(inputs, kind, courses)
    candidates = [
        fixed,
        by_life,
        risk_candidate(inputs, kind, outlook, by_life if by_life.due_on else fixed),
        *([forecast] if forecast and kind == "internal" else []),
        at_minimum,
        *longest_candidates(inputs, kind),
    ]
    return govern(inputs, kind, candidates, ledger, unfit=unfit)
