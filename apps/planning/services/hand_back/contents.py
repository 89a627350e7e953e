"""All that belongs to one outage, for its page and its final report."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Count, Max, Min, Q, QuerySet
from django.utils.translation import gettext as _

from apps.analysis.engine.assess.other_checks.terms import THICKNESS_KINDS
from apps.inspections.checklist_items import ITEMS, Item
from apps.inspections.models import (
    CheckReading,
    FloorReading,
    Inspection,
    InspectionKind,
    ThicknessReading,
)
from apps.inspections.models.checklists import Checklist, Verdict
from apps.inspections.models.findings import Finding
from apps.inspections.pictures import pictures_among
from apps.inspections.services.checklists import items_of
from apps.sites.models import Attachment
from apps.tanks.models import ComponentKind

from ...models import Outage, OutageTest
from .periods import Period, opening_of
from .work import Work, work_in


@dataclass(frozen=True)
class Measured:
    """One component as it was found, before repairs."""

    name: str
    nominal_mm: float | None
    readings: int
    least_mm: float | None


def _attached(rows: Iterable[Any], model: Any) -> dict[int, list[Attachment]]:
    ids = [row.pk for row in rows]
    found = Attachment.objects.filter(model=model._meta.label_lower, object_id__in=ids)
    by_owner = defaultdict(list)
    for attachment in found.select_related("file"):
        by_owner[attachment.object_id].append(attachment)
    return by_owner


class Contents:
    def __init__(self, outage: Outage, period: Period) -> None:
        self.outage, self.period, self.tank = outage, period, outage.tank
        self.opening = opening_of(outage)

    @cached_property
    def inspections(self) -> list[Inspection]:
        """Each file or entry, of any kind but a round. Each has its `attached` files."""
        rows = self.tank.inspections.published().filter(inspected_on__range=self.period.ends)
        rows = rows.exclude(kind=InspectionKind.ROUTINE).select_related("file")
        found: list[Any] = list(rows.order_by("inspected_on", "id"))
        attached = _attached(found, Inspection)
        for one in found:
            one.attached = attached[one.pk]
        return found

    @property
    def internal_parts(self) -> list[Inspection]:
        return [one for one in self.inspections if one.kind == InspectionKind.INTERNAL]

    @property
    def visual_part(self) -> Inspection | None:
        """The internal entry that holds the checklist, or that will."""
        parts = self.internal_parts
        checked = (one for one in parts if Checklist.objects.filter(inspection=one).exists())
        return next(checked, parts[0] if parts else None)

    @property
    def floor_readings(self) -> QuerySet[FloorReading]:
        return FloorReading.objects.filter(inspection__in=self.inspections, exclusion=None)

    @property
    def thickness_readings(self) -> QuerySet[ThicknessReading]:
        return ThicknessReading.objects.filter(inspection__in=self.inspections, exclusion=None)

    @cached_property
    def measured(self) -> list[Measured]:
        losses = self.floor_readings.order_by().values_list("component")
        spots = self.thickness_readings.order_by().values_list("component")
        parts = self.tank.components.in_bulk()
        counts: dict[int, int] = defaultdict(int)
        least_mm: dict[int, list[float]] = defaultdict(list)
        for pk, count, loss_mm in losses.annotate(Count("pk"), Max("loss_mm")):
            counts[pk] += count
            if loss_mm is not None and parts[pk].nominal_mm:
                least_mm[pk].append(parts[pk].nominal_mm - loss_mm)
        for pk, count, thickness_mm in spots.annotate(Count("pk"), Min("thickness_mm")):
            counts[pk] += count
            least_mm[pk].append(thickness_mm)
        kinds = ComponentKind.values
        components = [
            Measured(str(part), part.nominal_mm, counts[pk], min(least_mm[pk], default=None))
            for pk, part in sorted(parts.items(), key=lambda pair: kinds.index(pair[1].kind))
            if pk in counts
        ]
        return [*components, *self._measured_parts()]

    def _measured_parts(self) -> Iterator[Measured]:
        """Nozzles, pontoons and the like. Once one is repaired, no check shows what was found."""
        readings = CheckReading.objects.filter(
            inspection__in=self.inspections, kind__in=THICKNESS_KINDS, exclusion_reason=""
        )
        by_part = defaultdict(list)
        for one in readings.order_by("pk"):
            by_part[one.identity].append(one)
        for own in by_part.values():
            least = min(own, key=lambda one: (one.value_mm, one.nominal_mm is None))
            name = f"{least.get_kind_display()} {least.name or least.course or ''}".strip()
            yield Measured(name, least.nominal_mm, len(own), least.value_mm)

    @cached_property
    def checks(self) -> list[tuple[Item, Verdict]]:
        """The items of every checklist. A later answer replaces an earlier, but for a defect."""
        checklists = Checklist.objects.filter(inspection__in=self.inspections)
        answers: dict[str, Verdict] = {}
        for checklist in checklists.order_by("inspection__inspected_on", "id"):
            for item in items_of(checklist):
                answer = checklist.answers.get(item.key, {})
                verdict = Verdict(answer.get("verdict", Verdict.NOT_CHECKED))
                known = answers.get(item.key)
                if known is None or (known != Verdict.FAILED and verdict != Verdict.NOT_CHECKED):
                    answers[item.key] = verdict
        return [(ITEMS[key], verdict) for key, verdict in answers.items()]

    @property
    def checks_in_words(self) -> str:
        verdicts = [verdict for _item, verdict in self.checks]
        counts = (
            _("%(verdict)s: %(count)d") % {"verdict": each.label, "count": verdicts.count(each)}
            for each in Verdict
            if each in verdicts
        )
        return ". ".join(counts)

    @cached_property
    def findings(self) -> list[Finding]:
        """Those that were open at some time in the outage, with `attached` and `pictures`."""
        rows = self.tank.findings.filter(
            Q(closed_on=None) | Q(closed_on__gte=self.period.first_day),
            found_on__lte=self.period.last_day,
        )
        found: list[Any] = list(rows.most_urgent_first())
        attached = _attached(found, Finding)
        pictures = set(pictures_among(one for files in attached.values() for one in files))
        for one in found:
            one.attached = attached[one.pk]
            one.pictures = [file for file in one.attached if file in pictures]
        return found

    @cached_property
    def work(self) -> list[Work]:
        return work_in(self.tank, self.period)

    @cached_property
    def tests(self) -> list[OutageTest]:
        """Each has its `attached` files."""
        found: list[Any] = list(self.opening.tests.all()) if self.opening else []
        attached = _attached(found, OutageTest)
        for one in found:
            one.attached = attached[one.pk]
        return found
