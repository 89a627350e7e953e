"""Sends mail, and keeps each failure for the person who waits for that mail."""

import logging
import smtplib
import ssl
from email.utils import parseaddr

from django.conf import settings
from django.core.cache import cache
from django.core.mail import get_connection, send_mail
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from .models import Site, UnsentMail, User

logger = logging.getLogger(__name__)

Cause = UnsentMail.Cause
# The first that fits counts: every one of these is an OSError.
CAUSES = (
    ((ssl.SSLError, smtplib.SMTPNotSupportedError), Cause.TLS),
    (smtplib.SMTPAuthenticationError, Cause.SIGN_IN),
    (smtplib.SMTPSenderRefused, Cause.SENDER),
    (smtplib.SMTPRecipientsRefused, Cause.RECIPIENT),
    ((smtplib.SMTPConnectError, smtplib.SMTPServerDisconnected), Cause.UNREACHABLE),
    (smtplib.SMTPException, Cause.OTHER),
    (OSError, Cause.UNREACHABLE),
)
SECONDS_BETWEEN_PROBES = 30


def has_server() -> bool:
    return not settings.EMAIL_BACKEND.endswith(("console.EmailBackend", "dummy.EmailBackend"))


def _cause_of(error: Exception) -> Cause:
    return next((cause for kinds, cause in CAUSES if isinstance(error, kinds)), Cause.OTHER)


def server_fault() -> Cause | None:
    """Why no mail at all can go. It names no recipient, so the answer may be shown to anyone."""
    if cache.get("mail-unreachable"):
        return Cause.UNREACHABLE
    try:
        with get_connection() as backend:
            if server := getattr(backend, "connection", None):
                sender = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
                server.ehlo_or_helo_if_needed()
                code, reply = server.mail(sender)
                if code != 250:
                    raise smtplib.SMTPSenderRefused(code, reply, sender)
    except Exception as error:
        logger.warning("The mail server takes no mail: %r", error)
        if _cause_of(error) == Cause.UNREACHABLE:
            # A silent server would otherwise hold a web thread for each stranger who asks.
            cache.set("mail-unreachable", True, SECONDS_BETWEEN_PROBES)
        return _cause_of(error)
    return None


def _mark(user: User) -> None:
    unsent = UnsentMail.objects.filter(user=OuterRef("pk"))
    User.objects.filter(pk=user.pk).update(has_unsent_mail=Exists(unsent))


def forget(user: User, **which: object) -> None:
    """Drops failures that no longer matter."""
    if (rows := UnsentMail.objects.filter(user=user, **which)).exists():
        rows.delete()
        _mark(user)


def send(
    kind: str, user: User, site: Site | None, subject: str, text: str, address: str = ""
) -> UnsentMail | None:
    """The failure, if it fails. Hold no lock meanwhile: a mail server may take its time."""
    try:
        send_mail(" ".join(subject.split()), text, None, [address or user.email])
    except Exception as error:
        # Each mail backend fails in its own way. The server's own words go to the log alone.
        logger.warning("A mail (%s) to user %d was not sent: %r", kind, user.pk, error)
        with transaction.atomic():
            forget(user, kind=kind, site=site)
            unsent = user.unsent_mail.create(kind=kind, site=site, cause=_cause_of(error))
            _mark(user)
        return unsent
    forget(user, kind=kind, site=site)
    return None


def unsent_to(user: User) -> QuerySet[UnsentMail]:
    own_sites = Q(site=None) | Q(site__in=user.memberships.values("site"))
    return user.unsent_mail.filter(own_sites).select_related("site")


def unsent_to_members(site: Site) -> QuerySet[UnsentMail]:
    rows = UnsentMail.objects.filter(Q(site=None) | Q(site=site), user__memberships__site=site)
    return rows.select_related("user")
