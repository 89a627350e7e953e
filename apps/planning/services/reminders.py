"""E-mail digests, and the links that calendar programs subscribe to."""

import logging
import secrets
from datetime import date, timedelta
from itertools import groupby

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import F, Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.analysis.models import Approval, DueDate, Restriction, RiskDecision, TankState
from apps.core.languages.reader import reading
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import SERIOUS
from apps.inspections.services.rounds.due import DueCheck, due_checks
from apps.sites import credentials, mail
from apps.sites.access import has_role, require
from apps.sites.models import Role, Site, UnsentMail, User
from apps.tanks.models import Status

from ..models.reminders import CalendarLink, Digest
from .due_repairs import open_findings
from .outages import work_list
from .programmes.records import is_stale
from .work_orders import with_orders

logger = logging.getLogger(__name__)

MOST_ROWS = 40
STILL_A_MEMBER = Q(user__is_active=True, user__memberships__site=F("site"))


def digest_of(user: User, site: Site) -> Digest:
    return Digest.objects.filter(user=user, site=site).first() or Digest(user=user, site=site)


def save_digest(actor: User, digest: Digest) -> Digest:
    require(actor, digest.site, Role.AUDITOR)
    digest.user = actor
    digest.full_clean(exclude=["sent_on"])
    if digest.frequency != Digest.Frequency.NEVER and not digest.recipient:
        raise ValidationError({"address": _("Your account has no address. Enter one.")})
    choices = ["frequency", "address", "days_ahead", "with_routine"]
    digest.save(update_fields=choices if digest.pk else None)
    mail.forget(actor, kind=UnsentMail.Kind.DIGEST, site=digest.site)
    return digest


def _by_day_and_check(checks: list[DueCheck]) -> list[tuple[DueCheck, list[str]]]:
    """The first of each day and check, with the tags of all its tanks."""
    runs = groupby(checks, lambda due: (due.due_on, due.checklist.pk))
    groups = [list(run) for _same, run in runs]
    return [(group[0], [due.tank.tag for due in group]) for group in groups]


def _message(digest: Digest, today: date) -> tuple[str, str] | None:
    """Subject and text, or None with nothing to tell."""
    site, until = digest.site, today + timedelta(days=digest.days_ahead)
    dues = DueDate.objects.in_force().filter(tank__site=site).select_related("tank")
    if not digest.with_routine:
        dues = dues.exclude(kind=InspectionKind.ROUTINE)
    findings = open_findings(site.tanks.all()).most_urgent_first()
    restrictions = Restriction.objects.in_force(today).filter(tank__site=site)
    outages = work_list(site).filter(state="next", planned_on__lte=until)
    programme = site.programmes.in_force().first()
    decisions = RiskDecision.objects.in_force().filter(tank__in=site.tanks.all(), due_on__lte=until)
    states = TankState.objects.filter(tank__site=site).exclude(tank__status=Status.RETIRED)
    to_act_on = states.exclude(checks_to_act_on="").select_related("tank")
    approvals = Approval.objects.waiting().filter(tank__in=site.tanks.all())
    if not has_role(digest.user, site, Role.MANAGER):
        approvals = approvals.none()
    sections = {
        "approvals": approvals.select_related("tank", "submitted_by").order_by("id"),
        "to_act_on": to_act_on.order_by("tank__tag_key"),
        "unfit": site.tanks.filter(state__fit_for_service=False).exclude(status=Status.RETIRED),
        "overdue": with_orders(dues.overdue(today)),
        "awaiting_data": dues.awaiting_data(today).order_by("measured_due_on", "id"),
        "coming": with_orders(dues.filter(due_on__range=(today, until))),
        "decisions": decisions.exclude(tank__status=Status.RETIRED)
        .select_related("tank")
        .order_by("due_on"),
        "outages": outages.select_related("tank").order_by("planned_on"),
        "serious": findings.serious(),
        "restrictions": restrictions.exclude(tank__status=Status.RETIRED).select_related("tank"),
        "findings": findings.due_by(until).exclude(severity__in=SERIOUS),
    }
    counts = {name: rows.count() for name, rows in sections.items()}
    checks = [due for due in due_checks([site]) if due.overdue or today <= due.due_on <= until]
    check_lines = _by_day_and_check(checks)
    counts["check_lines"] = len(check_lines)
    stale = programme is not None and is_stale(programme)
    if not stale and not any(counts.values()):
        return None
    context = {
        **{name: rows[:MOST_ROWS] for name, rows in sections.items()},
        "check_lines": check_lines[:MOST_ROWS],
        "check_count": len(checks),
        "counts": counts,
        "shortened": max(counts.values()) > MOST_ROWS,
        "most_rows": MOST_ROWS,
        "site": site,
        "today": today,
        "until": until,
        "stale": stale,
        "address": settings.PUBLIC_URL,
    }
    subject = _("%(site)s: %(overdue)d inspections overdue, %(coming)d coming")
    if counts["awaiting_data"]:
        subject = _(
            "%(site)s: %(overdue)d inspections overdue, %(coming)d coming, "
            "%(awaiting_data)d need data"
        )
    subject %= {"site": " ".join(site.name.split()), **counts}
    if counts["unfit"]:
        subject += _(", %d not fit for service") % counts["unfit"]
    if late := sum(due.overdue for due in checks):
        subject += ngettext(", %d check overdue", ", %d checks overdue", late) % late
    return subject, render_to_string("planning/digest.txt", context).strip() + "\n"


