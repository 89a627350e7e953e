"""Fits a survey's file to the floor's records: its zones, their thicknesses and their plates."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core.names import plate_key
from apps.sites.changes import save_record
from apps.sites.models import User
from apps.tanks.models import FLOOR_ZONES, Component, ComponentKind, Plate, Repair, Tank
from apps.tanks.models.component import MAX_PLATES

from ..models import Inspection
from ..readers import ZONES, ReadError, ReadOptions, read_floor_survey


def zones_on(tank: Tank, day: date) -> dict[str, Component]:
    return {
        zone.kind: zone for zone in tank.components.in_service(day).filter(kind__in=FLOOR_ZONES)
    }


def reader_arguments(zones: dict[str, Component], day: date) -> dict[str, Any]:
    """What the records tell the reader about the floor as it was on that day."""
    renewals = Repair.objects.filter(
        component__in=zones.values(),
        kind=Repair.Kind.NEW_PLATE,
        repaired_on__lt=day,
        thickness_mm__isnull=False,
    )
    ring = zones.get(ComponentKind.ANNULAR)
    ring_plates = ring.plates.values_list("key", flat=True) if ring else []
    return {
        "nominal_by_zone": {kind: z.nominal_mm for kind, z in zones.items() if z.nominal_mm},
        "zone_of_plate": dict.fromkeys(ring_plates, "annular"),
        "nominal_by_plate": {
            plate_key(repair.plate): repair.thickness_mm
            for repair in renewals.order_by("repaired_on")
        },
    }


class SurveyedFloor:
    """A draft's file, read against the floor that was in service on its day."""

    def __init__(self, draft: Inspection) -> None:
        assert draft.file is not None
        self.tank, self.day = draft.tank, draft.inspected_on
        self.zones = zones_on(self.tank, self.day)
        self._arguments = reader_arguments(self.zones, self.day)
        options = ReadOptions.model_validate(draft.read_options)
        try:
            self.survey = read_floor_survey(
                draft.file.read(), draft.file.name, options=options, **self._arguments
            )
        except ReadError as error:
            raise ValidationError(str(error)) from error
        self.kinds = [ZONES[index] for index in np.unique(self.survey.zone)]
        self._nominal_given_mm = options.nominal_mm or self.survey.nominal_mm
        for kind in self.kinds:
            self._check_zone(kind)

    def _nominal_mm(self, kind: str) -> float | None:
        stated_mm = self.survey.nominal_by_zone.get(kind) or self._nominal_given_mm
        return self.zones[kind].nominal_mm or stated_mm

    def _check_zone(self, kind: str) -> None:
        names = {"zone": ComponentKind(kind).label.lower(), "tank": self.tank, "day": self.day}
        if kind not in self.zones:
            message = _(
                "The file has readings of the %(zone)s, but %(tank)s had no such component in "
                "service on %(day)s. Add it under Components, then upload the file again."
            )
            raise ValidationError(message % names)
        if self._nominal_mm(kind) is None:
            message = _("Record the nominal thickness of the %(zone)s under Components first.")
            raise ValidationError(message % names)

    def plate_names(self) -> list[str]:
        """The file's plates, each spelt as the records already spell it."""
        plates = Plate.objects.filter(component__in=self.zones.values())
        known = dict(plates.values_list("key", "name"))
        return [known.get(plate_key(name), name) for name in self.survey.plate_names]

    def _plates_of(self, kind: str) -> np.ndarray:
        return np.unique(self.survey.plate_index[self.survey.zone == ZONES.index(kind)])

    def share_of_plates(self) -> float:
        """Of the plates that the floor is known to have; 0 if their number is not recorded."""
        zones = [self.zones[kind] for kind in self.kinds if kind != ComponentKind.CRITICAL_ZONE]
        if not zones or not all(zone.plate_count for zone in zones):
            return 0
        return len(self.survey.plate_names) / sum(zone.plate_count or 0 for zone in zones)

    def record_plates(self, actor: User | None) -> Iterator[tuple[str, str]]:
        """Adds the plates that are new, and yields warnings. The caller holds the site's lock."""
        self.zones = zones_on(self.tank, self.day)
        now = reader_arguments(self.zones, self.day)
        if any(now[name] != self._arguments[name] for name in now if name != "zone_of_plate"):
            raise ValidationError(_("The floor's records changed meanwhile. Upload it again."))
        names = self.plate_names()
        for kind in self.kinds:
            self._check_zone(kind)
            zone = self.zones[kind]
            if zone.nominal_mm is None:
                zone.nominal_mm = self._nominal_mm(kind)
                save_record(actor, zone)
            known = set(zone.plates.values_list("key", flat=True))
            new = [names[i] for i in self._plates_of(kind) if plate_key(names[i]) not in known]
            total = len(known) + len(new)
            if total > MAX_PLATES:
                raise ValidationError(_("A zone holds at most %d plates.") % MAX_PLATES)
            Plate.objects.bulk_create(Plate(component=zone, name=n, key=plate_key(n)) for n in new)
            if new and zone.plate_count and total > zone.plate_count:
                text = _(
                    "%(zone)s: the surveys now name %(total)d plates, but the floor has "
                    "%(count)d. New names: %(names)s."
                )
                values = {"total": total, "count": zone.plate_count, "names": ", ".join(new[:10])}
                yield "unknown_plates", text % {"zone": zone, **values}
