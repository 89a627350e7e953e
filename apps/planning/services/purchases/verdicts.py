"""Reads each tank's advice against its present records, and picks a site's best set."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.assess.purchases.choice import Purchase, best_within, purchases
from apps.analysis.engine.assess.purchases.terms import IN_SERVICE, PurchaseTerms, TankAdvice
from apps.analysis.open_facts import facts_behind_loss
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ...models import Advice, Outage, OutageJob
from ..costs import CostTable
from ..outages import work_list

# Without these no loss can be priced at all.
FACTS_OF_ANY_RISK = frozenset(("size", "soil", "release_barrier", "nominal_thickness"))
PRICE_FIELDS = (
    "leak_detection_cost",
    "new_detection_days",
    "double_bottom_cost_per_m2",
    "storage_value_per_m3",
)


class Verdict(models.TextChoices):
    BUY = "buy", _("Buy")
    OVER_BUDGET = "over_budget", _("Pays, but not within the sum")
    LATER = "later", _("Pays at a later outage")
    SCAN_FIRST = "scan_first", _("Pays by API 581: scan first")
    FACTS_FIRST = "facts_first", _("Enter facts first")
    NOTHING_PAYS = "nothing_pays", _("Nothing pays")
    PENDING = "pending", _("To be worked out")


@dataclass(frozen=True)
class TankVerdict:
    tank: Tank
    terms: PurchaseTerms
    advice: TankAdvice | None  # None if there is none, or it is out of date
    accepted: Sequence[OutageJob]

    @cached_property
    def purchases(self) -> list[Purchase]:
        accepted = [job.measure for job in self.accepted]
        return purchases(self.advice, accepted) if self.advice else []

    @property
    def singles(self) -> list[Purchase]:
        return [each for each in self.purchases if len(each.measures) == 1]

    @property
    def best(self) -> Purchase | None:
        return next((each for each in self.purchases if each.pays), None)

    @property
    def by_api581(self) -> bool:
        return self.advice is not None and self.advice.loss_basis == "api581"

    @property
    def open_facts(self) -> list[str]:
        """The unanswered facts that the loss rests on. It takes each at its worst."""
        if self.advice is None:
            return []
        if self.advice.lacks:
            return [fact for fact in self.tank.state.open_facts if fact in FACTS_OF_ANY_RISK]
        facts = facts_behind_loss(self.tank.state.open_facts, self.advice.loss_basis)
        if not self.advice.was_surveyed and "corrosion_rate" not in facts:
            facts.append("corrosion_rate")
        return facts

    @property
    def verdict(self) -> Verdict:
        """What does not pay with the open facts at their worst will not pay once they are known."""
        if self.advice is None:
            return Verdict.PENDING
        if self.advice.lacks or (self.best and self.open_facts):
            return Verdict.FACTS_FIRST
        if self.best is None:
            return Verdict.NOTHING_PAYS
        return Verdict.SCAN_FIRST if self.by_api581 else Verdict.BUY

    def has_placeholder(self, purchase: Purchase) -> bool:
        """Whether its price, or the outages and patches that it saves, are not the site's."""
        assumed = self.terms.outage.placeholder or (self.advice and self.advice.patch_placeholder)
        return purchase.placeholder or bool(assumed and abs(purchase.upkeep_saved_per_year) >= 1)


