"""Requests, grants and ends restrictions of a tank's fill."""

from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ..engine.assess.dates.governing import end_of
from ..engine.assess.inputs import FillRestriction
from ..engine.assess.restriction import full_fill_m
from ..engine.assess.tank import assess_dates
from ..engine.dates import add_years
from ..engine.messages import message
from ..models import Restriction
from .approvals import current_state, refuse_own_work
from .restriction_ends import end_restriction

# Our own choice: a lower fill for longer is a new rating of the tank.
MAX_YEARS = 5


@dataclass(frozen=True)
class RestrictionEffect:
    """What would be cleared at the restricted fill, and what would still fail."""

    cleared: tuple[str, ...]
    remaining: tuple[str, ...]


def _check_end(ends_on: date) -> None:
    today = timezone.localdate()
    if ends_on < today:
        raise ValidationError({"ends_on": _("That day has passed.")})
    if ends_on > add_years(today, MAX_YEARS):
        text = _("A restriction is for at most %d years. For longer, edit the tank's fill height.")
        raise ValidationError({"ends_on": text % MAX_YEARS})


def try_restriction(restriction: Restriction) -> RestrictionEffect:
    """Runs the checks at its fill. Refuses terms that no manager could approve."""
    _state, latest = current_state(restriction.tank)
    restriction.clean_fields(exclude=["reason", "controls", "requested_by", "requested_at"])
    _check_end(restriction.ends_on)
    full_m = full_fill_m(latest.inputs)
    if full_m is None:
        raise ValidationError(_("Record the tank's fill height first."))
    if restriction.fill_height_m >= full_m:
        fault = message(
            "restriction.not_lower",
            "Give a height under the tank's own, {full_m:.2f m}.",
            full_m=full_m,
        )
        raise ValidationError({"fill_height_m": fault})
    terms = FillRestriction(fill_height_m=restriction.fill_height_m, ends_on=restriction.ends_on)
    result = assess_dates(latest.inputs.model_copy(update={"restriction": terms}))
    for course in result.courses if result.cleared_by_restriction else ():
        day = end_of(course)
        if day and day < restriction.ends_on and not course.unfit:
            fault = message(
                "restriction.outlasts_course",
                "At that fill, {name:lower} reaches its required thickness on {day}. "
                "Give a lower fill, or an earlier last day.",
                name=course.name,
                day=day,
            )
            raise ValidationError({"ends_on": fault})
    return RestrictionEffect(result.cleared_by_restriction, result.unfit_reasons)


def request_restriction(actor: User, restriction: Restriction) -> Restriction:
    """It counts for nothing until a manager approves it."""
    tank = restriction.tank
    require(actor, tank.site, Role.ENGINEER)
    try_restriction(restriction)
    with locked(tank.site):
        if tank.restrictions.waiting().exists():
            raise Conflict(_("A restriction of this tank is already waiting for an answer."))
        restriction.requested_by, restriction.requested_at = actor, timezone.now()
        return save_record(actor, restriction)


def _answer(actor: User, restriction: Restriction, state: str, comment: str) -> Restriction:
    fresh = Restriction.objects.get(pk=restriction.pk)
    if fresh.state != Restriction.State.REQUESTED:
        raise Conflict(_("This request is no longer waiting."))
    fresh.state, fresh.comment = state, comment.strip()
    fresh.decided_by, fresh.decided_at = actor, timezone.now()
    return fresh


def _replace_earlier(actor: User, tank: Tank) -> None:
    for earlier in tank.restrictions.filter(state=Restriction.State.APPROVED):
        why = message("restriction.replaced", "A new one replaced it.")
        end_restriction(actor, earlier, Restriction.State.REPLACED, why)


def approve_restriction(actor: User, restriction: Restriction, comment: str = "") -> Restriction:
    site = restriction.tank.site
    require(actor, site, Role.MANAGER)
    with locked(site):
        restriction = _answer(actor, restriction, Restriction.State.APPROVED, comment)
        refuse_own_work(actor, restriction.requested_by_id, site)
        try_restriction(restriction)
        _replace_earlier(actor, restriction.tank)
        return save_record(actor, restriction)


def refuse_restriction(actor: User, restriction: Restriction, comment: str) -> Restriction:
    require(actor, restriction.tank.site, Role.MANAGER)
    if not comment.strip():
        raise ValidationError({"comment": _("Say why it is refused.")})
    with locked(restriction.tank.site):
        return save_record(actor, _answer(actor, restriction, Restriction.State.REFUSED, comment))


def withdraw_restriction(actor: User, restriction: Restriction, reason: str) -> Restriction:
    """An engineer may take back a request. Lifting one that is in force takes a manager."""
    site = restriction.tank.site
    require(actor, site, Role.ENGINEER)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    with locked(site):
        live = Restriction.objects.live().filter(pk=restriction.pk).first()
        if live is None:
            raise Conflict(_("This restriction has already ended."))
        if live.state == Restriction.State.APPROVED:
            require(actor, site, Role.MANAGER)
        end_restriction(actor, live, Restriction.State.WITHDRAWN, reason.strip())
    return live
