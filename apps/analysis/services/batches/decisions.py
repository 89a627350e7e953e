"""Takes the ticked tanks one by one through the services that serve a single tank."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.inspections.models.certificates import Certificate
from apps.sites.access import require
from apps.sites.log.write import locked
from apps.sites.models import Record, Role, Site, User
from apps.tanks.models import Tank

from ...engine.assess.result import ASSESSMENT_VERSION
from ...engine.messages import joined
from ...models import Approval, Standing
from .. import approvals
from .rows import MAX_TANKS, BatchRow, assessed_states, rows_of

# By tank's id, the `seen` of its row as the person saw it.
Seen = Mapping[int, str]


class LeftOut(NamedTuple):
    tank: Tank
    reason: str


@dataclass
class Outcome:
    # The record of each tank that was taken.
    done: list[Record] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)


def _why_apart(row: BatchRow) -> str:
    if row.critical_findings:
        return _("A critical finding is open.")
    if row.state.stale or row.assessment.method_version != ASSESSMENT_VERSION:
        return _("It is waiting to be assessed again.")
    return ""


def why_not_submitted(row: BatchRow) -> str:
    """Why the tank is set apart from a batch of submissions; or nothing."""
    if row.state.standing == Standing.SUBMITTED:
        return _("It is already waiting for approval.")
    if row.state.standing == Standing.APPROVED:
        return _("It is already approved.")
    return _why_apart(row)


def why_not_answered(row: BatchRow, manager: User | None, site: Site) -> str:
    """Why the tank is set apart from this manager's batch of approvals; or nothing."""
    if why := _why_apart(row):
        return why
    if row.submission and row.submission.state == Approval.State.LAPSED:
        return _("Its assessment changed after it was submitted. An engineer must submit it again.")
    if row.waiting is None:
        return _("No submission of it is waiting.")
    if row.waiting.submitted_by == manager and not site.policy.allow_self_approval:
        return _("You submitted it, so another manager must approve it.")
    if not row.waiting.certificate.valid_on(timezone.localdate()):
        return _("The certificate of its authorised inspector is not valid today.")
    return ""


def ticked_tanks(site: Site, seen: Seen) -> list[Tank]:
    """The tanks that a batch names, or a refusal of the whole batch."""
    if not seen:
        raise ValidationError({"tanks": _("Tick at least one tank.")})
    if len(seen) > MAX_TANKS:
        limit = _("A batch holds at most %(limit)d tanks.") % {"limit": MAX_TANKS}
        raise ValidationError({"tanks": limit})
    tanks = list(site.tanks.filter(pk__in=seen).order_by("tag_key"))
    if len(tanks) < len(seen):
        raise ValidationError({"tanks": _("One of these tanks is not on this site's register.")})
    return tanks


def _each(
    site: Site, seen: Seen, why_not: Callable[[BatchRow], str], act: Callable[[BatchRow], Approval]
) -> Outcome:
    outcome = Outcome()
    for tank in ticked_tanks(site, seen):
        try:
            # The lock is taken for each tank, so that no other writer waits for the whole batch.
            with locked(site):
                rows = rows_of(assessed_states(site).filter(tank=tank))
                if not rows:
                    raise ValidationError(_("It is retired, or has no assessment."))
                [row] = rows
                if why := why_not(row):
                    raise ValidationError(why)
                if row.seen != seen[tank.pk]:
                    raise ValidationError(_("It changed after the table was shown. Look again."))
                row.assessment.tank = tank
                outcome.done.append(act(row))
        except ValidationError as refusal:
            outcome.left_out.append(LeftOut(tank, joined(refusal.messages, " ")))
    return outcome


def submit_many(
    actor: User, site: Site, seen: Seen, certificate: Certificate, note: str = ""
) -> Outcome:
    require(actor, site, Role.ENGINEER)
    approvals.require_adopted(site.policy.adopted)
    approvals.valid_inspector(site, certificate.pk)

    def submit(row: BatchRow) -> Approval:
        return approvals.submit_assessment(actor, row.assessment, certificate, note)

    return _each(site, seen, why_not_submitted, submit)


def _answer_many(
    answer: Callable[[User, Approval, str], Approval],
    actor: User,
    site: Site,
    seen: Seen,
    comment: str,
) -> Outcome:
    def act(row: BatchRow) -> Approval:
        assert row.waiting is not None
        row.waiting.tank = row.assessment.tank
        return answer(actor, row.waiting, comment)

    return _each(site, seen, lambda row: why_not_answered(row, actor, site), act)


def approve_many(actor: User, site: Site, seen: Seen, comment: str = "") -> Outcome:
    require(actor, site, Role.MANAGER)
    return _answer_many(approvals.approve_assessment, actor, site, seen, comment)


def return_many(actor: User, site: Site, seen: Seen, comment: str) -> Outcome:
    require(actor, site, Role.MANAGER)
    if not comment.strip():
        raise ValidationError({"comment": _("Say what must change.")})
    return _answer_many(approvals.return_assessment, actor, site, seen, comment)
