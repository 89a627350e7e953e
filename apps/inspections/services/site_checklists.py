"""Keeps a site's own checklists, and copies them to another site."""

from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, Site, User

from ..models import ChecklistItem, SiteChecklist
from ..models.findings import Severity
from ..models.site_checklists import TankGroup

MOST_CHECKLISTS = 50
MOST_ITEMS = 40
COPIED = ("interval", "interval_unit", "applies_to", "left_out")
COPIED_OF_ITEM = ("expected", "severity", "unit", "low", "high")


class Starter(NamedTuple):
    """A usual check, to be edited. It has no interval and no limits: those are the site's."""

    name: Any
    applies_to: str
    severity: str
    # Each is a place, what is expected there, and a unit if it is measured.
    items: tuple[tuple[Any, Any, str], ...]


# fmt: off
STARTERS = {
    "vents": Starter(_("Vents"), TankGroup.FIXED_ROOF, Severity.HIGH, (
        (_("Pressure and vacuum valves"), _("Lift freely, and seat again"), ""),
        (_("Screens and flame arresters"), _("Clean and intact"), ""),
        (_("Emergency vent"), _("Free to open"), ""),
    )),
    "overfill": Starter(_("Overfill trips"), TankGroup.ALL, Severity.HIGH, (
        (_("High-level alarm"), _("Sounds at its set level"), ""),
        (_("High-high-level trip"), _("Stops the inflow at its set level"), ""),
    )),
    "cathodic": Starter(_("Cathodic protection"), TankGroup.PROTECTED, Severity.MEDIUM, (
        (_("Tank-to-soil potential"), "", "mV"),
        (_("Cables and test posts"), _("Intact, with tight connections"), ""),
    )),
}
# fmt: on


def save_site_checklist(
    actor: User, checklist: SiteChecklist, starter: Starter | None = None
) -> SiteChecklist:
    site = checklist.site
    require(actor, site, Role.ENGINEER)
    with locked(site):
        if not checklist.pk and site.checklists.count() >= MOST_CHECKLISTS:
            text = _("A site has at most %(most)d checklists.")
            raise ValidationError(text % {"most": MOST_CHECKLISTS})
        checklist.full_clean()
        if checklist.is_recurring and checklist.first_due_on is None:
            checklist.first_due_on = checklist.one_interval_after(timezone.localdate())
        save_record(actor, checklist)
        if starter:
            for place, expected, unit in starter.items:
                words = {"place": str(place), "expected": str(expected), "unit": unit}
                save_record(
                    actor, ChecklistItem(checklist=checklist, severity=starter.severity, **words)
                )
    return checklist


def save_item(actor: User, item: ChecklistItem) -> ChecklistItem:
    require(actor, item.owning_site, Role.ENGINEER)
    with locked(item.owning_site):
        if not item.pk and item.checklist.items.count() >= MOST_ITEMS:
            raise ValidationError(
                _("A checklist has at most %(most)d items.") % {"most": MOST_ITEMS}
            )
        return save_record(actor, item)


def remove_item(actor: User, item: ChecklistItem) -> None:
    require(actor, item.owning_site, Role.ENGINEER)
    remove_record(actor, item)


def _copy_items(user: User, original: SiteChecklist, copy: SiteChecklist) -> None:
    there = {item.place.casefold(): item for item in copy.items.all()}
    for item in original.items.all():
        twin = there.get(item.place.casefold()) or ChecklistItem(checklist=copy, place=item.place)
        for name in COPIED_OF_ITEM:
            setattr(twin, name, getattr(item, name))
        save_item(user, twin)


def copy_checklists(user: User, source: Site, target: Site) -> list[SiteChecklist]:
    """Copies those in use, and returns the copies. A second copy changes nothing.

    A checklist or item of the same name takes the source's settings. The target keeps its other
    items, its first due dates and its choice of tanks. A new copy of a checklist for chosen tanks
    is not in use, until someone chooses the target's.
    """
    require(user, source, Role.AUDITOR)
    require(user, target, Role.ENGINEER)
    if source.pk == target.pk:
        raise ValidationError(_("Choose another site to copy from."))
    copies = []
    with locked(target):
        there = {each.name.casefold(): each for each in target.checklists.all()}
        for original in source.checklists.filter(in_use=True).prefetch_related("items"):
            copy = there.get(original.name.casefold())
            if copy is None:
                copy = SiteChecklist(site=target, name=original.name, kind=original.kind)
                copy.in_use = not original.only_tanks
            if copy.kind != original.kind:
                text = _("%(name)s is a recurring check at only one of the sites. Rename one.")
                raise ValidationError(text % {"name": original.name})
            for name in COPIED:
                setattr(copy, name, getattr(original, name))
            copies.append(save_site_checklist(user, copy))
            _copy_items(user, original, copy)
    return copies
