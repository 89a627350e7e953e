"""When each tank's recurring checks fall due. They follow the last check, and are not stored."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache, cached_property
from operator import attrgetter
from typing import Any

from django.db.models import Max, QuerySet
from django.utils import timezone

from apps.sites.models import Change, Site
from apps.tanks.models import Status, Tank

from ...models import SiteChecklist, Visit
from ...models.site_checklists import ChecklistKind

# What a due check is chosen, sorted and shown by. Whole tanks would slow a large site's pages.
GROUP_COLUMNS = ("roof_type", "cathodic_protection", "steam_coil")
TANK_COLUMNS = ("id", "site_id", "tag", "tag_key", "status", *GROUP_COLUMNS)


@dataclass
class DueCheck:
    checklist: SiteChecklist
    # The tank, or a row with its `TANK_COLUMNS`.
    columns: Any
    last_done_on: date | None
    due_on: date

    @cached_property
    def tank(self) -> Tank:
        """Made when it is asked for, since a page shows few of many."""
        names = [one.attname for one in Tank._meta.concrete_fields if one.attname in TANK_COLUMNS]
        values = [getattr(self.columns, name) for name in names]
        tank = Tank.from_db(self.checklist._state.db, names, values)
        tank.site = self.checklist.site
        return tank

    @property
    def in_service(self) -> bool:
        return self.columns.status == Status.IN_SERVICE

    def is_late_on(self, day: date) -> bool:
        return self.due_on < day and self.in_service

    @property
    def overdue(self) -> bool:
        return self.is_late_on(timezone.localdate())


def end_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.max))


def new_after(checklist: SiteChecklist) -> date:
    """A tank entered after this day does not inherit the backlog of the check."""
    assert checklist.first_due_on
    return max(checklist.first_due_on, checklist.added_on)


def dates_of(
    checklist: SiteChecklist,
    tanks: Iterable[Any],
    entered: Mapping[int, date],
    last_done: Mapping[tuple[int, int], date],
) -> Iterator[DueCheck]:
    """For tanks of its site. `last_done` is by the ids of checklist and tank."""
    assert checklist.first_due_on
    old_until, after = new_after(checklist), cache(checklist.one_interval_after)
    pk = checklist.pk
    for tank in filter(checklist.covers, tanks):
        due_on = checklist.first_due_on
        if last_on := last_done.get((pk, tank.id)):
            due_on = after(last_on)
        elif entered.get(tank.id, date.min) > old_until:
            due_on = after(entered[tank.id])
        yield DueCheck(checklist, tank, last_on, due_on)


def entry_days(entries: QuerySet[Change]) -> dict[int, date]:
    """By tank, the day on which it was entered."""
    added = entries.filter(model=Tank._meta.label_lower, action=Change.Action.ADD).order_by()
    return {pk: timezone.localdate(at) for pk, at in added.values_list("object_id", "recorded_at")}


def recurring_checks(sites: Iterable[Site]) -> QuerySet[SiteChecklist]:
    """Those in use that have something to check."""
    rows = SiteChecklist.objects.filter(site__in=sites, kind=ChecklistKind.RECURRING, in_use=True)
    return rows.filter(items__isnull=False).distinct()


def _dues_by_checklist(
    sites: Iterable[Site], tanks: QuerySet[Tank], columns: Iterable[str], tank: Tank | None = None
) -> Iterator[tuple[SiteChecklist, Iterator[DueCheck]]]:
    """In at most four queries. A check counts only if it was complete."""
    checklists = list(recurring_checks(sites).select_related("site"))
    if not checklists:
        return
    site_ids = {checklist.site_id for checklist in checklists}
    done = Visit.objects.filter(round__checklist__in=checklists, round__withdrawal_reason="")
    tanks = tanks.filter(site__in=site_ids)
    since = end_of(min(map(new_after, checklists)))
    entries = Change.objects.filter(site__in=site_ids, recorded_at__gt=since)
    if tank:
        done, tanks = done.filter(tank=tank), tanks.filter(pk=tank.pk)
        entries = entries.filter(tank_id=tank.pk)
    pairs = done.filter(complete=True).order_by().values_list("round__checklist", "tank")
    last_done = {(check, pk): day for check, pk, day in pairs.annotate(Max("round__walked_on"))}
    entered, of_site = entry_days(entries), defaultdict(list)
    for row in tanks.values_list(*columns, named=True):
        of_site[row.site_id].append(row)
    for checklist in checklists:
        yield checklist, dates_of(checklist, of_site[checklist.site_id], entered, last_done)


def due_checks(sites: Iterable[Site], tank: Tank | None = None) -> list[DueCheck]:
    """The earliest first."""
    tanks = Tank.objects.exclude(status=Status.RETIRED)
    dues = [due for _, own in _dues_by_checklist(sites, tanks, TANK_COLUMNS, tank) for due in own]
    return sorted(dues, key=attrgetter("due_on"))


def due_days(site: Site) -> dict[SiteChecklist, Counter[date]]:
    """For each check, how many of its tanks in service are due on each day."""
    tanks = Tank.objects.filter(status=Status.IN_SERVICE).order_by()
    dues = _dues_by_checklist([site], tanks, ("id", "site_id", *GROUP_COLUMNS))
    return {checklist: Counter(due.due_on for due in own) for checklist, own in dues}
