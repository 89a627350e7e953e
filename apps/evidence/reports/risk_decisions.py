"""The decisions on a tank's risk, as rows of a report."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.models import RiskDecision
from apps.core.languages.formats import localize
from apps.core.numbers import rounded

from .document import Cell, Column
from .facts import TankFacts
from .rows import Rows

RISK_DECISIONS = (
    Column(lazy("Decision"), 1.8),
    Column(lazy("Terms"), 2.2),
    Column(lazy("Measure or reason"), 3.4),
    Column(lazy("State"), 2),
)


def _terms(one: RiskDecision) -> str:
    if one.kind == RiskDecision.Kind.MITIGATION:
        return _("%(owner)s, by %(day)s") % {"owner": one.owner, "day": localize(one.due_on)}
    if one.kind == RiskDecision.Kind.ACCEPTANCE:
        return _("Until %(day)s") % {"day": localize(one.due_on)}
    return _("%(amount)s %(currency)s in place of %(calculated)s") % {
        "amount": rounded(one.amount or 0),
        "currency": one.currency,
        "calculated": rounded(one.calculated_amount or 0),
    }


def risk_decision_rows(facts: TankFacts) -> Rows:
    snapshot = facts.snapshot
    for one in reversed(facts.records.of(RiskDecision)):
        notes = [facts.words(one.end_reason)]
        if one.decided_at:
            who = snapshot.people.who(one, "decided")
            notes.insert(0, f"{localize(snapshot.local_day(one.decided_at))}, {who}.")
        state = Cell(one.get_state_display(), " ".join(notes).strip())
        yield one.get_kind_display(), _terms(one), one.reason, state
