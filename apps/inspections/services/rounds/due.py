"""When each tank's recurring checks fall due. They follow the last check, and are not stored."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, QuerySet
from django.utils import timezone

from apps.sites.models import Change, Site
from apps.tanks.models import Status, Tank

from ...models import SiteChecklist, Visit
from ...models.site_checklists import ChecklistKind

# What a due check is chosen, sorted and shown by. Whole rows would slow a large site's overview.
TANK_COLUMNS = (
    "site",
    "tag",
    "tag_key",
    "status",
    "roof_type",
    "cathodic_protection",
    "steam_coil",
)


@dataclass(frozen=True)
class DueCheck:
    checklist: SiteChecklist
    tank: Tank
    last_done_on: date | None
    due_on: date

    def is_late_on(self, day: date) -> bool:
        return self.due_on < day and self.tank.status == Status.IN_SERVICE

    @property
    def overdue(self) -> bool:
        return self.is_late_on(timezone.localdate())


def dates_of(
    checklists: Iterable[SiteChecklist],
    tank: Tank,
    entered_on: date | None,
    last_done: Mapping[tuple[int, int], date],
) -> Iterator[DueCheck]:
    """`last_done` is by the ids of checklist and tank."""
    for checklist in checklists:
        if checklist.site_id != tank.site_id or not checklist.covers(tank):
            continue
        assert checklist.first_due_on
        due_on = checklist.first_due_on
        if last_on := last_done.get((checklist.pk, tank.pk)):
            due_on = checklist.one_interval_after(last_on)
        elif entered_on and entered_on > max(due_on, checklist.added_on):
            # A new tank does not inherit the backlog of a check that was there before it.
            due_on = checklist.one_interval_after(entered_on)
        yield DueCheck(checklist, tank, last_on, due_on)


def entry_days(entries: QuerySet[Change]) -> dict[int, date]:
    """By tank, the day on which it was entered."""
    added = entries.filter(model=Tank._meta.label_lower, action=Change.Action.ADD).order_by()
    return {pk: timezone.localdate(at) for pk, at in added.values_list("object_id", "recorded_at")}


def recurring_checks(sites: Iterable[Site]) -> QuerySet[SiteChecklist]:
    """Those in use that have something to check."""
    rows = SiteChecklist.objects.filter(site__in=sites, kind=ChecklistKind.RECURRING, in_use=True)
    return rows.filter(items__isnull=False).distinct()


def due_checks(sites: Iterable[Site], tank: Tank | None = None) -> list[DueCheck]:
    """The earliest first, in at most five queries. A check counts only if it was complete."""
    checklists = list(recurring_checks(sites))
    if not checklists:
        return []
    site_ids = {checklist.site_id for checklist in checklists}
    done = Visit.objects.filter(round__checklist__in=checklists, round__withdrawal_reason="")
    tanks = Tank.objects.filter(site__in=site_ids).exclude(status=Status.RETIRED)
    entries = Change.objects.filter(site__in=site_ids)
    if tank:
        done, tanks = done.filter(tank=tank), tanks.filter(pk=tank.pk)
        entries = entries.filter(tank_id=tank.pk)
    pairs = done.filter(complete=True).order_by().values_list("round__checklist", "tank")
    last_done = {(check, pk): day for check, pk, day in pairs.annotate(Max("round__walked_on"))}
    entered = entry_days(entries)
    dues = [
        due
        for each in tanks.only(*TANK_COLUMNS).prefetch_related("site")
        for due in dates_of(checklists, each, entered.get(each.pk), last_done)
    ]
    return sorted(dues, key=lambda due: (due.due_on, due.checklist.name))
