"""No sum passes from one currency to another unless someone has said how."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from apps.analysis.models import RiskDecision
from apps.planning.models.costs import COST_FIELDS, EXTERNAL_FIELDS, CostRow
from apps.planning.models.limits import ProgrammeLimits, TankPlan, YearBudget
from apps.planning.models.openings import Opening
from apps.planning.models.outages import OutageJob
from apps.sites.models import Policy, Site
from apps.tanks.models import Tank

from .policy import LOCAL_PRICES, PRICES
from .wishes import GREATEST_RATE, LEAST_RATE, Copy, Part, Sums

WITH_SUMS = {Part.POLICY, Part.CONDITIONS, Part.COSTS}
SUMS_OF_RECORDS: dict[Any, tuple[str, ...]] = {
    CostRow: (*COST_FIELDS, *EXTERNAL_FIELDS),
    ProgrammeLimits: ("yearly_budget", "outage_cost"),
    YearBudget: ("budget",),
    TankPlan: ("outage_cost",),
    OutageJob: ("cost",),
    Opening: ("planned_cost", *COST_FIELDS),
    RiskDecision: ("amount",),
    Tank: ("outage_cost_per_day", "equipment_cost_per_m2"),
}


def holds_sums(site: Site) -> bool:
    """Whether a change of its currency would relabel money that someone entered or adopted."""
    policy, default = site.policy, Policy()
    names = (*PRICES, *LOCAL_PRICES)
    if policy.adopted or any(getattr(policy, name) != getattr(default, name) for name in names):
        return True
    for model, columns in SUMS_OF_RECORDS.items():
        entered = Q(*(Q(**{f"{name}__gt": 0}) for name in columns), _connector=Q.OR)
        if model.objects.filter(entered, **{model.site_path: site}).exists():
            return True
    return False


def settle_sums(copy: Copy) -> None:
    """Refuses a copy that does not say what becomes of its sums, and notes what does."""
    names = {"theirs": copy.source.policy.currency, "ours": copy.target.policy.currency}
    if names["theirs"] == names["ours"] or WITH_SUMS.isdisjoint(copy.parts):
        copy.sums = ""
    elif copy.sums == Sums.LEAVE:
        text = _("Every sum in %(theirs)s is left out, the risk target and cost factor included.")
        copy.notes.append(text % names)
    elif copy.sums == Sums.CONVERT:
        if copy.rate is None or not LEAST_RATE <= copy.rate <= GREATEST_RATE:
            text = _("Enter how many %(ours)s one %(theirs)s is worth.")
            raise ValidationError({"rate": text % names})
        text = _("Sums are converted at 1 %(theirs)s = %(rate).10g %(ours)s.")
        copy.notes.append(text % {**names, "rate": copy.rate})
    elif copy.sums == Sums.TAKE_CURRENCY:
        if Part.POLICY not in copy.parts:
            raise ValidationError({"sums": _("The currency is part of the policy: copy that too.")})
        if holds_sums(copy.target):
            text = _(
                "This site already holds sums in %(ours)s, which would then read as %(theirs)s. "
                "Convert the other site's sums, or leave them out."
            )
            raise ValidationError({"sums": text % names})
        copy.notes.append(_("This site's currency becomes %(theirs)s.") % names)
    else:
        text = _(
            "That site counts in %(theirs)s and this one in %(ours)s. Say what becomes of the sums."
        )
        raise ValidationError({"sums": text % names})
