"""Attaches files to any record whose model sets `attached_by`."""

from typing import Any

from django import forms
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm
from apps.core.views import form_page, posted

from .access import find, require, signed_in
from .files import check_upload_size, store_file
from .log.write import save_record
from .models import Attachment, Record, Role, SiteOwned, User


def attachable() -> dict[str, Any]:
    kinds = (kind for kind in apps.get_models() if getattr(kind, "attached_by", ""))
    return {kind._meta.label_lower: kind for kind in kinds}


def attachments_of(record: SiteOwned) -> QuerySet[Attachment]:
    rows = Attachment.objects.filter(model=record._meta.label_lower, object_id=record.pk)
    return rows.select_related("file")


def attach(actor: User, record: Record, file: File, title: str = "") -> Attachment:
    site = record.owning_site
    require(actor, site, Role(record.attached_by))
    check_upload_size(file)
    with transaction.atomic():
        stored = store_file(actor, site, file)
        attachment = Attachment(site=site, file=stored, file_sha256=stored.sha256, title=title)
        attachment.model, attachment.object_id = record._meta.label_lower, record.pk
        return save_record(actor, attachment)


def withdrawn_from(record: Record) -> QuerySet[Attachment]:
    rows = Attachment.with_withdrawn.filter(model=record._meta.label_lower, object_id=record.pk)
    return rows.exclude(withdrawn_at=None).select_related("file")


def withdraw_attachment(actor: User, attachment: Attachment, reason: str) -> Attachment:
    """It leaves its record and later reports. The change log and the packs keep the file."""
    require(actor, attachment.site, Role.ENGINEER)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    attachment.withdrawn_at, attachment.withdrawal_reason = timezone.now(), reason.strip()
    return save_record(actor, attachment)


class AttachmentForm(PageForm):
    file = forms.FileField(label=_("File"))
    title = forms.CharField(label=_("What it is"), max_length=200, required=False)


def attachment_add(request: HttpRequest, model: str, pk: int) -> HttpResponse:
    if (kind := attachable().get(model)) is None:
        raise Http404
    record = find(request, kind, pk, Role(kind.attached_by))
    form = AttachmentForm(*posted(request))
    context = {
        "title": _("Attach a file to %s") % record,
        "site": record.owning_site,
        "back_url": record.get_absolute_url(),
        "submit_label": _("Attach"),
    }
    return form_page(
        request, form, lambda: attach(signed_in(request), record, **form.cleaned_data), context
    )


class WithdrawalForm(PageForm):
    reason = forms.CharField(label=_("Why"), max_length=500)


def attachment_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = find(request, Attachment, pk, Role.ENGINEER)
    owner = attachable()[attachment.model].objects.filter(pk=attachment.object_id).first()
    form = WithdrawalForm(*posted(request))
    context = {
        "title": _("Withdraw %s") % attachment,
        "site": attachment.site,
        "intro": _("It leaves its record and later reports. Signed documents and packs keep it."),
        "back_url": (owner or attachment.site).get_absolute_url(),
        "submit_label": _("Withdraw"),
    }

    def save() -> None:
        withdraw_attachment(signed_in(request), attachment, form.cleaned_data["reason"])

    return form_page(request, form, save, context)
