"""Builds a tank's prior from the readings of the site's similar tanks, on request."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from heapq import nsmallest
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone
from pydantic import ValidationError as SchemaError

from apps.inspections.models import FloorReading
from apps.jobs.models import Job
from apps.jobs.runner import JobFailed, Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, Site, User
from apps.tanks.models import Status, Tank

from ..engine.messages import message
from ..models.forecast import SitePrior
from .gather.tank import gather_inputs

MAX_SIMILAR_TANKS = 20

Entry = dict[str, Any]


def prior_subject(site: Site, tank: Tank | None = None) -> str:
    return f"prior:{site.pk}:{tank.pk if tank else 'all'}"


def request_prior(actor: User, site: Site, tank: Tank | None = None) -> Job:
    """For one tank, or for each of the site's that has a floor survey."""
    require(actor, site, Role.ENGINEER)
    return enqueue(
        site,
        actor,
        message("prior_job.title", "Learn from similar tanks: {what}", what=tank or site),
        f"{__name__}.build_priors",
        {"tank_id": tank and tank.pk},
        subject=prior_subject(site, tank),
        join_queued=True,
    )


def remove_prior(actor: User, prior: SitePrior) -> None:
    require(actor, prior.owning_site, Role.ENGINEER)
    remove_record(actor, prior)


def _surveyed(site: Site) -> QuerySet[Tank]:
    readings = FloorReading.objects.published().filter(
        inspection__tank=OuterRef("pk"), component__replaced_on=None
    )
    return site.tanks.filter(Exists(readings)).select_related("site__policy", "product")


def _service(tank: Tank) -> tuple[Any, ...]:
    """What two tanks must share. Simulated readings never inform a real tank."""
    return (
        tank.product.eemua_group or f"product {tank.product_id}",
        tank.steel,
        tank.lining != "none",
        tank.cathodic_protection == "to_api651",
        tank.simulated,
    )


def _nearest(tank: Tank, peers: Iterable[Tank]) -> list[Tank]:
    def distance(other: Tank) -> tuple[Any, ...]:
        unlike = (
            getattr(other, name) != getattr(tank, name) for name in ("product_id", "pad", "soil")
        )
        return sum(unlike), abs(other.built_on - tank.built_on), other.pk

    return nsmallest(MAX_SIMILAR_TANKS, (each for each in peers if each.pk != tank.pk), distance)


def _entries(tank: Tank) -> list[Entry]:
    # Imported late: it brings in the forecast, which the web process seldom needs.
    from ..engine.assess.forecast.site_prior import summarise_zone

    try:
        zones = gather_inputs(tank).zones
    except SchemaError:
        return []  # Its own assessment reports the fault; the other tanks need not wait for it.
    return [
        {**summary.model_dump(), "surveyed_on": zone.surveys[-1].inspected_on.isoformat()}
        for zone in zones
        if (summary := summarise_zone(tank.tag, zone))
    ]


def _store(
    run: Run, tank: Tank, similar: list[Tank], entries_of: Callable[[Tank], list[Entry]]
) -> int:
    """Returns how many tanks inform it. A prior that would come out the same is left as it is."""
    kinds = set(tank.components.in_service().values_list("kind", flat=True))
    entries = [each for other in similar for each in entries_of(other) if each["zone"] in kinds]
    with locked(tank.site):
        prior = SitePrior.objects.filter(tank=tank).first()
        if prior and not entries:
            remove_record(run.job.created_by, prior)
        elif entries and not (prior and prior.similar_tanks == entries):
            prior = prior or SitePrior(tank=tank)
            prior.built_on, prior.similar_tanks = timezone.localdate(), entries
            save_record(run.job.created_by, prior)
    return len({each["tag"] for each in entries})


def build_priors(run: Run, tank_id: int | None) -> Outcome:
    site, entries_of = run.job.site, cache(_entries)
    surveyed, peers = list(_surveyed(site)), defaultdict(list)
    for tank in surveyed:
        peers[_service(tank)].append(tank)
    if tank_id is not None:
        tank = site.tanks.get(pk=tank_id)
        if not (count := _store(run, tank, _nearest(tank, peers[_service(tank)]), entries_of)):
            raise JobFailed(
                message(
                    "prior_job.none_similar",
                    "No other tank of this site has a floor survey and the same kind of product, "
                    "steel, lining and cathodic protection, so the default prior is used.",
                )
            )
        text = message(
            "prior_job.tank_done",
            "Similar tanks that now inform the forecast: {count:d}.",
            count=count,
        )
        return Outcome(text, reverse("floor-statistics", args=[tank_id]))
    wanted, informed = [tank for tank in surveyed if tank.status != Status.RETIRED], 0
    for done, tank in enumerate(wanted):
        run.report(done / len(wanted), str(tank))
        informed += bool(_store(run, tank, _nearest(tank, peers[_service(tank)]), entries_of))
    text = message(
        "prior_job.site_done",
        "{informed:d} of {all:d} surveyed tanks have similar ones to learn from.",
        informed=informed,
        all=len(wanted),
    )
    return Outcome(text, reverse("track-record", args=[site.pk]))
