"""Requests, approves and withdraws an engineer's decisions on corrosion rates."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.languages.formats import localize
from apps.inspections.models import FloorReading, Inspection, InspectionKind, ThicknessReading
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Component, Tank

from ..engine.assess.history import same_outage
from ..engine.assess.tank import assess_dates
from ..engine.assess.verdict import Due
from ..models import RateDecision
from .approvals import refuse_own_work
from .gather.tank import gather_inputs
from .queue import mark_stale

Kind = RateDecision.Kind
State = RateDecision.State
LIVE = (State.REQUESTED, State.APPROVED)


def surveys_of(component: Component) -> QuerySet[Inspection]:
    """The inspections that measured it, the latest first."""
    own = {"inspection": OuterRef("pk"), "component": component}
    measured = Q(Exists(FloorReading.objects.filter(**own)))
    measured |= Q(Exists(ThicknessReading.objects.filter(**own)))
    if component.is_floor:
        measured |= Q(kind=InspectionKind.INTERNAL, unlisted_plates_clean=True)
    inspections = component.tank.inspections.published()
    return inspections.filter(measured, inspected_on__gte=component.in_service_on)


def _last_surveyed_on(component: Component) -> date | None:
    return surveys_of(component).values_list("inspected_on", flat=True).first()


def has_lapsed(decision: RateDecision) -> bool:
    """Whether its survey was withdrawn, or a later one has ended its choice of rate."""
    if decision.inspection.state != Inspection.State.PUBLISHED:
        return True
    if decision.kind == Kind.NOT_COMPARABLE:
        return False
    return decision.inspection.inspected_on != _last_surveyed_on(decision.component)


def _check(decision: RateDecision) -> None:
    component = decision.component
    day = decision.inspection.inspected_on
    if component.replaced_on:
        raise ValidationError({"component": _("That component has been replaced.")})
    if not surveys_of(component).filter(pk=decision.inspection_id).exists():
        raise ValidationError({"inspection": _("That inspection has no readings of it.")})
    last_on = _last_surveyed_on(component) or day
    if decision.kind == Kind.NOT_COMPARABLE and same_outage(day, last_on):
        fault = _("Only an old survey can be set apart. If the latest is wrong, withdraw it.")
        raise ValidationError({"inspection": fault})
    if decision.kind != Kind.NOT_COMPARABLE and day != last_on:
        fault = _("A rate is chosen on the component's latest survey, of %s.") % localize(last_on)
        raise ValidationError({"inspection": fault})


def request_decision(actor: User, decision: RateDecision) -> RateDecision:
    tank = decision.tank = decision.component.tank
    require(actor, tank.site, Role.ENGINEER)
    decision.reason = decision.reason.strip()
    with locked(tank.site):
        _check(decision)
        same = {"component": decision.component, "inspection": decision.inspection}
        live = tank.rate_decisions.filter(state__in=LIVE, **same)
        if decision.kind == Kind.NOT_COMPARABLE:
            live = live.filter(kind=decision.kind)
        if live.exists():
            raise Conflict(_("There is already such a decision. Withdraw it first."))
        decision.requested_by = actor
        decision.requested_at = timezone.now()
        return save_record(actor, decision)


def _answer(actor: User, decision: RateDecision, state: str, comment: str) -> RateDecision:
    fresh = RateDecision.objects.get(pk=decision.pk)
    if fresh.state != State.REQUESTED:
        raise Conflict(_("This request is no longer waiting."))
    fresh.state = state
    fresh.comment = comment.strip()
    fresh.decided_by = actor
    fresh.decided_at = timezone.now()
    return fresh


def approve_decision(actor: User, decision: RateDecision, comment: str = "") -> RateDecision:
    site = decision.tank.site
    require(actor, site, Role.MANAGER)
    with locked(site):
        decision = _answer(actor, decision, State.APPROVED, comment)
        refuse_own_work(actor, decision.requested_by_id, site)
        if has_lapsed(decision):
            raise Conflict(_("The surveys have changed since this was asked. Refuse it."))
        save_record(actor, decision)
        mark_stale(actor, decision.tank)
    return decision


def refuse_decision(actor: User, decision: RateDecision, comment: str) -> RateDecision:
    require(actor, decision.tank.site, Role.MANAGER)
    if not comment.strip():
        raise ValidationError({"comment": _("Say why it is refused.")})
    with locked(decision.tank.site):
        return save_record(actor, _answer(actor, decision, State.REFUSED, comment))


def withdraw_decision(actor: User, decision: RateDecision, reason: str) -> RateDecision:
    """The greater rate then governs again, so this needs no manager."""
    require(actor, decision.tank.site, Role.ENGINEER)
    if not reason.strip():
        raise ValidationError(_("Say why it is withdrawn."))
    with locked(decision.tank.site):
        fresh = RateDecision.objects.get(pk=decision.pk)
        if fresh.state not in LIVE:
            raise Conflict(_("This decision has already ended."))
        counted = fresh.state == State.APPROVED
        fresh.state = State.WITHDRAWN
        fresh.withdrawal_reason = reason.strip()
        save_record(actor, fresh)
        if counted:
            mark_stale(actor, fresh.tank)
    return fresh


def dates_if_approved(decision: RateDecision) -> list[tuple[Due, Due]]:
    """Each computed date that approving it would move, before and after."""
    tank = Tank.objects.get(pk=decision.tank_id)
    before = assess_dates(gather_inputs(tank)).dues
    after = assess_dates(gather_inputs(tank, [decision])).dues
    return [(old, new) for old, new in zip(before, after, strict=True) if old.due_on != new.due_on]
