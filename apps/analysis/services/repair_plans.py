"""Works out a tank's repair plan as a job, and records its repairs in one step."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from pydantic import ValidationError as SchemaError

from apps.core.errors import Conflict
from apps.core.languages.formats import localize
from apps.core.names import plate_key
from apps.inspections.models import FloorReading
from apps.inspections.models.uploads import PlateLayout
from apps.jobs.models import Job
from apps.jobs.runner import JobFailed, Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.write import locked
from apps.sites.models import Role, User
from apps.tanks.models import Component, Repair, Tank
from apps.tanks.services import save_repair

from ..engine.assess.floor.last_outage import as_one, last_outage
from ..engine.assess.inputs import FloorZone, TankInputs, ZoneKind, ZoneSurvey
from ..engine.assess.repairs.prices import OutageTerms
from ..engine.assess.repairs.schema import (
    ASSUMED_SPOT_MM,
    MAX_INDICATIONS,
    MAX_TARGET_YEARS,
    Indication,
    Plan,
    PlannedRepair,
    PlateOutline,
    RepairPlanInput,
    ZoneIndications,
)
from ..engine.base import InputError
from ..engine.messages import message
from ..engine.stored_messages import pack_messages
from ..faults import cause_of
from ..models import TankState
from ..models.forecast import RepairPlan
from ..stored import FORMATS
from .gather.tank import gather_inputs

PLANS = ("recommended", "api653", "forecast")
# Past this many plates in a zone, one record of its threshold stands for a record of each.
MAX_REPAIRS_BY_PLATE = 200


def plan_subject(tank: Tank) -> str:
    return f"repair-plan:{tank.pk}"


def request_plan(
    actor: User,
    tank: Tank,
    target_years: float,
    lining: str = "reinforced",
    lining_life_years: float = 20,
    spot_mm: float | None = None,
    outage: OutageTerms | None = None,
) -> Job:
    """With `outage`, the plan also prices each length of run."""
    require(actor, tank.site, Role.ENGINEER)
    if not 1 <= target_years <= MAX_TARGET_YEARS:
        raise ValidationError({"target_years": _("Enter 1 to %d years.") % MAX_TARGET_YEARS})
    wishes = {
        "target_years": target_years,
        "lining": lining,
        "lining_life_years": lining_life_years,
        "spot_mm": spot_mm or ASSUMED_SPOT_MM,
        "outage": outage.model_dump() if outage else None,
    }
    return enqueue(
        tank.site,
        actor,
        message("repair_job.title", "Plan the repairs of {tank}", tank=tank),
        f"{__name__}.make_plan",
        {"tank_id": tank.pk, **wishes},
        subject=plan_subject(tank),
    )


def _readings(tank: Tank, zone: FloorZone, outage: Sequence[ZoneSurvey]) -> QuerySet[FloorReading]:
    return FloorReading.objects.published().filter(
        component__in=tank.components.in_service().filter(kind=zone.kind),
        inspection__inspected_on__in=[survey.inspected_on for survey in outage],
        exclusion=None,
        loss_mm__gt=0,
    )


def _indications(tank: Tank, zone: FloorZone) -> ZoneIndications:
    outage = last_outage(zone.surveys)
    plates = as_one(zone, outage).plates
    deepest_first = _readings(tank, zone, outage).order_by("-loss_mm", "id")
    rows: list[Any] = list(
        deepest_first.values_list("plate", "loss_mm", "side", "x_mm", "y_mm")[: MAX_INDICATIONS + 1]
    )
    complete = len(rows) <= MAX_INDICATIONS
    names = {plate_key(name): name for name in plates}
    # A reading deeper than this was of a plate that has been replaced.
    deepest_mm = {key: plates[name].found.deepest_mm or 0 for key, name in names.items()}
    return ZoneIndications(
        indications=tuple(
            Indication(
                plate=names[plate_key(plate)],
                loss_mm=loss_mm,
                side=side if side in ("soil", "product") else "either",
                x_mm=x_mm,
                y_mm=y_mm,
            )
            for plate, loss_mm, side, x_mm, y_mm in rows
            if loss_mm <= deepest_mm.get(plate_key(plate), 0)
            and (complete or loss_mm > rows[-1][1])
        ),
        complete=complete,
        outlines=_outlines(tank, zone, names),
    )


def floor_indications(tank: Tank, inputs: TankInputs) -> dict[ZoneKind, ZoneIndications]:
    """The readings of each zone's last outage."""
    return {zone.kind: _indications(tank, zone) for zone in inputs.zones if zone.surveys}


def _outlines(tank: Tank, zone: FloorZone, names: dict[str, str]) -> tuple[PlateOutline, ...]:
    """The zone's plates whose size an imported layout gives, named as its survey names them."""
    layout = PlateLayout.objects.filter(floor__in=tank.components.in_service()).first()
    return tuple(
        PlateOutline(
            plate=names.get(plate_key(row["plate"]), row["plate"]),
            **{name: row[name] for name in ("width_mm", "length_mm", "x_mm", "y_mm")},
        )
        for row in (layout.plates if layout else ())
        if row["zone"] == zone.kind and row["width_mm"] and row["length_mm"]
    )


