"""Auditors raise notes; the operator answers and closes them."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.sites.access import require, role_of
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, Site, User
from apps.tanks.models import Tank

from ..models import AuditNote

NO_NOTES = gettext_lazy("Your role on this site adds no audit notes.")


def may_raise_notes(actor: User, site: Site) -> bool:
    return role_of(actor, site) not in (None, Role.OPERATOR)


def require_note_raiser(actor: User, site: Site) -> None:
    if not may_raise_notes(actor, site):
        raise PermissionDenied(NO_NOTES)


def raise_note(
    actor: User, site: Site, subject: str, text: str, tank: Tank | None = None
) -> AuditNote:
    require_note_raiser(actor, site)
    note = AuditNote(site=site, tank=tank, subject=subject.strip(), text=text.strip())
    note.raised_by = actor
    return save_record(actor, note)


def _require_open(actor: User, note: AuditNote) -> None:
    require(actor, note.site, Role.ENGINEER)
    if note.state == AuditNote.State.CLOSED:
        raise ValidationError(_("This note is closed. Raise a new one to take it up again."))


def answer_note(actor: User, note: AuditNote, answer: str, *, close: bool = False) -> AuditNote:
    """A later answer replaces the one before, which the change log keeps."""
    _require_open(actor, note)
    if not answer.strip():
        raise ValidationError({"answer": _("Say what was found, or what was done.")})
    with locked(note.site):
        if answer.strip() != note.answer:
            note.answer, note.state = answer.strip(), AuditNote.State.ANSWERED
            note.answered_by, note.answered_at = actor, timezone.now()
            save_record(actor, note)
        return close_note(actor, note) if close else note


def close_note(actor: User, note: AuditNote) -> AuditNote:
    _require_open(actor, note)
    if not note.answer:
        raise ValidationError(_("Answer the note before closing it."))
    note.state, note.closed_by, note.closed_at = AuditNote.State.CLOSED, actor, timezone.now()
    return save_record(actor, note)
