"""What the outage's page shows once the outage has begun."""

from typing import Any

from apps.tanks.models import Status

from ...models import Opening, Outage, SignedDocument
from ...services.hand_back.contents import Contents
from ...services.hand_back.gate import Gate
from ...services.hand_back.hydrotest import judge_hydrotest
from ...services.hand_back.periods import period_of


def _against_plan(opening: Opening) -> dict[str, Any]:
    days_over = cost_over = None
    if opening.planned_days and opening.days > opening.planned_days:
        days_over = opening.days - opening.planned_days
    if opening.planned_cost and opening.cost and opening.cost > opening.planned_cost:
        cost_over = opening.cost - opening.planned_cost
    return {"days_over": days_over, "cost_over": cost_over}


def outage_record(outage: Outage) -> dict[str, Any]:
    tank, period = outage.tank, period_of(outage)
    contents = Contents(outage, period) if period else None
    opening = contents.opening if contents else None
    signed = SignedDocument.objects.filter(sign_off__opening__outage=outage)
    context: dict[str, Any] = {
        "contents": contents,
        "opening": opening,
        "other_openings": outage.openings.exclude(pk=opening.pk if opening else 0),
        "documents": signed.select_related("file", "sign_off"),
        "may_open": outage.state == Outage.State.NEXT
        and tank.status != Status.RETIRED
        and opening is None,
    }
    if opening is None or contents is None:
        return context
    context |= _against_plan(opening)
    if opening.ended_on is None:
        gate = Gate(opening)
        return context | {"gate": gate, "hydrotest": gate.hydrotest, "sign_off": gate.sign_off}
    return context | {
        "hydrotest": judge_hydrotest(tank, contents.period, contents.work, opening),
        "sign_off": opening.sign_offs.exclude(manager_signed_at=None).last(),
    }
