"""Counts overdue checks in the database, by the rule of `due.py`, for overviews of many tanks."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db.models import (
    Case,
    Count,
    Exists,
    ExpressionWrapper,
    F,
    IntegerField,
    OuterRef,
    Q,
    When,
)

from apps.sites.models import Change, Site
from apps.tanks.models import Status, Tank

from ...models import SiteChecklist, Visit
from ...models.site_checklists import IS_IN_GROUP
from .due import GROUP_COLUMNS, end_of, new_after, recurring_checks


def _last_late_start(checklist: SiteChecklist, today: date) -> date:
    """The last day from which one interval has run out. Months differ, so it is sought."""
    days = range(date(1900, 1, 1).toordinal(), today.toordinal())
    after = checklist.one_interval_after
    count = bisect_left(days, today, key=lambda number: after(date.fromordinal(number)))
    return date.fromordinal(days[count - 1])


def _is_late(checklists: Sequence[SiteChecklist], today: date) -> Q:
    """Of a tank that is paired with a checklist, as `checklist`."""
    recent_after, new_since, covered, has_backlog = [], [], Q(), []
    for each in checklists:
        last_late = _last_late_start(each, today)
        recent_after.append(When(round__checklist=each.pk, then=last_late))
        new_since.append(When(checklist=each.pk, then=end_of(max(last_late, new_after(each)))))
        if each.only_tanks:
            covered &= ~Q(checklist=each.pk) | Q(pk__in=each.only_tanks)
        if each.first_due_on and each.first_due_on < today:
            has_backlog.append(each.pk)
    done = Visit.objects.filter(
        tank=OuterRef("pk"),
        round__checklist=OuterRef("checklist"),
        round__withdrawal_reason="",
        complete=True,
    )
    entry = Change.objects.filter(
        model=Tank._meta.label_lower, object_id=OuterRef("pk"), action=Change.Action.ADD
    )
    paired = ExpressionWrapper(OuterRef("checklist"), IntegerField())
    entered_lately = Exists(entry.alias(checklist=paired).filter(recorded_at__gt=Case(*new_since)))
    waits_for_first = Q(checklist__in=has_backlog) & ~entered_lately
    done_lately = Exists(done.filter(round__walked_on__gt=Case(*recent_after)))
    return covered & ~done_lately & (Exists(done) | waits_for_first)


def overdue_checks(sites: Iterable[Site], today: date) -> Counter[int]:
    """By the site's id, in at most two queries."""
    checklists = {each.pk: each for each in recurring_checks(sites)}
    counts: Counter[int] = Counter()
    if not checklists:
        return counts
    pairs: Any = Tank.objects.filter(status=Status.IN_SERVICE).order_by()
    pairs = pairs.annotate(checklist=F("site__checklists")).filter(checklist__in=checklists)
    late = pairs.filter(_is_late(list(checklists.values()), today))
    groups = late.values("checklist", *GROUP_COLUMNS).annotate(tanks=Count("pk"))
    for group in groups.values_list("checklist", "tanks", *GROUP_COLUMNS, named=True):
        checklist = checklists[group.checklist]
        if IS_IN_GROUP[checklist.applies_to](group):
            counts[checklist.site_id] += group.tanks
    return counts
