"""Which inspections have closed a due item, judged so that no mere edit can close one."""

import json
from datetime import date

from apps.inspections.models import Inspection, InspectionKind, ThicknessReading
from apps.sites.models import Change
from apps.tanks.models import ComponentKind, Tank

INSPECTION = Inspection._meta.label_lower
READING = ThicknessReading._meta.label_lower


class Cycles:
    """A tank's inspections, as the change log knows them."""

    def __init__(self, tank: Tank, since_sequence: int) -> None:
        standing = tank.inspections.counted().exclude(kind=InspectionKind.ROUTINE)
        self._standing = list(standing.values_list("pk", "kind", "inspected_on"))
        on_shell = standing.filter(thickness_readings__component__kind=ComponentKind.COURSE)
        self._measured_shell = set(on_shell.order_by().values_list("pk", flat=True).distinct())

        self._earliest_day: dict[int, date] = {}
        self._kinds: dict[int, set[str]] = {}
        self._newly_recorded: set[int] = set()
        self._newly_measured: set[int] = set()
        entries = Change.objects.filter(tank_id=tank.pk)
        for entry in entries.filter(model=INSPECTION, object_id__in=standing.values("pk")):
            pk, values = entry.object_id, json.loads(entry.after)
            day = date.fromisoformat(values["inspected_on"])
            self._earliest_day[pk] = min(day, self._earliest_day.get(pk, day))
            self._kinds.setdefault(pk, set()).add(values["kind"])
            # Undoing a withdrawal records the inspection anew.
            was_published = entry.before and json.loads(entry.before)["state"] == "published"
            if not was_published and entry.sequence > since_sequence:
                self._newly_recorded.add(pk)
        typed = entries.filter(model=READING, action=Change.Action.ADD, sequence__gt=since_sequence)
        for text in typed.values_list("after", flat=True):
            self._newly_measured.add(json.loads(text)["inspection_id"])

    def _days(self, kind: str, counted_from: date) -> dict[int, date]:
        """Each inspection that serves as one of this kind, at the earliest day it ever bore."""
        thickness = kind == InspectionKind.EXTERNAL_THICKNESS
        return {
            pk: self._earliest_day[pk]
            for pk, own_kind, day in self._standing
            if day <= counted_from
            and self._kinds.get(pk) == {own_kind}
            and (own_kind == kind or (thickness and pk in self._measured_shell))
        }

    def closed_before(self, kind: str, counted_from: date) -> date:
        """Every cycle that began before this day is closed. `counted_from` is the engine's."""
        return max(self._days(kind, counted_from).values(), default=date.min)

    def newly_closed_before(self, kind: str, counted_from: date) -> date:
        """The same, by what has been recorded since the dates were last settled."""
        new = self._newly_recorded
        if kind == InspectionKind.EXTERNAL_THICKNESS:
            new = new | self._newly_measured
        days = self._days(kind, counted_from)
        return max((day for pk, day in days.items() if pk in new), default=date.min)
