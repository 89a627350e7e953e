from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key
from apps.sites.log.write import save_record

from ...models import Inspection
from ...models.uploads import PlateLayout
from ...readers.errors import listed
from ...readers.floor.nominal import SAME_NOMINAL_MM
from ..floor_plates import add_plates, new_zone, plate_keys, zones_on
from ..withdrawal.contributions import Contributions
from .plan import Plan

OUTLINE = ("plate", "x_mm", "y_mm", "width_mm", "length_mm")


def _one_nominal_mm(rows: Sequence[Any]) -> float | None:
    """The thickness of a zone's plates, if the file gives one and the same."""
    stated = [row.nominal_mm for row in rows if row.nominal_mm]
    return min(stated) if stated and max(stated) - min(stated) <= SAME_NOMINAL_MM else None


class LayoutPlan(Plan):
    """The layout of the floor in service. It fills in what the floor's record leaves empty."""

    def check(self) -> None:
        self.zones = zones_on(self.tank, self.day)
        in_ring = plate_keys(self.zones.get("annular"))
        self.rows = defaultdict(list)
        for row in self.read.rows:
            by_record = "annular" if plate_key(row.plate) in in_ring else "centre"
            self.rows[row.zone if row.zone in ("centre", "annular") else by_record].append(row)
        for kind in self.rows:
            self._check_zone(kind)
        if PlateLayout.objects.filter(floor=self.zones["centre"]).exists():
            self.report.warn("layout_replaced", _("This replaces the floor's present layout."))

    def _check_zone(self, kind: str) -> None:
        rows = self.rows[kind]
        if kind not in self.zones:
            self.zones[kind] = new_zone(self.tank, self.zones, kind)
            self.report.warn("component_added", _("%s: added to the tank.") % self.zones[kind])
        zone = self.zones[kind]
        values = {"zone": zone, "count": len(rows), "recorded": zone.plate_count}
        if zone.plate_count is None:
            zone.plate_count = len(rows)
            text = _("%(zone)s: the number of plates is recorded as %(count)d.")
            self.report.warn("plate_count", text % values)
        elif zone.plate_count != len(rows):
            text = _("%(zone)s: the layout has %(count)d plates; the record keeps %(recorded)d.")
            self.report.warn("plate_count", text % values)
        stated = [row.nominal_mm for row in rows if row.nominal_mm]
        if zone.nominal_mm is None and _one_nominal_mm(rows):
            zone.nominal_mm = _one_nominal_mm(rows)
            text = _("%(zone)s: the nominal thickness is recorded as %(mm).2f mm.")
            self.report.warn("nominal_recorded", text % {"zone": zone, "mm": zone.nominal_mm})
        elif any(abs(mm - (zone.nominal_mm or 0)) > SAME_NOMINAL_MM for mm in stated):
            text = _("%(zone)s: the file's thicknesses differ from the record, and are not used.")
            self.report.warn("nominal_differs", text % values)
        if zone.pk:
            keys = {plate_key(row.plate) for row in rows}
            if missing := [plate.name for plate in zone.plates.all() if plate.key not in keys]:
                text = message(
                    "import.layout_lacks_plates",
                    "{zone}: plates on record that the layout lacks: {names}.",
                    zone=zone,
                    names=listed(missing),
                )
                self.report.warn("plates_missing", text)

    def write(self, draft: Inspection | None) -> str:
        brought = Contributions(self.actor, self.tank)
        for kind, rows in self.rows.items():
            zone = self.zones[kind]
            brought.save_component(zone, plate_count=len(rows), nominal_mm=_one_nominal_mm(rows))
            add_plates(zone, (row.plate for row in rows))
        floor = self.zones["centre"]
        layout = PlateLayout.objects.filter(floor=floor).first() or PlateLayout(floor=floor)
        layout.plates = [
            {"zone": kind, **{name: getattr(row, name) for name in OUTLINE}}
            for kind, rows in self.rows.items()
            for row in rows
        ]
        save_record(self.actor, layout)
        zone_ids = {kind: self.zones[kind].pk for kind in self.rows}
        brought.note(layout, floor_id=floor.pk, zone_ids=zone_ids, plates=layout.plates)
        brought.credit_to(self.upload)
        return message(
            "import.layout_recorded",
            "Recorded the layout of {count:d} plates.",
            count=len(layout.plates),
        )
