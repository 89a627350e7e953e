"""Sets the same values on many tanks, or on one part of each."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.sites.access import require
from apps.sites.log.batch import Batch, write_batches
from apps.sites.log.write import locked
from apps.sites.models import Record, Role, Site, User

from .course_heights import check_stack
from .defaults import is_unknown
from .edits import Edit, about, check_selection, named_fault, refuse, staged_edits, validate
from .models import Component, ComponentKind, Tank

# What tells one tank from another is never the same for many.
OWN_FIELDS = {"id", "site", "tag", "name", "equipment_number", "functional_location", "notes"}
WALL_FIELDS = ("nominal_mm", "minimum_mm", "estimated_rate_mm_per_year")
ZONE_FIELDS = (*WALL_FIELDS, "corrosion_allowance_mm", "plate_count")
FIELDS_OF_PART: dict[str, Sequence[str]] = {
    "tank": [
        column.name
        for column in Tank._meta.fields
        if column.editable and column.name not in OWN_FIELDS
    ],
    "centre": ZONE_FIELDS,
    "annular": ZONE_FIELDS,
    "critical_zone": ZONE_FIELDS,
    "course": (
        *("height_m", "material", "joint", "joint_efficiency", "yield_mpa", "tensile_mpa"),
        *(*WALL_FIELDS, "corrosion_allowance_mm"),
    ),
    "roof": WALL_FIELDS,
}


@dataclass(frozen=True)
class Setting:
    """`part` is "tank" or a kind of component. With no `course`, every course is meant."""

    part: str
    values: dict[str, Any]
    course: int | None = None
    only_unknown: bool = False
    product_changed_on: date | None = None


@dataclass(frozen=True)
class FieldChange:
    tank: Tank
    record: Record
    name: str
    old: Any
    new: Any


@dataclass
class Preview:
    """What a setting would do. `unchanged` have the value already, and `without` lack the part."""

    changes: list[FieldChange] = field(default_factory=list)
    unchanged: list[Tank] = field(default_factory=list)
    without: list[Tank] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)

    @property
    def tank_count(self) -> int:
        return len({edit.tank.pk for edit in self.edits})

    @property
    def sha256(self) -> str:
        """Equal for two previews that show the same changes."""
        rows = [(one.record.pk, one.name, str(one.old), str(one.new)) for one in self.changes]
        return hashlib.sha256(repr(rows).encode()).hexdigest()


def _parts(tanks: Sequence[Tank], kind: str) -> dict[int, list[Component]]:
    by_id = {tank.pk: tank for tank in tanks}
    parts = defaultdict(list)
    for part in Component.objects.in_service().filter(tank__in=tanks, kind=kind):
        part.tank = by_id[part.tank_id]
        parts[part.tank_id].append(part)
    return parts


def _differing(record: Record, setting: Setting) -> dict[str, Any]:
    given = setting.values
    if setting.only_unknown and not is_unknown(getattr(record, next(iter(given)))):
        return {}
    return {
        name: value
        for name, value in given.items()
        if getattr(record, name) != value
        and (is_unknown(getattr(record, name)) or not setting.only_unknown)
    }


def _faults(tank: Tank, edits: Sequence[Edit], parts: Sequence[Component]) -> list[str]:
    """Tried on copies, so that the records keep their old values."""
    for edit in edits:
        try:
            validate(Edit(tank, copy(edit.record), edit.values))
        except ValidationError as error:
            return [named_fault(edit, error)]
    new_m = {edit.record.pk: edit.values["height_m"] for edit in edits if "height_m" in edit.values}
    if new_m and parts:
        try:
            check_stack(tank, [new_m.get(part.pk, part.height_m) for part in parts])
        except ValidationError as error:
            return [about(tank, error.messages[0])]
    return []


def preview(site: Site, tanks: Sequence[Tank], setting: Setting) -> Preview:
    """Saves nothing. It refuses a setting that any tank cannot take, and names those tanks."""
    if not setting.values:
        raise ValidationError({"values": _("Give at least one field.")})
    if others := sorted(setting.values.keys() - FIELDS_OF_PART[setting.part]):
        raise ValidationError({others[0]: _("This cannot be set for many at once.")})
    if setting.course and setting.part != ComponentKind.COURSE:
        raise ValidationError({"course": _("Only shell courses have numbers.")})
    tanks = check_selection(site, tanks)
    parts = _parts(tanks, setting.part)
    shown = Preview()
    faults = []
    for tank in tanks:
        records: list[Record] = [tank]
        if setting.part != "tank":
            records = [part for part in parts[tank.pk] if setting.course in (None, part.number)]
        edits = [Edit(tank, one, values) for one in records if (values := _differing(one, setting))]
        if not records:
            shown.without.append(tank)
        elif not edits:
            shown.unchanged.append(tank)
        faults += _faults(tank, edits, parts[tank.pk])
        shown.edits += edits
    refuse(faults)
    shown.changes = [
        FieldChange(edit.tank, edit.record, name, getattr(edit.record, name), value)
        for edit in shown.edits
        for name, value in edit.values.items()
    ]
    return shown


def set_field(
    actor: User, site: Site, tanks: Sequence[Tank], setting: Setting, seen_sha256: str = ""
) -> Preview:
    """Changes all of them or none. With `seen_sha256`, only as that preview showed."""
    require(actor, site, Role.ENGINEER)

    def prepared() -> tuple[Preview, list[Batch]]:
        shown = preview(site, tanks, setting)
        if seen_sha256 and seen_sha256 != shown.sha256:
            raise Conflict(
                _("These are no longer the changes that you reviewed, so nothing was saved.")
            )
        return shown, staged_edits(actor, site, shown.edits, setting.product_changed_on)

    last_entry = site.changes.values_list("sequence", flat=True).first() or 0
    shown, batches = prepared()
    with locked(site):
        # Results change none of the records that are edited here, or that they are checked against.
        since = site.changes.filter(sequence__gt=last_entry).exclude(model__startswith="analysis.")
        if since.filter(Q(tank_id__in=[tank.pk for tank in tanks]) | Q(tank_id=None)).exists():
            shown, batches = prepared()
        write_batches(batches)
    return shown
