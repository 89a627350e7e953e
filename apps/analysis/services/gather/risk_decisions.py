"""The approved decisions on a tank's risk, as the engine takes them."""

from typing import Any

from apps.tanks.models import Tank

from ...engine.assess.risk.decisions import Acceptance, Override, RiskDecisions
from ...models import RiskDecision

Kind = RiskDecision.Kind
State = RiskDecision.State


def stored_decisions(tank: Tank) -> RiskDecisions:
    """What was decided for another product, or in another currency, does not count."""
    rows = tank.risk_decisions.filter(product=tank.product_id, currency=tank.site.policy.currency)
    decided: dict[str, Any] = {}
    for row in rows.filter(state__in=(State.APPROVED, State.EXPIRED)).order_by("pk"):
        if row.kind == Kind.ACCEPTANCE:
            decided[row.kind] = Acceptance(ends_on=row.due_on, expired=row.state == State.EXPIRED)
        elif row.kind in RiskDecision.OVERRIDES:
            decided[row.kind] = Override(amount=row.amount, reason=row.reason)
    return RiskDecisions(**decided)
