"""What the change log and the findings tell of a tank's past."""

import json
from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from apps.inspections.models import Inspection, InspectionKind
from apps.sites.models import Change
from apps.tanks.models import FLOOR_ZONES, Repair, Tank, TankRepair

from ...engine.assess.history import same_outage
from ...engine.assess.inputs import MAX_CRITICAL_FINDINGS, CriticalFinding, FillRestriction

# Our own choice: a smaller step is taken as a better figure for the same service.
SAME_TEMPERATURE_C = 5
NOT_OF_THE_FLOOR = (TankRepair.Kind.PONTOON, TankRepair.Kind.SEAL, TankRepair.Kind.SHELL_WELD)
# From the least protection to the most.
PROTECTION = {
    "cathodic_protection": ("none", "not_to_api651", "to_api651"),
    "lining": ("none", "thin", "filled", "reinforced"),
    "steam_coil": (True, False),
    "water_draw": (False, True),
}


def _entries(tank: Tank) -> QuerySet[Change]:
    return Change.objects.filter(model=Tank._meta.label_lower, object_id=tank.pk)


def _day(moment: datetime) -> date:
    # In UTC, so that the same records give the same inputs under any time zone.
    return moment.astimezone(UTC).date()


def entered_on(tank: Tank) -> date | None:
    """The day of the tank's first entry in the change log."""
    first_at = _entries(tank).order_by("sequence").values_list("recorded_at", flat=True).first()
    return _day(first_at) if first_at else None


def _was_other_service(before: dict[str, Any], tank: Tank) -> bool:
    """Entering a temperature that was not known changes nothing, nor does better protection."""
    then_c, now_c = before.get("temperature_c"), tank.temperature_c
    if then_c is not None and now_c is not None and abs(then_c - now_c) > SAME_TEMPERATURE_C:
        return True
    if before.get("insulation") == "none" and tank.insulation != "none":
        return True
    for name, ranks in PROTECTION.items():
        then = before.get(name)
        if then in ranks and ranks.index(then) > ranks.index(getattr(tank, name)):
            return True
    return False


def service_changed_on(tank: Tank) -> date | None:
    """The last day that began with another temperature or better protection than the tank has.

    So a slip that was mended on the same day counts for nothing.
    """
    edits = _entries(tank).filter(action=Change.Action.EDIT).order_by("-sequence")
    # The day's first edit comes last, and so is the one that is kept.
    at_dawn = {_day(at): before for at, before in edits.values_list("recorded_at", "before")}
    changed = (day for day, was in at_dawn.items() if _was_other_service(json.loads(was), tank))
    return next(changed, None)


def has_leaked(tank: Tank) -> bool:
    """Whether any finding, open or closed, may be of a leak."""
    return tank.findings.possible_leaks().exists()


def critical_findings(tank: Tank) -> tuple[CriticalFinding, ...]:
    """The open ones, floor leaks first and then the oldest."""
    findings = [
        CriticalFinding(found_on=one.found_on, location=one.location, floor_leak=one.is_floor_leak)
        for one in tank.findings.open().critical().order_by("found_on", "id")
    ]
    findings.sort(key=lambda finding: not finding.floor_leak)
    return tuple(findings[:MAX_CRITICAL_FINDINGS])


def _repaired_since(tank: Tank, day: date) -> bool:
    of_floor = Repair.objects.filter(component__tank=tank, component__kind__in=FLOOR_ZONES)
    other = tank.tank_repairs.exclude(kind__in=NOT_OF_THE_FLOOR)
    return any(rows.filter(repaired_on__gte=day).exists() for rows in (of_floor, other))


def unexamined_leak(
    tank: Tank, inspections: Sequence[Inspection], floor_laid_on: date
) -> CriticalFinding | None:
    """A closed leak is settled by a later floor or internal inspection.

    One that was found in an outage, after its inspection, is settled by its repair.
    """
    days = (one.inspected_on for one in inspections if one.kind == InspectionKind.INTERNAL)
    seen_on = max([floor_laid_on, *days])
    closed = tank.findings.critical().filter(closed_on__isnull=False, found_on__gt=seen_on)
    for one in closed.order_by("found_on", "id"):
        if not one.is_floor_leak:
            continue
        if not (same_outage(seen_on, one.found_on) and _repaired_since(tank, one.found_on)):
            return CriticalFinding(found_on=one.found_on, location=one.location, floor_leak=True)
    return None


def restriction_in_force(tank: Tank) -> FillRestriction | None:
    terms = tank.restrictions.in_force(timezone.localdate()).values("fill_height_m", "ends_on")
    return next((FillRestriction(**each) for each in terms), None)
