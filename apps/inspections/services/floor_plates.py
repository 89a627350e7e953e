"""Fits a survey's file to the floor's records: its zones, their thicknesses and their plates."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key
from apps.sites.access import has_role
from apps.sites.models import Role, User
from apps.tanks.models import FLOOR_ZONES, Component, ComponentKind, Plate, Repair, Tank
from apps.tanks.models.component import MAX_PLATES

from ..models import Inspection
from ..readers import ZONES, FloorSurvey, Notice, Question, ReadError
from ..readers.floor.nominal import SAME_NOMINAL_MM
from .withdrawal.contributions import Contributions

COUNT_FIELDS = {"centre": "centre_plate_count", "annular": "annular_plate_count"}


def too_few_plates(named: int) -> str:
    return _("The number of plates cannot be less than the %d that the file names.") % named


def zones_on(tank: Tank, day: date) -> dict[str, Component]:
    return {
        zone.kind: zone for zone in tank.components.in_service(day).filter(kind__in=FLOOR_ZONES)
    }


def plate_keys(zone: Component | None) -> set[str]:
    return set(zone.plates.values_list("key", flat=True)) if zone and zone.pk else set()


def reader_arguments(zones: dict[str, Component], day: date) -> dict[str, Any]:
    """What the records tell the reader about the floor as it was on that day."""
    renewals = Repair.objects.filter(
        component__in=zones.values(),
        kind=Repair.Kind.NEW_PLATE,
        repaired_on__lt=day,
        thickness_mm__isnull=False,
    )
    in_ring = plate_keys(zones.get("annular")) - plate_keys(zones.get("centre"))
    return {
        "nominal_by_zone": {kind: zone.nominal_mm for kind, zone in zones.items()},
        "zone_of_plate": dict.fromkeys(sorted(in_ring), "annular"),
        "nominal_by_plate": {
            plate_key(repair.plate): repair.thickness_mm
            for repair in renewals.order_by("repaired_on")
        },
    }


def new_zone(tank: Tank, zones: dict[str, Component], kind: str) -> Component:
    """An unsaved ring or critical zone, as old as the plates that it lies beside or in."""
    beside = zones.get("annular") or zones.get("centre")
    if beside is None or tank.components.filter(kind=kind).exists():
        cause = _(
            "The file has rows of the %(zone)s, but %(tank)s had none in service on that day. "
            "Check the date, and the dates under Components."
        )
        raise ReadError(cause % {"zone": ComponentKind(kind).label.lower(), "tank": tank})
    dates = {"in_service_on": beside.in_service_on, "replaced_on": beside.replaced_on}
    return Component(tank=tank, kind=kind, **dates)


def add_plates(zone: Component, names: Iterable[str]) -> None:
    known = plate_keys(zone)
    new = {key: name for name in names if (key := plate_key(name)) not in known}
    if len(known) + len(new) > MAX_PLATES:
        raise ValidationError(_("A zone holds at most %d plates.") % MAX_PLATES)
    Plate.objects.bulk_create(Plate(component=zone, name=n, key=key) for key, n in new.items())


class SurveyedFloor:
    """A survey beside the floor that was in service on its day. Raises ReadError on a misfit."""

    def __init__(self, actor: User | None, tank: Tank, day: date, survey: FloorSurvey) -> None:
        self.actor, self.tank, self.day, self.survey = actor, tank, day, survey
        self.zones = zones_on(tank, day)
        self.notices: list[Notice] = []
        known = dict(
            Plate.objects.filter(component__in=self.zones.values()).values_list("key", "name")
        )
        # Each as the records already spell it.
        self.names = [known.get(plate_key(name), name) for name in survey.plate_names]
        # The ring comes before the critical zone, which lies in it.
        self.kinds = [ZONES[code] for code in (0, 2, 1) if (survey.zone == code).any()]
        for kind in self.kinds:
            if kind not in self.zones:
                self.zones[kind] = new_zone(tank, self.zones, kind)
            self._settle_nominal(self.zones[kind])

    def _settle_nominal(self, zone: Component) -> None:
        """A stored loss only means a thickness together with its zone's nominal thickness."""
        if zone.kind not in self.survey.nominals_used:
            cause = message(
                "import.nominal_unknown",
                "The floor's nominal thickness is not known. Give it, or record it first.",
            )
            raise Question(cause, "nominal_mm")
        least, most = self.survey.nominals_used[zone.kind]
        recorded_mm = zone.nominal_mm
        if recorded_mm and max(most - recorded_mm, recorded_mm - least) <= SAME_NOMINAL_MM:
            return
        if most - least > SAME_NOMINAL_MM:
            cause = message(
                "import.several_nominals",
                "{zone}: the file gives nominal thicknesses from {least_mm:.2f mm} to "
                "{most_mm:.2f mm}. Mark the ring's rows in a column of zones, or record new "
                "plates under Repairs.",
                zone=zone,
                least_mm=least,
                most_mm=most,
            )
            raise ReadError(cause)
        if recorded_mm:
            self._check_correction(zone)
            text = message(
                "import.nominal_corrected",
                "{zone}: the nominal {recorded_mm:.2f mm} is corrected to {nominal_mm:.2f mm}.",
                zone=zone,
                recorded_mm=recorded_mm,
                nominal_mm=least,
            )
        elif zone.pk:
            text = message(
                "import.nominal_recorded",
                "{part}: the nominal thickness is recorded as {nominal_mm:.2f mm}.",
                part=zone,
                nominal_mm=least,
            )
        else:
            text = message(
                "import.zone_added",
                "{zone}: added to the tank, with a nominal thickness of {nominal_mm:.2f mm}.",
                zone=zone,
                nominal_mm=least,
            )
        zone.nominal_mm = least
        self.notices.append(Notice("zone_recorded", text))

    def _check_correction(self, zone: Component) -> None:
        if zone.floor_readings.published().exists():
            cause = message(
                "import.nominal_in_use",
                "{zone}: earlier surveys rest on the recorded nominal thickness. "
                "To use the file's, withdraw them first.",
                zone=zone,
            )
            raise ReadError(cause)
        if not (self.actor and has_role(self.actor, self.tank.site, Role.ENGINEER)):
            cause = message(
                "import.nominal_needs_engineer",
                "{zone}: only an engineer may correct the nominal thickness.",
                zone=zone,
            )
            raise ReadError(cause)

    def plates_of(self, kind: str) -> list[int]:
        in_zone = self.survey.plate_index[self.survey.zone == ZONES.index(kind)]
        return np.flatnonzero(np.bincount(in_zone)).tolist()

    def share_of_plates(self) -> float:
        """Of the plates that the floor is known to have; 0 if their number is not recorded."""
        zones = [self.zones[kind] for kind in self.kinds if kind != ComponentKind.CRITICAL_ZONE]
        if not zones or not all(zone.plate_count for zone in zones):
            return 0
        return len(self.names) / sum(zone.plate_count or 0 for zone in zones)

    def uncounted(self) -> dict[str, int]:
        """The zones whose number of plates is not recorded, with how many the file names."""
        return {
            kind: len(self.plates_of(kind))
            for kind in self.kinds
            if kind in COUNT_FIELDS and not self.zones[kind].plate_count
        }

    def _told_count(self, kind: str, survey: Inspection) -> int | None:
        """It only fills a gap: the record of the component is where a count is corrected."""
        named = self.uncounted().get(kind)
        count = getattr(survey, COUNT_FIELDS[kind]) if named else None
        if named and count and count < named:
            raise ValidationError(too_few_plates(named))
        return count

    def record(self, survey: Inspection | None = None) -> None:
        """Saves the zones and plates that are new, as that inspection's. Needs the site's lock."""
        brought = Contributions(self.actor, self.tank)
        for kind in self.kinds:
            zone = self.zones[kind]
            told = self._told_count(kind, survey) if survey else None
            zone.plate_count = zone.plate_count or told
            brought.save_component(zone, nominal_mm=zone.nominal_mm, plate_count=told)
            add_plates(zone, (self.names[plate] for plate in self.plates_of(kind)))
        if survey:
            brought.credit_to(survey, overrides=True)
