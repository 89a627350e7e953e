"""Records a lining, a double bottom and the like, together with what they change on the tank."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record, snapshot
from apps.sites.models import Role, User

from .models import FLOOR_ZONES, Component, Tank, TankRepair
from .services import remove_component, replace_component


def _is_lined_since(tank: Tank, day: date) -> bool:
    return tank.lining_applied_on is not None and tank.lining_applied_on > day


def _lining_facts(repair: TankRepair, tank: Tank) -> dict[str, Any]:
    """A lining that a later one or a new floor has replaced is only history."""
    floors = tank.components.in_service().filter(kind="centre")
    if _is_lined_since(tank, repair.repaired_on):
        return {}
    if floors.filter(in_service_on__gt=repair.repaired_on).exists():
        return {}
    return {
        "lining": repair.lining,
        "lining_applied_on": repair.repaired_on,
        "lining_life_years": repair.lining_life_years,
        "lining_condition": "good",
    }


def _double_bottom_facts(repair: TankRepair, tank: Tank) -> dict[str, Any]:
    """The old floor shields the new one from the anodes, and takes its lining with it."""
    facts: dict[str, Any] = {
        "release_barrier": True,
        "barrier_to_api650": repair.to_api650,
        "cathodic_protection": "none",
    }
    # A lining of the same day is on the new floor.
    if tank.lining_applied_on is None or tank.lining_applied_on < repair.repaired_on:
        facts |= {"lining": "none", "lining_applied_on": None, "lining_life_years": None}
    return facts


def _lay_floor(actor: User, repair: TankRepair) -> list[int]:
    laid = []
    for old in repair.tank.components.in_service().filter(kind__in=FLOOR_ZONES):
        new = Component(in_service_on=repair.repaired_on, nominal_mm=repair.thickness_mm)
        try:
            laid.append(replace_component(actor, old, new).pk)
        except ValidationError as error:
            raise ValidationError({"repaired_on": error.messages}) from error
    return laid


def record_tank_repair(actor: User, repair: TankRepair) -> TankRepair:
    """It is never edited: a wrong one is removed, and recorded again."""
    require(actor, repair.tank.site, Role.ENGINEER)
    with locked(repair.tank.site):
        tank = repair.tank = Tank.objects.get(pk=repair.tank_id)
        repair.full_clean()
        facts: dict[str, Any] = {}
        if repair.kind == TankRepair.Kind.LINING:
            facts = _lining_facts(repair, tank)
        elif repair.kind == TankRepair.Kind.DOUBLE_BOTTOM:
            facts = _double_bottom_facts(repair, tank)
            repair.effects = {"components": _lay_floor(actor, repair)}
        if facts:
            before = snapshot(tank)
            for name, value in facts.items():
                setattr(tank, name, value)
            after = snapshot(save_record(actor, tank))
            changed = {name: [before[name], after[name]] for name in facts}
            repair.effects = {**repair.effects, "facts": changed}
        return save_record(actor, repair)


def remove_tank_repair(actor: User, repair: TankRepair) -> None:
    """Takes back what it changed on the tank, except for facts that were edited since."""
    require(actor, repair.tank.site, Role.ENGINEER)
    with locked(repair.tank.site):
        tank = Tank.objects.get(pk=repair.tank_id)
        later = tank.tank_repairs.filter(pk__gt=repair.pk)
        if repair.effects and (rests := next((one for one in later if one.effects), None)):
            raise ValidationError(_("Remove the later repair first: %s.") % rests)
        for component in tank.components.filter(pk__in=repair.effects.get("components", ())):
            remove_component(actor, component)
        now = snapshot(tank)
        for name, (before, after) in repair.effects.get("facts", {}).items():
            if now[name] == after:
                setattr(tank, name, before)
        save_record(actor, tank)
        remove_record(actor, repair)
