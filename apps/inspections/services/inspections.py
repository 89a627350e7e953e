"""Inspections and readings that people enter or correct by hand."""

from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core.names import plate_key
from apps.sites.access import require
from apps.sites.log.write import (
    locked,
    log_changes,
    records_changed,
    remove_record,
    save_record,
    snapshot,
)
from apps.sites.models import Role, User
from apps.tanks.models import Component

from ..models import Exclusion, FloorReading, Inspection, InspectionKind, ThicknessReading
from ..models.settlement import SettlementSurvey
from ..readers import Flag
from .withdrawal.actions import withdraw

AnyReading = FloorReading | ThicknessReading


def refuse_withdrawn(inspection: Inspection) -> None:
    if not Inspection.objects.published().filter(pk=inspection.pk).exists():
        raise ValidationError(_("This inspection has been withdrawn."))


def _refuse_other_kind(inspection: Inspection) -> None:
    was = Inspection.objects.filter(pk=inspection.pk).exclude(kind=inspection.kind)
    if was.filter(visit__isnull=False).exists():
        message = _("It was signed as part of a round. Withdraw it, and record it again.")
        raise ValidationError({"kind": message})
    if was.filter(grading__isnull=False).exists():
        message = _(
            "Its effectiveness was rated for another kind of inspection. Withdraw it, and "
            "record it again."
        )
        raise ValidationError({"kind": message})
    if was.exists() and (survey := SettlementSurvey.objects.filter(inspection=inspection).first()):
        survey.inspection = inspection
        try:
            survey.clean()
        except ValidationError as error:
            raise ValidationError({"kind": error.messages}) from error


def save_inspection(actor: User, inspection: Inspection) -> Inspection:
    site = inspection.tank.site
    require(actor, site, Role.ENGINEER if inspection.pk else Role.INSPECTOR)
    with locked(site):
        if inspection.pk:
            refuse_withdrawn(inspection)
            _refuse_other_kind(inspection)
        for component in inspection.measured_components():
            _check_kind(inspection, on_floor=component.is_floor)
        return save_record(actor, inspection)


def withdraw_inspection(actor: User, inspection: Inspection, reason: str) -> Inspection:
    """What its file brought to the tank goes with it."""
    withdraw(actor, inspection, reason)
    return inspection


def _check_kind(inspection: Inspection, *, on_floor: bool) -> None:
    if on_floor and inspection.kind != InspectionKind.INTERNAL:
        raise ValidationError(_("Floor readings belong to an internal inspection."))
    if inspection.kind not in (InspectionKind.INTERNAL, InspectionKind.EXTERNAL_THICKNESS):
        raise ValidationError(_("Readings belong to an internal or a thickness inspection."))


def prepare_reading(reading: AnyReading, in_service: Collection[Component]) -> None:
    inspection, component = reading.inspection, reading.component
    if component not in in_service:
        raise ValidationError({"component": _("It was not in service on that day.")})
    _check_kind(inspection, on_floor=component.is_floor)
    # Both references are checked above, and the bounds of a field cover its constraint.
    reading.full_clean(["inspection", "component"], validate_constraints=False)
    if isinstance(reading, FloorReading):
        if not component.is_floor:
            raise ValidationError({"component": _("This is no part of the floor.")})
        key, name = plate_key(reading.plate), reading.plate
        reading.plate = component.plates.get_or_create(key=key, defaults={"name": name})[0].name
        reading.flags = Flag.HOLE if reading.loss_mm == component.nominal_mm else 0
    elif reading.thickness_mm == 0:
        reading.flags = Flag.HOLE
    elif component.nominal_mm and reading.thickness_mm > component.nominal_mm:
        reading.flags = Flag.ABOVE_NOMINAL


def add_readings(actor: User, inspection: Inspection, readings: Sequence[AnyReading]) -> None:
    require(actor, inspection.tank.site, Role.INSPECTOR)
    with locked(inspection.tank.site):
        refuse_withdrawn(inspection)
        in_service = set(inspection.tank.components.in_service(inspection.inspected_on))
        for reading in readings:
            reading.inspection = inspection
            prepare_reading(reading, in_service)
            reading.save()
        log_changes(actor, [(reading, None, snapshot(reading)) for reading in readings])
        records_changed.send(Inspection, record=inspection, actor=actor)


def exclude_reading(
    actor: User, reading: AnyReading, reason: str, correction: AnyReading | None = None
) -> Exclusion:
    """Keeps a reading out of assessments, and records the right one if that is known."""
    inspection = reading.inspection
    require(actor, inspection.tank.site, Role.ENGINEER)
    field = "floor_reading" if isinstance(reading, FloorReading) else "thickness_reading"
    with locked(inspection.tank.site):
        if Exclusion.objects.filter(**{field: reading}).exists():
            raise ValidationError(_("This reading is already excluded."))
        exclusion = Exclusion(inspection=inspection, reason=reason.strip(), **{field: reading})
        save_record(actor, exclusion)
        if correction is not None:
            add_readings(actor, inspection, [correction])
    return exclusion


def restore_reading(actor: User, exclusion: Exclusion) -> None:
    require(actor, exclusion.owning_site, Role.ENGINEER)
    remove_record(actor, exclusion)
