"""What is known of each plate of a floor at one survey."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone

from apps.core.names import plate_key
from apps.tanks.models import Component, Plate, Repair, Tank

from ..models import FloorReading, Inspection, InspectionKind
from ..models.uploads import PlateLayout
from ..services.floor_plates import zones_on

MOST_INDICATIONS = 500


@dataclass
class Found:
    """At one survey. A scanned plate with no loss had nothing reported."""

    scanned: bool = False
    loss_mm: float | None = None


@dataclass(eq=False)
class MapPlate:
    pk: int | None  # None for a plate that is counted, but that no file has named
    name: str
    zone: str
    nominal_mm: float | None
    now: Found = field(default_factory=Found)
    before: Found = field(default_factory=Found)
    repaired: bool = False
    outline: tuple[float, float, float, float] | None = None  # x, y, width and length in mm
    indications: list[tuple[float, float]] = field(default_factory=list)


@dataclass
class FloorState:
    tank: Tank
    day: date | None  # None for a layout with no survey yet
    since: date | None
    plates: list[MapPlate]
    more_indications: bool


def _floor_inspections(tank: Tank) -> QuerySet[Inspection]:
    has_readings = Exists(FloorReading.objects.filter(inspection=OuterRef("pk")))
    internal = tank.inspections.published().filter(kind=InspectionKind.INTERNAL)
    return internal.filter(Q(has_readings) | Q(unlisted_plates_clean=True))


def survey_days(tank: Tank) -> list[date]:
    """Oldest first."""
    return sorted(set(_floor_inspections(tank).values_list("inspected_on", flat=True)))


def _natural(plate: MapPlate) -> list[Any]:
    parts = re.split(r"([0-9]+)", plate_key(plate.name))
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]


class _Floor:
    """The plates of the zones in service. The critical zone's are those of the zone it lies in."""

    def __init__(self, zones: dict[str, Component]) -> None:
        self.zones = zones
        self.plates: list[MapPlate] = []
        self._by_place: dict[tuple[int, str], MapPlate] = {}
        named = defaultdict(list)
        for plate in Plate.objects.filter(component__in=zones.values()):
            named[plate.component_id].append(plate)
        hosts = [zones[kind] for kind in ("annular", "centre") if kind in zones]
        for zone in [*hosts, *filter(None, [zones.get("critical_zone")])]:
            for plate in named[zone.pk]:
                host, shown = zone, None
                if zone not in hosts:
                    places = (self._by_place.get((other.pk, plate.key)) for other in hosts)
                    host, shown = hosts[0], next(filter(None, places), None)
                if shown is None:
                    shown = MapPlate(plate.pk, plate.name, host.kind, host.nominal_mm)
                    self.plates.append(shown)
                self._by_place[zone.pk, plate.key] = shown
        self.plates.sort(key=_natural)
        for zone in hosts:
            unnamed = (zone.plate_count or 0) - sum(p.zone == zone.kind for p in self.plates)
            self.plates += [MapPlate(None, "", zone.kind, zone.nominal_mm) for _ in range(unnamed)]

    def at(self, component_id: int, name: str) -> MapPlate | None:
        return self._by_place.get((component_id, plate_key(name)))

    def read(self, inspections: list[Inspection], when: str) -> None:
        rows = self.counted(inspections).values_list("component", "plate")
        for component_id, name, loss_mm in rows.annotate(Max("loss_mm")):
            if plate := self.at(component_id, name):
                found = getattr(plate, when)
                found.scanned = True
                if loss_mm is not None:
                    found.loss_mm = max(found.loss_mm or 0.0, loss_mm)
        if any(inspection.unlisted_plates_clean for inspection in inspections):
            excluded = FloorReading.objects.filter(exclusion__inspection__in=inspections)
            doubtful = {self.at(*row) for row in excluded.values_list("component", "plate")}
            for plate in set(self.plates) - doubtful:
                getattr(plate, when).scanned = True

    def counted(self, inspections: list[Inspection]) -> QuerySet[FloorReading]:
        readings = FloorReading.objects.filter(inspection__in=inspections, exclusion=None)
        return readings.order_by()

    def place(self) -> None:
        layout = PlateLayout.objects.filter(floor=self.zones["centre"]).first()
        for row in layout.plates if layout else ():
            outline = (row["x_mm"], row["y_mm"], row["width_mm"], row["length_mm"])
            zone = self.zones.get(row["zone"])
            if zone and None not in outline and (plate := self.at(zone.pk, row["plate"])):
                plate.outline = outline

    def mark_repairs(self, day: date, start: date, until: date) -> None:
        repairs = Repair.objects.filter(component__in=self.zones.values(), repaired_on__lt=until)
        for repair in repairs.order_by("repaired_on"):
            plate = self.at(repair.component_id, repair.plate)
            if plate and repair.kind == Repair.Kind.NEW_PLATE and repair.repaired_on < day:
                plate.nominal_mm = repair.thickness_mm or plate.nominal_mm
            if repair.repaired_on < start:
                continue
            if plate:
                plate.repaired = True
            elif not repair.plate:
                for other in self.plates:
                    loss_mm = (other.before if start < day else other.now).loss_mm
                    in_zone = self.at(repair.component_id, other.name) is other
                    if in_zone and loss_mm is not None:
                        other.repaired |= loss_mm >= (repair.covers_from_mm or 0) - 1e-6


def floor_state(
    tank: Tank, day: date | None = None, since: date | None = None
) -> FloorState | None:
    """None for a floor that has neither a survey nor a layout.

    A plate counts as repaired if that was done after the survey; or, with `since`, between the two.
    """
    days = survey_days(tank)
    shown = max((d for d in days if d <= (day or date.max)), default=None)
    zones = zones_on(tank, shown or timezone.localdate())
    if "centre" not in zones:
        return None
    floor = _Floor(zones)
    floor.place()
    if shown is None:
        laid_out = any(plate.outline for plate in floor.plates)
        return FloorState(tank, None, None, floor.plates, False) if laid_out else None
    earlier = (
        d for d in days if since and zones["centre"].in_service_on <= d <= since and d < shown
    )
    since = max(earlier, default=None)
    inspections = list(_floor_inspections(tank).filter(inspected_on=shown))
    floor.read(inspections, "now")
    if since:
        floor.read(list(_floor_inspections(tank).filter(inspected_on=since)), "before")
        floor.mark_repairs(shown, since, shown)
        return FloorState(tank, shown, since, floor.plates, False)
    floor.mark_repairs(shown, shown, min((d for d in days if d > shown), default=date.max))
    placed = floor.counted(inspections).filter(
        loss_mm__gt=0, x_mm__isnull=False, y_mm__isnull=False
    )
    rows = placed.order_by("-loss_mm", "pk").values_list("component", "plate", "x_mm", "y_mm")
    deepest: list[Any] = list(rows[: MOST_INDICATIONS + 1])
    for component_id, name, x_mm, y_mm in deepest[:MOST_INDICATIONS]:
        if plate := floor.at(component_id, name):
            plate.indications.append((x_mm, y_mm))
    return FloorState(tank, shown, None, floor.plates, len(deepest) > MOST_INDICATIONS)
