from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key
from apps.tanks.models import Component, ComponentKind, Repair

from ... import readers
from ...models import Inspection, ThicknessReading
from ...readers import Flag
from ...readers.floor.nominal import SAME_NOMINAL_MM
from ..bulk import ReadingsDigest, insert_batch, stored_columns
from ..checks import write_imported
from ..drafts import readings_imported
from ..floor_flags import LEAST_GROWTH_MM
from ..withdrawal.contributions import Contributions
from .checks import and_checks, checked_readings
from .plan import Plan

Part = tuple[str, int]
MOST_OF_NOMINAL = 1.5


def _part(row: readers.ThicknessReading) -> Part:
    return (ComponentKind.COURSE, row.course) if row.course else (ComponentKind.ROOF, 0)


class ThicknessPlan(Plan):
    """A course or a roof that the tank lacks is added, with the thickness that the file states."""

    def check(self) -> None:
        in_service = self.tank.components.in_service(self.day)
        self.parts: dict[Part, Component] = {(c.kind, c.number): c for c in in_service}
        self._before: dict[Part, dict[str, float]] = {}
        self._seen: set[tuple[object, ...]] = set()
        self.readings = []
        for row in self.read.rows:
            with self.checking(row.row, ThicknessReading):
                self.readings.append(self._reading(row, self._component(row)))
        self.checks = checked_readings(self, self.read.checks)

    def _component(self, row: readers.ThicknessReading) -> Component:
        kind, number = part = _part(row)
        component = self.parts.get(part)
        if component is None:
            component = Component(
                tank=self.tank, kind=kind, number=number, in_service_on=self.tank.built_on
            )
            if self.tank.components.filter(kind=kind, number=number).exists():
                raise ValidationError(_("%s was not in service on that day.") % component)
            self.parts[part] = component
            text = message(
                "import.component_added",
                "{part}: added to the tank. Complete it under Components.",
                part=component,
            )
            self.report.warn("component_added", text)
        if row.nominal_mm and component.nominal_mm is None:
            component.nominal_mm = row.nominal_mm
            component.clean_fields(exclude=["tank"])
            text = message(
                "import.nominal_recorded",
                "{part}: the nominal thickness is recorded as {nominal_mm:.2f mm}.",
                part=component,
                nominal_mm=row.nominal_mm,
            )
            self.report.warn("nominal_recorded", text)
        elif row.nominal_mm and abs(row.nominal_mm - (component.nominal_mm or 0)) > SAME_NOMINAL_MM:
            text = message(
                "import.nominal_differs",
                "{part}: the file's nominal thickness is not the recorded {nominal_mm:.2f mm}.",
                part=component,
                nominal_mm=component.nominal_mm,
            )
            self.report.warn("nominal_differs", text, row.row)
        return component

    def _reading(self, row: readers.ThicknessReading, component: Component) -> ThicknessReading:
        reading = ThicknessReading(
            location=row.location,
            thickness_mm=row.remaining_mm,
            thinned_area=row.thinned_area,
            above_course_bottom_m=row.height_m,
            source_row=row.row,
        )
        reading.clean_fields(exclude=["inspection", "component"])
        if component.nominal_mm and row.remaining_mm > MOST_OF_NOMINAL * component.nominal_mm:
            text = message(
                "import.far_above_nominal",
                "{read_mm:.2f mm} is far above the nominal {nominal_mm:.2f mm}.",
                read_mm=row.remaining_mm,
                nominal_mm=component.nominal_mm,
            )
            raise ValidationError(text)
        reading.component, reading.flags = component, self._flags(row, component)
        return reading

    def _flags(self, row: readers.ThicknessReading, component: Component) -> int:
        place, mm = plate_key(row.location), row.remaining_mm
        flags = Flag.HOLE if mm == 0 else Flag(0)
        if mm > (component.nominal_mm or mm) + 1e-6:
            flags |= Flag.ABOVE_NOMINAL
            if row.nominal_mm is None:  # otherwise the reader has said so
                text = message("import.above_nominal", "a reading is thicker than nominal.")
                self.report.warn("above_nominal", text, row.row)
        # A thinned area is read at many points under one name.
        spot = (_part(row), place, mm)
        if place and not row.thinned_area and spot in self._seen:
            flags |= Flag.DUPLICATE
            text = message("import.duplicate", "a reading repeats an earlier one at its spot.")
            self.report.warn("duplicate", text, row.row)
        self._seen.add(spot)
        if _part(row) not in self._before:
            self._before[_part(row)] = self._last_thicknesses(component)
        if place and mm > self._before[_part(row)].get(place, mm) + LEAST_GROWTH_MM:
            flags |= Flag.APPARENT_GROWTH
            text = message(
                "import.spot_grew", "a spot reads thicker than last time, with no repair recorded."
            )
            self.report.warn("apparent_growth", text, row.row)
        return flags.value

    def _last_thicknesses(self, component: Component) -> dict[str, float]:
        """The greatest thickness at each spot on the last day that it was read, unless repaired."""
        if not component.pk:
            return {}
        earlier = component.thickness_readings.published().filter(
            exclusion=None, inspection__inspected_on__lt=self.day
        )
        rows = earlier.values_list("inspection__inspected_on", "thickness_mm", "location")
        last = {plate_key(location): (day, mm) for day, mm, location in sorted(rows)}
        repairs = Repair.objects.filter(component=component, repaired_on__lte=self.day)
        repaired = {plate_key(r.plate): r.repaired_on for r in repairs.order_by("repaired_on")}
        return {
            place: mm
            for place, (day, mm) in last.items()
            if not any(repaired[key] >= day for key in (place, "") if key in repaired)
        }

    def write(self, draft: Inspection | None) -> str:
        assert draft is not None
        stated_mm: dict[Part, float | None] = {}
        for row in self.read.rows:
            stated_mm[_part(row)] = stated_mm.get(_part(row)) or row.nominal_mm
        brought = Contributions(self.actor, self.tank)
        for part, nominal_mm in stated_mm.items():
            brought.save_component(self.parts[part], nominal_mm=nominal_mm)
        brought.credit_to(draft)
        for reading in self.readings:
            reading.inspection, reading.component_id = draft, reading.component.pk
        names = stored_columns(ThicknessReading)
        columns = {name: [getattr(reading, name) for reading in self.readings] for name in names}
        insert_batch(ThicknessReading, columns)
        digest = ReadingsDigest()
        digest.add(ThicknessReading, columns)
        draft.readings_sha256, count = digest.hexdigest(), len(self.readings)
        draft.imported_readings = count
        write_imported(self.actor, draft, self.checks)
        return and_checks(readings_imported(count), self.checks)
