"""Tells what has changed since a programme was planned."""

import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DueDate
from apps.analysis.models.dates import plan_by_on
from apps.inspections.models import InspectionKind
from apps.sites.models import Change, Site
from apps.tanks.models import Status, Tank

from ...models.limits import ProductLimit, YearBudget
from ...models.outages import Outage, OutageJob
from ...models.programme import Programme, Slot
from ..costs import CostTable, prices_of
from .other_work import EXTERNAL_KINDS

MOST_TAGS_NAMED = 8
TANK_TOPICS = ("status", "pins", "jobs", "costs")
PRICED_BY = ("pk", "site_id", "product_id", "status", "diameter_m", "outage_cost_per_day")
SENTENCES = {
    "limits": _("The limits or a budget have changed."),
    "status": _("The status or fitness has changed: %(tanks)s."),
    "pins": _("A pin or an interval has changed: %(tanks)s."),
    "jobs": _("The open jobs have changed: %(tanks)s."),
    "costs": _("A cost, an expected loss or the length of an outage has changed: %(tanks)s."),
}
LOGGED_AS = {
    "planning.programmelimits": "limits",
    "planning.yearbudget": "limits",
    "planning.productlimit": "limits",
    "planning.costrow": "limits",
    "planning.tankplan": "pins",
    "planning.outagejob": "jobs",
    "tanks.tank": "status",
}


def _limits(site: Site, costs: CostTable) -> dict[str, Any]:
    limits, early = costs.limits, None
    if limits.open_early_for_risk:
        early = [limits.discount_rate, site.policy.shortest_run_years]
    return {
        "years": limits.years,
        "yearly_budget": limits.yearly_budget,
        "year_budgets": {},
        "most_tanks_out": limits.most_tanks_out,
        "barred_seasons": sorted(limits.barred_seasons),
        "open_early": early,
        "currency": site.policy.currency,
        "products": {},
    }


def _add_tank(facts: dict[str, Any], tank: Any, costs: CostTable) -> None:
    outage, plan = costs.outage(tank), costs.plans.get(tank.pk)
    externals = [costs.external(tank, kind)[0] for kind in EXTERNAL_KINDS]
    facts["status"][tank.pk] = [tank.status, tank.fit]
    own_daily = tank.outage_cost_per_day
    daily = costs.outage_cost_per_day if own_daily is None else own_daily
    losses = tank.curve_sha256 if costs.limits.open_early_for_risk else None
    facts["costs"][tank.pk] = [outage.cost, outage.days, *externals, daily, losses]
    if plan and (plan.pinned_on or plan.interval_years):
        facts["pins"][tank.pk] = [plan.pinned_on, plan.interval_years]


def planning_facts_of(sites: Sequence[Site]) -> dict[int, dict[str, Any]]:
    """`planning_facts` by site id. Seven queries, however many sites come with their policy."""
    prices = prices_of(sites)
    costs = {site.pk: CostTable(site, prices[site.pk]) for site in sites}
    facts: dict[int, dict[str, Any]] = {
        site.pk: {"limits": _limits(site, costs[site.pk])} | {topic: {} for topic in TANK_TOPICS}
        for site in sites
    }
    for budget in YearBudget.objects.filter(site__in=sites):
        facts[budget.site_id]["limits"]["year_budgets"][budget.year] = budget.budget
    for each in ProductLimit.objects.filter(product__site__in=sites).select_related("product"):
        if each.least_capacity_m3 or each.barred_seasons:
            products = facts[each.product.site_id]["limits"]["products"]
            products[each.product_id] = [each.least_capacity_m3, sorted(each.barred_seasons)]
    planned = Tank.objects.filter(site__in=sites).exclude(status=Status.RETIRED).order_by()
    tanks = planned.annotate(
        fit=F("state__fit_for_service"), curve_sha256=F("state__risk_curve__sha256")
    )
    # Whole tanks are slow to read, and a company has thousands.
    for tank in tanks.values_list(*PRICED_BY, "fit", "curve_sha256", named=True):
        _add_tank(facts[tank.site_id], tank, costs[tank.site_id])
    open_jobs = OutageJob.objects.filter(outage__tank__in=planned, done=False).order_by("pk")
    columns = ("outage__tank__site", "outage__tank", "outage__number", "trade", "cost")
    for site_id, tank_id, *job in open_jobs.values_list(*columns):
        facts[site_id]["jobs"].setdefault(tank_id, []).append(job)
    return {pk: json.loads(json.dumps(own, default=str)) for pk, own in facts.items()}


def planning_facts(site: Site) -> dict[str, Any]:
    """What a programme planned now would rest on, as JSON. All but the limits are by tank."""
    return planning_facts_of([site])[site.pk]


