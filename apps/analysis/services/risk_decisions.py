"""Plans mitigations, accepts risks and overrides consequences.

Each only changes the next assessment. On an approved tank, a later date still needs approval.
"""

from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Basis, Role, Site, User
from apps.tanks.models import Status, Tank

from ..engine.dates import add_years
from ..engine.messages import message
from ..models import Assessment, RiskDecision
from .queue import mark_stale

Kind = RiskDecision.Kind
State = RiskDecision.State
# An RBI study is reviewed this often, so nothing is planned or accepted for longer.
MAX_YEARS_AHEAD = 10


def least_role(kind: str) -> Role:
    return Role.MANAGER if kind == Kind.ACCEPTANCE else Role.ENGINEER


def is_on_risk_basis(tank: Tank) -> bool:
    return (tank.basis_override or tank.site.policy.basis) == Basis.RISK


def without_decision(site: Site) -> QuerySet[Tank]:
    """Tanks on the risk basis that need mitigation, with none planned and no risk accepted."""
    on_risk = Q(basis_override=Basis.RISK) | Q(basis_override="", site__policy__basis=Basis.RISK)
    answered = RiskDecision.objects.in_force().filter(
        tank=OuterRef("pk"), kind__in=(Kind.MITIGATION, Kind.ACCEPTANCE)
    )
    needing = site.tanks.filter(on_risk, ~Exists(answered), state__mitigation_needed=True)
    return needing.exclude(status=Status.RETIRED)


def _check_day(day: date | None) -> None:
    today = timezone.localdate()
    if day and day < today:
        raise ValidationError({"due_on": _("That day has passed.")})
    if day and day > add_years(today, MAX_YEARS_AHEAD):
        raise ValidationError({"due_on": _("Give a day within %d years.") % MAX_YEARS_AHEAD})


def _check_acceptance(tank: Tank, latest: Assessment) -> None:
    """A risk that was accepted may be accepted again, although it has fallen since."""
    if not is_on_risk_basis(tank):
        raise ValidationError(_("Risk sets none of this tank's dates, so none needs accepting."))
    accepted_before = latest.inputs.risk_decisions.acceptance is not None
    if not (latest.mitigation_needed or accepted_before):
        raise ValidationError(_("This tank needs no mitigation, so there is no risk to accept."))


def _record_figures(decision: RiskDecision, latest: Assessment) -> None:
    """Keeps what the person saw, for the manager and the auditor."""
    result = latest.result
    past = [point for point in result.risk if point.on <= timezone.localdate()]
    decision.risk_per_year = past[-1].risk_per_year if past else None
    if decision.kind not in RiskDecision.OVERRIDES:
        return
    cost = getattr(result.risk_detail, decision.kind)
    if cost is None:
        raise ValidationError(_("That consequence is not assessed, so there is none to override."))
    decision.calculated_amount = cost.calculated_total or cost.total


def _end(actor: User | None, decision: RiskDecision, state: str, why: str) -> RiskDecision:
    counted = decision.state == State.APPROVED and decision.kind != Kind.MITIGATION
    decision.state = state
    decision.ended_at = timezone.now()
    decision.end_reason = why
    save_record(actor, decision)
    if counted:
        mark_stale(actor, decision.tank)
    return decision


def _put_in_force(actor: User, decision: RiskDecision) -> RiskDecision:
    """Saves an acceptance or override in place of the last one."""
    for earlier in decision.tank.risk_decisions.in_force().filter(kind=decision.kind):
        _end(actor, earlier, State.CLOSED, message("decision.replaced", "A newer one replaced it."))
    decision.state = State.APPROVED
    decision.decided_by = actor
    decision.decided_at = timezone.now()
    save_record(actor, decision)
    mark_stale(actor, decision.tank)
    return decision