def send_due_digests() -> int:
    """Sends each digest whose turn has come, once. One that fails is tried at the next call."""
    today, sent = timezone.localdate(), 0
    turn_has_come = (
        Q(sent_on=None)
        | Q(frequency=Digest.Frequency.DAILY, sent_on__lt=today)
        | Q(frequency=Digest.Frequency.WEEKLY, sent_on__lt=today - timedelta(days=today.weekday()))
        | Q(frequency=Digest.Frequency.MONTHLY, sent_on__lt=today.replace(day=1))
    )
    digests = Digest.objects.filter(STILL_A_MEMBER, turn_has_come).order_by("pk")
    for digest in digests.exclude(frequency=Digest.Frequency.NEVER).select_related("site", "user"):
        with reading(digest.user.language):
            message = _message(digest, today) if digest.recipient else None
        if message is None:
            mail.forget(digest.user, kind=UnsentMail.Kind.DIGEST, site=digest.site)
            continue
        row = Digest.objects.filter(pk=digest.pk)
        # The update claims it, so that of two runs at once only one sends.
        if not row.filter(sent_on=digest.sent_on).update(sent_on=today):
            continue
        if mail.send(UnsentMail.Kind.DIGEST, digest.user, digest.site, *message, digest.recipient):
            logger.info("Digest %d is tried again at the next call", digest.pk)
            row.update(sent_on=digest.sent_on)
        else:
            sent += 1
    return sent


def create_calendar_link(actor: User, site: Site) -> str:
    """The path of a new link, which replaces the last. It cannot be shown again."""
    require(actor, site, Role.AUDITOR)
    secret = secrets.token_urlsafe(32)
    values = {"sha256": credentials.digest(secret), "created_at": timezone.now()}
    CalendarLink.objects.update_or_create(user=actor, site=site, defaults=values)
    return reverse("calendar-feed", args=[secret])


def revoke_calendar_link(actor: User, site: Site) -> None:
    CalendarLink.objects.filter(user=actor, site=site).delete()


def calendar_link_of(secret: str) -> CalendarLink | None:
    links = CalendarLink.objects.filter(STILL_A_MEMBER, sha256=credentials.digest(secret))
    return links.select_related("site", "user").first()


def site_of_link(secret: str) -> Site | None:
    link = calendar_link_of(secret)
    return link.site if link else None
