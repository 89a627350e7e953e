"""The due dates of the operator's own plan."""

from datetime import date

from django.db.models import Max

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ..models import Inspection, OwnDate, Upload


def last_inspected_on(tank: Tank, kind: str) -> date | None:
    recorded = Inspection.objects.counted().filter(tank=tank, kind=kind)
    return recorded.aggregate(last=Max("inspected_on"))["last"]


def save_own_date(actor: User, own_date: OwnDate, upload: Upload | None = None) -> OwnDate:
    """Saves the date, as counted from the last inspection of its kind that is now on record.

    Saving the same date again changes nothing, so it cannot revive one that has ended.
    """
    site = own_date.tank.site
    require(actor, site, Role.ENGINEER)
    with locked(site):
        same = OwnDate.objects.filter(pk=own_date.pk, kind=own_date.kind, due_on=own_date.due_on)
        if not same.exists():
            own_date.counted_from = last_inspected_on(own_date.tank, own_date.kind)
            own_date.upload = upload
        return save_record(actor, own_date)


def set_own_date(
    actor: User, tank: Tank, kind: str, due_on: date, upload: Upload | None = None
) -> OwnDate:
    """Adds the tank's date of that kind, or moves the one that it has."""
    with locked(tank.site):
        own_date = tank.own_dates.filter(kind=kind).first() or OwnDate(tank=tank, kind=kind)
        own_date.due_on = due_on
        return save_own_date(actor, own_date, upload)


def remove_own_date(actor: User, own_date: OwnDate) -> None:
    require(actor, own_date.tank.site, Role.ENGINEER)
    remove_record(actor, own_date)
