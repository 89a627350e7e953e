"""Lets one of several equal requests run, in whichever processes they are.

A claim is a row with a unique fingerprint. It is committed at once, so no lock outlasts it.
"""

import threading
from collections.abc import Callable
from datetime import timedelta
from time import monotonic, sleep

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import Q
from django.utils import timezone

from .models import Submission
from .sent_form import SentForm

# Without a key, a double click is told from a deliberate repeat by its speed alone.
DOUBLE_CLICK = timedelta(seconds=10)
ANSWER_KEPT_FOR = timedelta(minutes=1)
# No request lasts this long, so its process has died.
ABANDONED_AFTER = timedelta(minutes=10)
LONGEST_WAIT_SECONDS = 30
POLL_SECONDS = 0.1
RETRY_SECONDS = 1


def _lapsed(sent: SentForm) -> Q:
    now = timezone.now()
    own = Q(fingerprint=sent.fingerprint)
    abandoned = own & Q(answered_at=None, received_at__lt=now - ABANDONED_AFTER)
    keyless = Q(keyless_sender=sent.sender, answered_at__isnull=False)
    return abandoned | (keyless & (~own | Q(answered_at__lt=now - DOUBLE_CLICK)))


def claim(sent: SentForm) -> tuple[Submission, bool]:
    """The form's row, and whether this request is to run. Waits for a twin that is running."""
    if lapsed := list(Submission.objects.filter(_lapsed(sent)).values_list("pk", flat=True)):
        Submission.objects.filter(pk__in=lapsed).delete()
    new = {"keyless_sender": "" if sent.has_key else sent.sender, "received_at": timezone.now}
    give_up_at = monotonic() + LONGEST_WAIT_SECONDS
    while True:
        row, is_new = Submission.objects.get_or_create(fingerprint=sent.fingerprint, defaults=new)
        if is_new or row.answered_at or monotonic() >= give_up_at:
            return row, is_new
        sleep(POLL_SECONDS)


def _retry(write: Callable[[], object]) -> None:
    give_up_at = monotonic() + ABANDONED_AFTER.total_seconds()
    while monotonic() < give_up_at:
        try:
            write()
            return
        except DatabaseError:
            sleep(RETRY_SECONDS)
        finally:
            connection.close()


def _settle(write: Callable[[], object]) -> None:
    """If another writer is in the way, the person gets their page now, and a thread tries on."""
    try:
        write()
    except DatabaseError:
        threading.Thread(target=_retry, args=[write], name="settle-form", daemon=True).start()


def release(row: Submission) -> None:
    _settle(Submission.objects.filter(pk=row.pk).delete)


def keep_answer(row: Submission, sealed: bytes | None) -> None:
    own = Submission.objects.filter(pk=row.pk)
    _settle(lambda: own.update(answered_at=timezone.now(), sealed_answer=sealed))


def recent_answer(row: Submission) -> bytes | None:
    if row.answered_at and row.sealed_answer and timezone.now() - row.answered_at < ANSWER_KEPT_FOR:
        return bytes(row.sealed_answer)
    return None


def forget_old() -> None:
    """A fingerprint is kept for as long as the session that could repeat it."""
    now = timezone.now()
    session_life = timedelta(seconds=settings.SESSION_COOKIE_AGE)
    Submission.objects.filter(received_at__lt=now - session_life).delete()
    answered = Submission.objects.filter(answered_at__lt=now - ANSWER_KEPT_FOR)
    answered.filter(sealed_answer__isnull=False).update(sealed_answer=None)
