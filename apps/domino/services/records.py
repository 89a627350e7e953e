"""Writes sources, tanks' positions and the site's assumptions."""

from typing import Any, TypeVar

from django.db.models import F

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record, snapshot
from apps.sites.models import Role, Site, User
from apps.tanks.models import Tank

from ..models import DominoSettings, DominoState, Source, TankExposure

Own = TypeVar("Own", bound=Source | TankExposure | DominoSettings)
NOT_INPUTS = ("notes", "revision")


def settings_of(site: Site) -> DominoSettings:
    """The defaults, unsaved, until the site changes them."""
    return DominoSettings.objects.filter(site=site).first() or DominoSettings(site=site)


def exposure_of(tank: Tank) -> TankExposure:
    return TankExposure.objects.filter(tank=tank).first() or TankExposure(tank=tank)


def _inputs(record: Own) -> dict[str, Any]:
    return {name: value for name, value in snapshot(record).items() if name not in NOT_INPUTS}


def _mark_stale(record: Own) -> None:
    states = DominoState.objects.filter(tank__site=record.owning_site)
    if record.owning_tank_id:
        states = states.filter(tank=record.owning_tank_id)
    states.update(changes=F("changes") + 1)


def save(actor: User, record: Own) -> Own:
    require(actor, record.owning_site, Role.ENGINEER)
    with locked(record.owning_site):
        before = type(record)._base_manager.filter(pk=record.pk).first()
        save_record(actor, record)
        if before is None or _inputs(before) != _inputs(record):
            for version in filter(None, (before, record)):
                _mark_stale(version)
    return record


def remove(actor: User, record: Source | TankExposure) -> None:
    require(actor, record.owning_site, Role.ENGINEER)
    with locked(record.owning_site):
        _mark_stale(record)
        remove_record(actor, record)
