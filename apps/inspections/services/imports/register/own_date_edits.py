"""What one row of a register changes on the operator's own due dates."""

from datetime import date, timedelta
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.languages.formats import localize
from apps.sites.log.batch import Batch

from ....models import InspectionKind, OwnDate
from ....readers.register.rows import same_day
from ...staging import last_counted_on
from .changes import Change, plain_day

if TYPE_CHECKING:
    from .entry import Entry

# An inspection this long before its due date is an old one, not the one that was planned.
NOT_THE_PLANNED_ONE = timedelta(days=366)


class OwnDateEdits:
    def __init__(self, entry: "Entry", recorded: list[OwnDate]) -> None:
        self.entry = entry
        self._recorded = {own.kind: own for own in recorded}
        self._edits: dict[str, date | None] = {}
        for kind, day in entry.row.due_on.items():
            before = self._recorded[kind].due_on if kind in self._recorded else None
            is_same = same_day(day, before) if day and before else day == before
            if is_same or (day and self._is_done(kind, day)):
                continue
            if day and day < entry.tank.built_on:
                raise ValidationError(_("%s is before the tank was built.") % localize(day))
            self._edits[kind] = day and plain_day(day)
            label = _("Own due date: %s") % InspectionKind(kind).label
            entry.changes.append(Change(label, "due_on", before, self._edits[kind]))

    def _is_done(self, kind: str, day: date) -> bool:
        last = self.entry.last_inspected_on(kind)
        if last is None or last < day:
            return False
        label = _("Own due date: %s") % InspectionKind(kind).label
        if self.entry.add_remark(f"{label}: {day}"):
            text = message(
                "import.due_before_last",
                "a due date is not after the last inspection of its kind, so only notes keep it.",
            )
            self.entry.plan.report.warn("due_before_last", text, self.entry.row.row)
        return True

    def _still_stands(self, own: OwnDate) -> bool:
        """Whether the last inspection moved only because the record was corrected or completed."""
        entry = self.entry
        before = [one for one in entry.recorded_inspections if one.kind == own.kind]
        now = entry.last_inspected_on(own.kind)
        if not before:
            return now is not None and now < own.due_on - NOT_THE_PLANNED_ONE
        if before[0].inspected_on != own.counted_from:
            return False
        return any(
            before[0] in edit.replaced and now is not None and now <= edit.inspection.inspected_on
            for edit in entry.inspections
        ) or (now is not None and now < before[0].inspected_on)

    def stage(self, batch: Batch) -> None:
        """After the inspections, since a date is counted from the last of its kind."""
        tank = self.entry.tank
        standing = [
            own
            for kind, own in self._recorded.items()
            if kind not in self._edits and self._still_stands(own)
        ]
        for kind, day in self._edits.items():
            own = self._recorded.get(kind) or OwnDate(kind=kind)
            if day is None:
                batch.remove(own)
            else:
                own.tank, own.due_on, own.upload = tank, day, self.entry.plan.upload
                self._recount(batch, own)
        for own in standing:
            self._recount(batch, own)

    def _recount(self, batch: Batch, own: OwnDate) -> None:
        own.counted_from = last_counted_on(batch, self.entry.tank, own.kind)
        own.clean()
        batch.save(own)
