"""Requests, grants and ends deferrals. `dates.py` suspends them."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.languages.formats import localize
from apps.inspections.models import InspectionKind
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ..engine.dates import add_years
from ..engine.messages import joined, message
from ..models import Deferral
from .added_risk import compute_added_risk
from .approvals import current_state, refuse_own_work
from .date_rules import DateRules
from .dates import end_deferral, settle_dates

DEFERRABLE = [kind for kind in InspectionKind if kind != InspectionKind.ROUTINE]
# No standard's figure: it only stops a mistyped year where thickness sets no limit.
MAX_YEARS_AHEAD = 10


def deferral_terms(tank: Tank, kind: str) -> Deferral:
    """A draft that holds the original date and the limit; or a refusal, if none can be granted."""
    if kind not in DEFERRABLE:
        raise ValidationError({"kind": _("Only internal and external inspections are deferred.")})
    state, latest = current_state(tank)
    if not latest.fit_for_service:
        raise ValidationError(_("A tank that is not fit for service can have nothing deferred."))
    governing = DateRules(tank, state, latest).rule(kind)
    computed = governing.promise.computed
    minimum_on = governing.minimum_on
    if kind == InspectionKind.INTERNAL and minimum_on is None:
        raise ValidationError(
            _("The retirement date is not known. Record the floor's thickness first.")
        )
    if minimum_on and minimum_on <= max(computed.due_on, timezone.localdate()):
        refusal = _("No deferral is possible: a component reaches its required thickness on %s.")
        if minimum_on != computed.minimum_on and governing.own:
            refusal = _("No deferral is possible: the measured date is %s.")
        raise ValidationError(refusal % localize(minimum_on))
    longest_on = governing.longest_on
    if longest_on and longest_on <= max(computed.due_on, timezone.localdate()):
        refusal = _("No deferral is possible: the longest interval allowed ends on %s.")
        raise ValidationError(refusal % localize(longest_on))
    # A longer deferral keeps the original date of the one that it replaces.
    earlier = tank.deferrals.in_force().filter(kind=kind).first()
    draft = Deferral(
        tank=tank,
        kind=kind,
        assessment=latest,
        original_due_on=earlier.original_due_on if earlier else computed.due_on,
        counted_from=computed.counted_from,
        minimum_thickness_on=minimum_on,
    )
    draft.longest_on = longest_on
    return draft


def _check_day(deferral: Deferral) -> None:
    day, today, limit = deferral.deferred_to, timezone.localdate(), deferral.minimum_thickness_on
    in_force = deferral.tank.due_dates.in_force().get(kind=deferral.kind).due_on
    fault = ""
    if day <= in_force:
        fault = _("Give a day after the date in force, %s.") % localize(in_force)
    elif day < today:
        fault = _("That day has passed.")
    elif limit and day > limit and deferral.limit_is_measured_date:
        fault = _("No deferral of an own date may pass the measured date, %s.") % localize(limit)
    elif limit and day > limit:
        fault = _("No deferral may pass %s, the retirement date of a component.") % localize(limit)
    elif deferral.longest_on and day > deferral.longest_on:
        fault = _("No deferral may pass %s, when the longest interval allowed ends.")
        fault %= localize(deferral.longest_on)
    elif day > add_years(max(deferral.original_due_on, today), MAX_YEARS_AHEAD):
        fault = _("A deferral is for at most %d years.") % MAX_YEARS_AHEAD
    if fault:
        raise ValidationError({"deferred_to": fault})


def draft_deferral(tank: Tank, kind: str, deferred_to: date) -> Deferral:
    """An unsaved deferral with its added risk computed."""
    deferral = deferral_terms(tank, kind)
    deferral.deferred_to = deferred_to
    _check_day(deferral)
    compute_added_risk(deferral)
    return deferral


def request_deferral(
    actor: User, tank: Tank, kind: str, deferred_to: date, reason: str, mitigation: str
) -> Deferral:
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        deferral = draft_deferral(tank, kind, deferred_to)
        if tank.deferrals.waiting().filter(kind=kind).exists():
            raise Conflict(_("A deferral of this inspection is already waiting for an answer."))
        deferral.reason, deferral.mitigation = reason.strip(), mitigation.strip()
        deferral.requested_by, deferral.requested_at = actor, timezone.now()
        return save_record(actor, deferral)


def _answer(actor: User, deferral: Deferral, state: str, comment: str) -> Deferral:
    fresh = Deferral.objects.get(pk=deferral.pk)
    if fresh.state != Deferral.State.REQUESTED:
        told = (_("This request is no longer waiting."), fresh.end_reason)
        raise Conflict(joined(filter(None, told), " "))
    fresh.state, fresh.comment = state, comment.strip()
    fresh.decided_by, fresh.decided_at = actor, timezone.now()
    return fresh


def approve_deferral(actor: User, deferral: Deferral, comment: str = "") -> Deferral:
    site = deferral.tank.site
    require(actor, site, Role.MANAGER)
    with locked(site):
        deferral = _answer(actor, deferral, Deferral.State.APPROVED, comment)
        refuse_own_work(actor, deferral.requested_by_id, site)
        current_state(deferral.tank)
        _check_day(deferral)
        for earlier in deferral.tank.deferrals.in_force().filter(kind=deferral.kind):
            why = message("deferral.replaced", "A longer one replaced it.")
            end_deferral(actor, earlier, Deferral.State.CLOSED, why)
        save_record(actor, deferral)
        settle_dates(deferral.tank, actor)
    return deferral


def refuse_deferral(actor: User, deferral: Deferral, comment: str) -> Deferral:
    require(actor, deferral.tank.site, Role.MANAGER)
    if not comment.strip():
        raise ValidationError({"comment": _("Say why it is refused.")})
    with locked(deferral.tank.site):
        return save_record(actor, _answer(actor, deferral, Deferral.State.REFUSED, comment))


def withdraw_deferral(actor: User, deferral: Deferral, reason: str) -> Deferral:
    """Takes back a request or a deferral in force. It only shortens, so it needs no manager."""
    require(actor, deferral.tank.site, Role.ENGINEER)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    with locked(deferral.tank.site):
        live = Deferral.objects.live().filter(pk=deferral.pk).first()
        if live is None:
            raise Conflict(_("This deferral has already ended."))
        end_deferral(actor, live, Deferral.State.WITHDRAWN, reason.strip())
        settle_dates(live.tank, actor)
    return live