def add_decision(actor: User, decision: RiskDecision) -> RiskDecision:
    """A mitigation and a manager's acceptance hold at once. An override waits for a manager."""
    # Imported late: it brings in scipy, which the hourly check of end dates does not need.
    from .approvals import current_state

    require(actor, decision.tank.site, least_role(decision.kind))
    with locked(decision.tank.site):
        tank = Tank.objects.select_related("site__policy").get(pk=decision.tank_id)
        _state, latest = current_state(tank)
        _check_day(decision.due_on)
        _record_figures(decision, latest)
        decision.reason = decision.reason.strip()
        decision.owner = decision.owner.strip()
        decision.product_id = tank.product_id
        decision.currency = tank.site.policy.currency
        decision.requested_by = actor
        decision.requested_at = timezone.now()
        if decision.kind == Kind.ACCEPTANCE:
            _check_acceptance(tank, latest)
            return _put_in_force(actor, decision)
        if decision.kind == Kind.MITIGATION:
            decision.state = State.APPROVED
        elif tank.risk_decisions.waiting().filter(kind=decision.kind).exists():
            raise Conflict(_("An override of this consequence is already waiting for an answer."))
        return save_record(actor, decision)


def _fresh(decision: RiskDecision, *states: str) -> RiskDecision:
    fresh = RiskDecision.objects.select_related("tank__site__policy").get(pk=decision.pk)
    if fresh.state not in states:
        state = fresh.get_state_display().lower()
        raise Conflict(_("That cannot be done while this decision is “%s”.") % state)
    return fresh


def _require_text(name: str, text: str, request: str) -> str:
    if not text.strip():
        raise ValidationError({name: request})
    return text.strip()


def approve_override(actor: User, decision: RiskDecision, comment: str = "") -> RiskDecision:
    from .approvals import refuse_own_work  # Imported late, as above.

    site = decision.tank.site
    require(actor, site, Role.MANAGER)
    with locked(site):
        fresh = _fresh(decision, State.REQUESTED)
        refuse_own_work(actor, fresh.requested_by_id, site)
        tank = fresh.tank
        if (fresh.product_id, fresh.currency) != (tank.product_id, tank.site.policy.currency):
            raise Conflict(_("The tank's product or the site's currency has changed since."))
        fresh.comment = comment.strip()
        return _put_in_force(actor, fresh)


def refuse_override(actor: User, decision: RiskDecision, comment: str) -> RiskDecision:
    require(actor, decision.tank.site, Role.MANAGER)
    comment = _require_text("comment", comment, _("Say why it is refused."))
    with locked(decision.tank.site):
        fresh = _fresh(decision, State.REQUESTED)
        fresh.state = State.REFUSED
        fresh.comment = comment
        fresh.decided_by = actor
        fresh.decided_at = timezone.now()
        return save_record(actor, fresh)


def withdraw_decision(actor: User, decision: RiskDecision, reason: str) -> RiskDecision:
    """What a manager put in force, only a manager takes back: an override may be the higher."""
    site = decision.tank.site
    require(actor, site, Role.ENGINEER)
    reason = _require_text("reason", reason, _("Say why it is withdrawn."))
    with locked(site):
        fresh = _fresh(decision, *RiskDecision.LIVE)
        if fresh.decided_by_id:
            require(actor, site, Role.MANAGER)
        return _end(actor, fresh, State.WITHDRAWN, reason)


def finish_mitigation(actor: User, decision: RiskDecision, reason: str) -> RiskDecision:
    """Closes the work. Risk falls only when the tank's own record is changed to match."""
    require(actor, decision.tank.site, Role.ENGINEER)
    reason = _require_text("reason", reason, _("Say what was done."))
    if decision.kind != Kind.MITIGATION:
        raise ValidationError(_("Only a mitigation can be done."))
    with locked(decision.tank.site):
        return _end(actor, _fresh(decision, State.APPROVED), State.DONE, reason)


def end_outdated_decisions() -> int:
    """Ends acceptances whose day has passed, and what was decided for another product."""
    live = RiskDecision.objects.live().filter(tank__removed_at=None).exclude(kind=Kind.MITIGATION)
    unchanged = Q(product=F("tank__product"), currency=F("tank__site__policy__currency"))
    endings = (
        (
            live.exclude(unchanged),
            State.CLOSED,
            message("decision.other_product", "The product or the currency has changed."),
        ),
        (
            live.filter(kind=Kind.ACCEPTANCE, due_on__lt=timezone.localdate()),
            State.EXPIRED,
            message("decision.expired", "Its end date has passed."),
        ),
    )
    ended = 0
    for rows, state, why in endings:
        for seen in rows.select_related("tank__site"):
            with locked(seen.tank.site):
                if decision := rows.filter(pk=seen.pk).first():
                    _end(None, decision, state, why)
                    ended += 1
    return ended