def _differences(then: dict[str, Any], now: dict[str, Any]) -> dict[str, set[int]]:
    """By topic, the tanks for which it differs. A tank that came or went counts under status."""
    found: dict[str, set[int]] = {"limits": set()} if then["limits"] != now["limits"] else {}
    kept = then["status"].keys() & now["status"].keys()
    for topic in TANK_TOPICS:
        tanks = then["status"].keys() | now["status"].keys() if topic == "status" else kept
        if changed := {int(pk) for pk in tanks if then[topic].get(pk) != now[topic].get(pk)}:
            found[topic] = changed
    return found


def _logged_differences(programmes: Sequence[Programme]) -> dict[int, dict[str, set[int]]]:
    """Release 0.1.0 kept no facts with a programme, so the change log has to tell."""
    found: dict[int, dict[str, set[int]]] = {each.pk: defaultdict(set) for each in programmes}
    if not programmes:
        return found
    of_site = defaultdict(list)
    for programme in programmes:
        of_site[programme.site_id].append(programme)
    since = min(programme.created_at for programme in programmes)
    later = Change.objects.filter(site__in=of_site, recorded_at__gt=since, model__in=LOGGED_AS)
    columns = ("site", "recorded_at", "model", "tank_id", "before", "after")
    for site_id, recorded_at, model, tank_id, before, after in later.values_list(*columns):
        old, new = json.loads(before or "{}"), json.loads(after or "{}")
        if model == "tanks.tank" and all(
            old.get(name) == new.get(name) for name in ("status", "removed_at")
        ):
            continue
        tank_id = tank_id or new.get("tank_id") or old.get("tank_id")
        for programme in of_site[site_id]:
            if recorded_at > programme.created_at:
                found[programme.pk][LOGGED_AS[model]].add(tank_id)
    at_once = Slot.objects.filter(fixed_by__in=[Slot.Fixed.UNFIT, Slot.Fixed.OPEN])
    planned_out = set(at_once.filter(programme__in=found).values_list("programme", "tank"))
    in_service = Tank.objects.filter(site__in=of_site, status=Status.IN_SERVICE)
    for site_id, pk in in_service.filter(state__fit_for_service=False).values_list("site", "pk"):
        for programme in of_site[site_id]:
            if (programme.pk, pk) not in planned_out:
                found[programme.pk]["status"].add(pk)
    return found


def changes_since(programme: Programme) -> dict[str, set[int]]:
    """By topic, the tanks that have changed. Due dates are no topic."""
    if not programme.planned_from:
        return _logged_differences([programme])[programme.pk]
    return _differences(programme.planned_from, planning_facts(programme.site))


def _overtaken_among(programmes: Sequence[Programme]) -> set[int]:
    """The ids of those for which `overtaken` finds an outage."""
    slots = Slot.objects.filter(programme__in=programmes).order_by()
    columns = ("programme", "tank", "outage_number", "due_on", "planned_on")
    held_until = {
        (pk, tank_id, number): min(due_on, planned_on or due_on)
        for pk, tank_id, number, due_on, planned_on in slots.values_list(*columns)
    }
    dues = DueDate.objects.in_force().filter(
        kind=InspectionKind.INTERNAL,
        tank__site__in={each.site_id for each in programmes},
        tank__status=Status.IN_SERVICE,
        tank__removed_at=None,
        tank__outages__state=Outage.State.NEXT,
    )
    next_outages = defaultdict(list)
    for site_id, *outage in dues.order_by().values_list(
        "tank__site", "tank", "tank__outages__number", plan_by_on(timezone.localdate())
    ):
        next_outages[site_id].append(outage)
    return {
        each.pk
        for each in programmes
        for tank_id, number, day in next_outages[each.site_id]
        if day < held_until.get((each.pk, tank_id, number), each.ends_on + timedelta(days=1))
    }


def stale_among(programmes: Sequence[Programme], sites: Sequence[Site]) -> set[int]:
    """The ids of the stale ones among those sites' programmes, with no query for each."""
    logged = _logged_differences([each for each in programmes if not each.planned_from])
    planned = {each.site_id for each in programmes}
    now = planning_facts_of([site for site in sites if site.pk in planned])
    return _overtaken_among(programmes) | {
        each.pk
        for each in programmes
        if logged.get(each.pk)
        or (each.planned_from and _differences(each.planned_from, now[each.site_id]))
    }


def _named(tags: Sequence[str]) -> str:
    more = ["…"] if len(tags) > MOST_TAGS_NAMED else []
    return ", ".join([*tags[:MOST_TAGS_NAMED], *more])


def changes_in_words(programme: Programme) -> list[str]:
    changes = changes_since(programme)
    if not changes:
        return []
    tanks = Tank.with_removed.filter(site=programme.site_id).order_by("tag_key")
    tags = [
        (pk, str(_("a removed tank")) if removed_at else tag)
        for pk, tag, removed_at in tanks.values_list("pk", "tag", "removed_at")
    ]
    return [
        sentence % {"tanks": _named([tag for pk, tag in tags if pk in changes[topic]])}
        for topic, sentence in SENTENCES.items()
        if topic in changes
    ]
