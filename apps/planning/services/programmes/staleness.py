"""Tells what has changed since a programme was planned, apart from due dates."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ...models.limits import ProductLimit
from ...models.outages import OutageJob
from ...models.programme import Programme, Slot
from ..costs import CostTable
from .other_work import EXTERNAL_KINDS

MOST_TAGS_NAMED = 8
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
        "year_budgets": dict(site.year_budgets.values_list("year", "budget")),
        "most_tanks_out": limits.most_tanks_out,
        "barred_seasons": sorted(limits.barred_seasons),
        "open_early": early,
        "currency": site.policy.currency,
        "products": {
            each.product_id: [each.least_capacity_m3, sorted(each.barred_seasons)]
            for each in ProductLimit.objects.filter(product__site=site)
            if each.least_capacity_m3 or each.barred_seasons
        },
    }


def planning_facts(site: Site) -> dict[str, Any]:
    """What a programme planned now would rest on, as JSON. All but the limits are by tank."""
    costs = CostTable(site)
    planned = site.tanks.exclude(status=Status.RETIRED).select_related("state__risk_curve")
    tanks = {tank.pk: tank for tank in planned}
    jobs = defaultdict(list)
    open_jobs = OutageJob.objects.filter(outage__tank__site=site, done=False).order_by("pk")
    for tank_id, *job in open_jobs.values_list("outage__tank", "outage__number", "trade", "cost"):
        if tank_id in tanks:
            jobs[tank_id].append(job)
    facts: dict[str, Any] = {"limits": _limits(site, costs), "jobs": jobs, "status": {}}
    facts |= {"costs": {}, "pins": {}}
    for pk, tank in tanks.items():
        outage, plan = costs.outage(tank), costs.plans.get(pk)
        externals = [costs.external(tank, kind)[0] for kind in EXTERNAL_KINDS]
        facts["status"][pk] = [tank.status, tank.state.fit_for_service]
        own_daily, curve = tank.outage_cost_per_day, tank.state.risk_curve
        daily = site.policy.outage_cost_per_day if own_daily is None else own_daily
        losses = curve.sha256 if curve and costs.limits.open_early_for_risk else None
        facts["costs"][pk] = [outage.cost, outage.days, *externals, daily, losses]
        if plan and (plan.pinned_on or plan.interval_years):
            facts["pins"][pk] = [plan.pinned_on, plan.interval_years]
    return json.loads(json.dumps(facts, default=str))


def _differences(then: dict[str, Any], now: dict[str, Any]) -> dict[str, set[int]]:
    """By topic, the tanks for which it differs. A tank that came or went counts under status."""
    found: dict[str, set[int]] = {"limits": set()} if then["limits"] != now["limits"] else {}
    kept = then["status"].keys() & now["status"].keys()
    for topic in ("status", "pins", "jobs", "costs"):
        tanks = then["status"].keys() | now["status"].keys() if topic == "status" else kept
        if changed := {int(pk) for pk in tanks if then[topic].get(pk) != now[topic].get(pk)}:
            found[topic] = changed
    return found


def _logged_differences(programme: Programme) -> dict[str, set[int]]:
    """Release 0.1.0 kept no facts with a programme, so the change log has to tell."""
    site, found = programme.site, defaultdict(set)
    later = site.changes.filter(recorded_at__gt=programme.created_at, model__in=LOGGED_AS)
    for model, tank_id, before, after in later.values_list("model", "tank_id", "before", "after"):
        old, new = json.loads(before or "{}"), json.loads(after or "{}")
        if model == "tanks.tank" and all(
            old.get(name) == new.get(name) for name in ("status", "removed_at")
        ):
            continue
        found[LOGGED_AS[model]].add(tank_id or new.get("tank_id") or old.get("tank_id"))
    unfit = site.tanks.filter(status=Status.IN_SERVICE, state__fit_for_service=False)
    planned_out = programme.slots.filter(fixed_by__in=[Slot.Fixed.UNFIT, Slot.Fixed.OPEN])
    for pk in unfit.exclude(pk__in=planned_out.values("tank")).values_list("pk", flat=True):
        found["status"].add(pk)
    return found


def changes_since(programme: Programme, now: dict[str, Any] | None = None) -> dict[str, set[int]]:
    """By topic, the tanks that have changed. Pass `planning_facts` to judge many programmes."""
    if not programme.planned_from:
        return _logged_differences(programme)
    return _differences(programme.planned_from, now or planning_facts(programme.site))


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
