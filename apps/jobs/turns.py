"""Which queued job goes next.

Work that a person waits for goes before automatic work. In each of the two, sites take turns, and
a site's own jobs go oldest first.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from enum import IntEnum
from math import inf
from typing import NamedTuple

from django.db.models import Min, OuterRef, Subquery

from apps.sites.models import Site

from .models import Job, State

# After so many jobs that people waited for, one automatic job has its turn.
MOST_AWAITED_IN_A_ROW = 4


class Waiting(NamedTuple):
    id: int
    automatic: bool
    after_earlier: bool
    created_at: datetime


class Rank(IntEnum):
    AWAITED = 0
    # A job such as a pack, with the automatic work that it needs first.
    HELD_UP = 1
    AUTOMATIC = 2


class Turn(NamedTuple):
    job_id: int
    automatic: bool


def _ranked(jobs: Sequence[Waiting]) -> list[tuple[Rank, int]]:
    """One site's jobs in their order, as ranks and ids."""
    first_automatic = min((job.id for job in jobs if job.automatic), default=inf)
    held_up = {job.id for job in jobs if job.after_earlier and job.id > first_automatic}
    needed_until = max(held_up, default=0)

    def rank(job: Waiting) -> Rank:
        if job.automatic:
            return Rank.HELD_UP if job.id < needed_until else Rank.AUTOMATIC
        return Rank.HELD_UP if job.id in held_up else Rank.AWAITED

    return sorted((rank(job), job.id) for job in jobs)


def places(site_id: int) -> dict[int, int]:
    """Each queued job's place, from 1, among those of its site. It tells nothing of other sites."""
    rows = Job.objects.filter(site=site_id, state=State.QUEUED).values_list(*Waiting._fields)
    in_order = _ranked([Waiting(*row) for row in rows])
    return {job_id: place for place, (_rank, job_id) in enumerate(in_order, 1)}


def _oldest_of_each_sort() -> dict[int, list[Waiting]]:
    """By site, the only jobs that can be next, however many wait."""
    sorts = Job.objects.filter(state=State.QUEUED).values_list("site", "automatic", "after_earlier")
    by_site = defaultdict(list)
    rows = sorts.order_by().annotate(Min("id"), Min("created_at"))
    for site_id, automatic, after_earlier, job_id, created_at in rows:
        by_site[site_id].append(Waiting(job_id, automatic, after_earlier, created_at))
    return by_site


def _passed_over_enough(waiting_since: datetime) -> bool:
    started = Job.objects.filter(started_at__gte=waiting_since).order_by("-started_at")
    last = list(started.values_list("automatic", flat=True)[:MOST_AWAITED_IN_A_ROW])
    return len(last) == MOST_AWAITED_IN_A_ROW and not any(last)


def _take_turns(job_by_site: dict[int, int], *, automatic: bool) -> Turn:
    """The job of the site whose last turn at such work was longest ago."""
    if len(job_by_site) == 1:
        return Turn(next(iter(job_by_site.values())), automatic)
    # With `in`, SQLite too finds the latest through the index.
    started = Job.objects.filter(site=OuterRef("pk"), automatic__in=[automatic])
    latest = started.filter(started_at__isnull=False).order_by("-started_at").values("started_at")
    sites = Site.objects.filter(pk__in=job_by_site).annotate(last_turn=Subquery(latest[:1]))
    _, job_id = min(
        (last_turn.timestamp() if last_turn else -inf, job_by_site[site_id])
        for site_id, last_turn in sites.values_list("pk", "last_turn")
    )
    return Turn(job_id, automatic)


def next_turn() -> Turn | None:
    awaited: dict[int, int] = {}
    automatic: dict[int, Waiting] = {}
    for site_id, jobs in _oldest_of_each_sort().items():
        rank, job_id = _ranked(jobs)[0]
        if rank != Rank.AUTOMATIC:
            awaited[site_id] = job_id
        if oldest := min((job for job in jobs if job.automatic), default=None):
            automatic[site_id] = oldest
    if automatic:
        waiting_since = min(job.created_at for job in automatic.values())
        if not awaited or _passed_over_enough(waiting_since):
            return _take_turns({site: job.id for site, job in automatic.items()}, automatic=True)
    return _take_turns(awaited, automatic=False) if awaited else None
