from collections import Counter
from datetime import date
from itertools import takewhile
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.inspections.models import InspectionKind
from apps.sites.access import signed_in
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank

from ..advice import advice_in
from ..charts.risk import risk_chart
from ..check_labels import OUTCOMES
from ..engine.assess.other_checks.listing import NEEDS_ACTION
from ..models import Assessment, DateBasis, DateStanding, Deferral, DueDate, Standing
from ..open_facts import FactLink, fact_links, risk_rests_on_open_facts
from ..services.fitness import fitness_of
from ..services.queue import request_assessment
from ..services.rounds import dues_with_rounds
from .consequence import consequence_context
from .pages import assessed_context
from .risk_decisions import decisions_context
from .standing import date_badge, standing_badge


def _standing(tank: Tank, in_force: dict[str, DueDate]) -> dict[str, Any]:
    standing = Standing(tank.state.standing)
    submissions = tank.approvals.select_related("submitted_by", "decided_by")
    # The last of each kind in its present cycle: a suspension must not go unnoticed.
    last_deferrals = {
        each.kind: each
        for each in tank.deferrals.order_by("pk")
        if each.kind in in_force and each.counted_from == in_force[each.kind].counted_from
    }
    told = (Deferral.State.REQUESTED, Deferral.State.REFUSED, Deferral.State.SUSPENDED)
    internal = in_force.get(InspectionKind.INTERNAL)
    badges = [standing_badge(standing, standing.label)]
    if internal and standing == Standing.PROVISIONAL:
        # The new cycle may be that of another kind of inspection.
        badges = [date_badge(internal)]
    elif internal and internal.standing in (DateStanding.DEFERRED, DateStanding.SHORTENED):
        badges.insert(0, date_badge(internal))
    return {
        "standing": standing,
        "badges": badges,
        "provisional_kinds": [
            row.get_kind_display()
            for row in in_force.values()
            if row.standing == DateStanding.PROVISIONAL
        ],
        "submission": submissions.first(),
        "approval": submissions.approved().first(),
        "deferrals": [each for each in last_deferrals.values() if each.state in told],
    }


def _over_target_since(assessment: Assessment, internal: DueDate | None) -> date | None:
    """Where risk is over the target today, and the date in force lies ahead all the same."""
    today, target = timezone.localdate(), assessment.inputs.policy.risk_target_per_year
    past = (point for point in reversed(assessment.result.risk) if point.on <= today)
    over = list(takewhile(lambda point: point.risk_per_year > target, past))
    if assessment.inputs.risk_decisions.acceptance:
        return None
    return over[-1].on if over and internal and internal.due_on > today else None


def _to_enter(tank: Tank, assessment: Assessment) -> list[tuple[FactLink, list[str]]]:
    """Each open fact with the inspections that it would settle, the most decisive first."""
    kinds: dict[str, list[str]] = {}
    for kind in InspectionKind:
        for name in assessment.dates[kind].open_facts:
            kinds.setdefault(name, []).append(str(kind.label))
    for name in assessment.open_facts:
        kinds.setdefault(name, [])
    return [(fact, kinds[fact.name]) for fact in fact_links(tank, kinds)]


def _figures(tank: Tank, assessment: Assessment) -> dict[str, Any]:
    result = assessment.result
    in_force = {due.kind: due for due in tank.due_dates.in_force()}
    dues = dues_with_rounds(assessment, list(in_force.values()))
    candidates = {
        (kind, str(candidate.basis)): candidate
        for kind, due in dues.items()
        for candidate in due.candidates
    }
    bases = DateBasis.among(dues.values())
    internal = in_force.get(InspectionKind.INTERNAL)
    # Those on a figure beyond experience stand beside that figure.
    warnings = [each for each in result.other_warnings if each.code != "beyond_experience"]
    return {
        **_standing(tank, in_force),
        # Those of the other checks stand at the top of the page.
        "warnings": [each for each in warnings if each.code != NEEDS_ACTION],
        "check_counts": Counter(OUTCOMES[one.status].label for one in result.checks).most_common(),
        "assumptions": [each for each in result.warnings if each not in result.other_warnings],
        "to_enter": _to_enter(tank, assessment),
        "internal": internal,
        "advice": internal and advice_in(internal.scope),
        "over_target_since": _over_target_since(assessment, internal),
        "risk_on_open_facts": risk_rests_on_open_facts(assessment.open_facts),
        "latest_internal": assessment.dates[InspectionKind.INTERNAL],
        "bases": bases,
        "dates": [
            (
                in_force[kind],
                date_badge(in_force[kind]),
                dues[kind],
                [candidates.get((kind, basis)) for basis in bases],
            )
            for kind in InspectionKind.values
            if kind in in_force
        ],
        "risk_chart": risk_chart(
            result,
            assessment.inputs.policy,
            internal.due_on if internal else None,
            timezone.localdate(),
        ),
        **consequence_context(tank, result.risk_detail),
        **decisions_context(tank),
        "assumed": sum(source.status in ("estimated", "assumed") for source in result.sources),
    }


def summary(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("Summary"))
    result = context["result"]
    context["fitness"] = fitness_of(tank)
    context["restriction_asked"] = tank.restrictions.waiting().first()
    # No fill helps a floor, so the offer would mislead if nothing else had failed.
    floor_reasons = {zone.reason for zone in result.zones} if result else set()
    context["may_restrict"] = not floor_reasons.issuperset(context["fitness"].failed_checks)
    if context["assessment"]:
        context |= _figures(tank, context["assessment"])
    return render(request, "analysis/summary.html", context)


@require_POST
def assess_again(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    request_assessment(signed_in(request), tank)
    return redirect(tank)
