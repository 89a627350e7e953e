"""The approved decisions on a tank's rates, as the engine takes them."""

from collections.abc import Sequence
from typing import Any

from apps.inspections.models import Inspection
from apps.tanks.models import Component, Tank

from ...engine.assess.inputs import ThicknessSurvey, ZoneSurvey
from ...models import RateDecision


def approved_decisions(tank: Tank) -> list[RateDecision]:
    """Oldest first. One goes with its inspection, if that is withdrawn."""
    approved = tank.rate_decisions.filter(
        state=RateDecision.State.APPROVED, inspection__state=Inspection.State.PUBLISHED
    )
    return list(approved.select_related("inspection").order_by("pk"))


def decided(
    part: Component,
    surveys: Sequence[ZoneSurvey | ThicknessSurvey],
    decisions: Sequence[RateDecision],
) -> dict[str, Any]:
    """The component's `surveys` and `governing_rate`.

    A choice of rate was made on the surveys of its time, so the next one ends it.
    """
    last_on = surveys[-1].inspected_on if surveys else None
    set_apart = set()
    governing_rate = None
    for decision in decisions:
        day = decision.inspection.inspected_on
        if decision.component_id != part.pk:
            continue
        if decision.kind == RateDecision.Kind.NOT_COMPARABLE:
            set_apart.add(day)
        elif day == last_on:
            governing_rate = decision.kind
    marked = (
        survey.model_copy(update={"comparable": False})
        if survey.inspected_on in set_apart - {last_on}
        else survey
        for survey in surveys
    )
    return {"surveys": tuple(marked), "governing_rate": governing_rate}