def make_plan(run: Run, tank_id: int, **wishes: Any) -> Outcome:
    # Imported late: it brings in scipy.
    from ..engine.assess.repairs.plan import plan_in_steps

    # Read first, so that a change made while the plan is worked out leaves it stale.
    changes = TankState.objects.get(tank=tank_id).changes
    tank = Tank.objects.select_related("site__policy", "product").get(pk=tank_id)
    run.report(0.1, message("repair_job.trying", "Trying repairs"))
    try:
        # The plan is for the tank as it will leave the outage, with its findings put right.
        put_right = {"critical_findings": (), "unexamined_leak": None}
        inputs = gather_inputs(tank).model_copy(update=put_right)
        zones = floor_indications(tank, inputs)
        result = plan_in_steps(RepairPlanInput(tank=inputs, zones=zones, **wishes), run.check)
    except (InputError, SchemaError) as error:
        text = message("repair_job.failed", "No plan can be made: {cause}", cause=cause_of(error))
        raise JobFailed(text) from error
    with locked(tank.site):
        run.report(0.99, message("repair_job.saving", "Saving the plan"))
        # A new row, so that a page showing the old plan cannot record this one.
        RepairPlan.objects.filter(tank=tank).delete()
        plan = RepairPlan.objects.create(
            tank=tank,
            created_by=run.job.created_by,
            tank_changes=changes,
            format=FORMATS["repair-plan"],
            result_json=result.model_dump_json(),
            messages_json=pack_messages(result),
        )
    urls = (
        reverse("repair-plan", args=[tank_id]),
        reverse("api:repair-plans-detail", args=[plan.pk]),
    )
    return Outcome(message("repair_job.done", "The plan is ready."), *urls)


def _covered(
    plan: Plan, indications: Sequence[PlannedRepair]
) -> Iterator[tuple[str, str, float, int]]:
    """Zone, plate, least loss covered and number of indications, for each repair to record."""
    for threshold in plan.thresholds:
        losses_mm: dict[str, list[float]] = {}
        for each in indications[: plan.repairs]:
            if each.zone == threshold.zone:
                losses_mm.setdefault(each.plate, []).append(each.loss_mm)
        if len(losses_mm) > MAX_REPAIRS_BY_PLATE:
            losses_mm = {"": [loss for losses in losses_mm.values() for loss in losses]}
        for plate, losses in losses_mm.items():
            yield threshold.zone, plate, threshold.loss_mm, len(losses)


def record_plan(
    actor: User,
    stored: RepairPlan,
    which: str,
    repaired_on: date,
    kind: str = Repair.Kind.PATCH,
    thickness_mm: float | None = None,
    plates_replaced: bool = False,
) -> list[Repair]:
    """Records all the repairs of one of `PLANS`, or none of them.

    With `plates_replaced`, the plates that the plan says to replace are recorded as new.
    """
    tank = stored.tank
    require(actor, tank.site, Role.ENGINEER)
    plan = getattr(stored.result, which) if which in PLANS else None
    if plan is None or not plan.repairs:
        raise ValidationError({"which": _("That plan has no repairs to record.")})
    if kind == Repair.Kind.NEW_PLATE:
        raise ValidationError({"kind": _("Record new plates one by one, then plan again.")})
    if repaired_on < stored.result.counted_from:
        text = _("That is before the inspection of %(day)s, whose readings these repairs cover.")
        raise ValidationError({"repaired_on": text % {"day": localize(stored.result.counted_from)}})
    with locked(tank.site):
        if TankState.objects.get(tank=tank).changes != stored.tank_changes:
            raise Conflict(_("The tank's records have changed since this plan. Plan again."))
        zones = {zone.kind: zone for zone in tank.components.in_service()}
        note = _("From the plan for %(years)g years. Indications: %(count)d")
        new_plates = _new_plates(stored, zones, repaired_on) if plates_replaced else []
        renewed = {(repair.component.kind, repair.plate) for repair in new_plates}
        patches = [
            save_repair(
                actor,
                Repair(
                    component=zones[zone],
                    kind=kind,
                    repaired_on=repaired_on,
                    plate=plate,
                    covers_from_mm=from_mm,
                    thickness_mm=thickness_mm,
                    notes=note % {"years": stored.result.target_years, "count": count},
                ),
            )
            for zone, plate, from_mm, count in _covered(plan, stored.result.indications)
            if (zone, plate) not in renewed
        ]
        return [*patches, *(save_repair(actor, repair) for repair in new_plates)]


def _new_plates(stored: RepairPlan, zones: dict[str, Component], day: date) -> list[Repair]:
    """The critical zone is the rim of a plate, so a new plate is new in both of its zones."""
    work = stored.result.work
    rim_of = "annular" if "annular" in zones else "centre"
    places: dict[tuple[str, str], None] = {}
    for plate in work.replaced if work else ():
        kinds = (
            (rim_of, "critical_zone") if plate.zone in (rim_of, "critical_zone") else (plate.zone,)
        )
        for kind in kinds:
            if kind in zones and zones[kind].plates.filter(key=plate_key(plate.plate)).exists():
                places[kind, plate.plate] = None
    return [
        Repair(component=zones[kind], kind=Repair.Kind.NEW_PLATE, repaired_on=day, plate=plate)
        for kind, plate in places
    ]
