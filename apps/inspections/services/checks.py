"""Readings and limits of nozzles, the floating roof, shape and pits."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.assess.other_checks.terms import MAX_PART_READINGS
from apps.sites.access import require
from apps.sites.log.write import locked, log_changes, remove_record, save_record, snapshot
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ..models import CheckReading, Inspection, PartDesign
from ..models.checks import OfPart
from .inspections import refuse_withdrawn

# Of parts with readings, and again of those with a record of their own.
MAX_PARTS = 400


def refuse_too_many(tank: Tank, new: Sequence[OfPart]) -> None:
    """More could not be assessed. Withdrawn readings count, since they may be reinstated."""
    stored = list(CheckReading.objects.filter(inspection__tank=tank).only("kind", "name", "course"))
    if len(stored) + len(new) > MAX_PART_READINGS:
        raise ValidationError(_("A tank holds at most %d such readings.") % MAX_PART_READINGS)
    if len({one.identity for one in (*stored, *new)}) > MAX_PARTS:
        raise ValidationError(_("A tank holds at most %d named parts.") % MAX_PARTS)


def add_check_reading(actor: User, reading: CheckReading) -> CheckReading:
    tank = reading.inspection.tank
    require(actor, tank.site, Role.ENGINEER if reading.exclusion_reason else Role.INSPECTOR)
    with locked(tank.site):
        refuse_withdrawn(reading.inspection)
        refuse_too_many(tank, [reading])
        return save_record(actor, reading)


def exclude_check_reading(actor: User, reading: CheckReading) -> CheckReading:
    """Saves its `exclusion_reason`. An empty one lets it count again."""
    require(actor, reading.owning_site, Role.ENGINEER)
    with locked(reading.owning_site):
        refuse_withdrawn(reading.inspection)
        stored = CheckReading.objects.get(pk=reading.pk)
        stored.revision = reading.revision
        stored.exclusion_reason = reading.exclusion_reason.strip()
        return save_record(actor, stored)


def write_imported(actor: User, draft: Inspection, readings: Sequence[CheckReading]) -> None:
    """Publishing the draft has the tank assessed. The caller holds the site's lock."""
    for reading in readings:
        reading.inspection = draft
        reading.revision = 1
    CheckReading.objects.bulk_create(readings, batch_size=500)
    log_changes(actor, [(reading, None, snapshot(reading)) for reading in readings])


def save_part_design(actor: User, design: PartDesign) -> PartDesign:
    require(actor, design.tank.site, Role.ENGINEER)
    with locked(design.tank.site):
        if not design.pk and design.tank.part_designs.count() >= MAX_PARTS:
            raise ValidationError(_("A tank holds at most %d named parts.") % MAX_PARTS)
        return save_record(actor, design)


def remove_part_design(actor: User, design: PartDesign) -> None:
    require(actor, design.tank.site, Role.ENGINEER)
    remove_record(actor, design)