def tank_verdicts(site: Site, tank_ids: Sequence[int] | None = None) -> list[TankVerdict]:
    """For those tanks of the site, or else for all. A retired tank has none."""
    tanks = site.tanks.exclude(status=Status.RETIRED).select_related("state", "product")
    if tank_ids is not None:
        tanks = tanks.filter(pk__in=tank_ids)
    costs = CostTable(site)
    prices = {name: getattr(site.policy, name) for name in PRICE_FIELDS}
    outages = work_list(site).filter(state=Outage.State.NEXT, tank__in=tanks)
    days = {
        pk: planned_on or plan_by
        for pk, planned_on, plan_by in outages.values_list("tank", "planned_on", "plan_by")
    }
    stored = {advice.tank_id: advice for advice in Advice.objects.filter(tank__in=tanks)}
    accepted = defaultdict(list)
    in_hand = Q(done=False) | ~Q(outage__state=Outage.State.CLOSED)
    jobs = OutageJob.objects.filter(in_hand, outage__tank__in=tanks).exclude(measure="")
    for job in jobs.select_related("outage"):
        accepted[job.outage.tank_id].append(job)
    today = timezone.localdate()
    verdicts = []
    for tank in tanks.order_by("tag_key"):
        is_out = tank.status == Status.OPEN or not tank.state.fit_for_service
        outage_on = today if is_out else max(days.get(tank.pk) or today, today)
        terms = PurchaseTerms(outage=costs.run_terms(tank), outage_year=outage_on.year, **prices)
        advice = stored.get(tank.pk)
        result = advice.result if advice and advice.tank_changes == tank.state.changes else None
        current = result if result and result.terms == terms else None
        verdicts.append(TankVerdict(tank, terms, current, accepted[tank.pk]))
    return verdicts


@dataclass(frozen=True)
class Line:
    """A tank in the site's list. `purchase` is what is bought, or else what would pay most."""

    of_tank: TankVerdict
    verdict: Verdict
    purchase: Purchase | None


@dataclass(frozen=True)
class Selection:
    lines: list[Line]
    exact: bool

    @property
    def bought(self) -> list[tuple[TankVerdict, Purchase]]:
        return [
            (line.of_tank, line.purchase)
            for line in self.lines
            if line.verdict == Verdict.BUY and line.purchase
        ]

    @property
    def cost(self) -> float:
        return sum(purchase.cost for _tank, purchase in self.bought)

    @property
    def gain_per_year(self) -> float:
        return sum(purchase.gain_per_year for _tank, purchase in self.bought)

    @property
    def cost_by_api581(self) -> float:
        return sum(purchase.cost for tank, purchase in self.bought if tank.by_api581)

    @property
    def cost_on_placeholders(self) -> float:
        return sum(each.cost for tank, each in self.bought if tank.has_placeholder(each))


def _candidates(tank: TankVerdict, until_year: int | None) -> list[Purchase]:
    opens = until_year is None or tank.terms.outage_year <= until_year
    return [
        each for each in tank.purchases if each.pays and (opens or set(each.measures) <= IN_SERVICE)
    ]


def select(
    site: Site,
    budget: float | None = None,
    until_year: int | None = None,
    with_api581: bool = False,
) -> Selection:
    """The best set within the sum. A tank that opens after `until_year` gets no floor work.

    Nothing is spent against API 581's frequency unless `with_api581` asks for it.
    """
    tanks = tank_verdicts(site)
    eligible = (Verdict.BUY, Verdict.SCAN_FIRST) if with_api581 else (Verdict.BUY,)
    candidates = [_candidates(t, until_year) if t.verdict in eligible else [] for t in tanks]
    chosen, exact = best_within(candidates, budget)
    lines = []
    for tank, options, purchase in zip(tanks, candidates, chosen, strict=True):
        if purchase:
            lines.append(Line(tank, Verdict.BUY, purchase))
        elif options:
            lines.append(Line(tank, Verdict.OVER_BUDGET, options[0]))
        elif tank.verdict == Verdict.SCAN_FIRST and not with_api581:
            lines.append(Line(tank, tank.verdict, tank.best))
        elif tank.verdict not in eligible:
            lines.append(Line(tank, tank.verdict, None))
        else:
            lines.append(Line(tank, Verdict.LATER, tank.best))

    def place(line: Line) -> tuple[int, float]:
        gain = line.purchase.gain_per_year if line.purchase else 0
        return Verdict.values.index(line.verdict), -gain

    return Selection(sorted(lines, key=place), exact)
