"""The checklist of documents on file."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.files import check_upload_size, store_file
from apps.sites.log.write import save_record
from apps.sites.models import Role, Site, User

from ..models import Document, DocumentKind


@dataclass(frozen=True)
class ChecklistItem:
    kind: DocumentKind
    on_file: int
    wanted: int

    @property
    def site_wide(self) -> bool:
        return self.kind in Document.SITE_WIDE

    @property
    def complete(self) -> bool:
        return self.on_file >= max(self.wanted, 1)

    @property
    def status(self) -> str:
        if not self.on_file:
            return _("Not on file")
        if self.site_wide or self.wanted == 1:
            return _("On file")
        return _("On file for %(on_file)d of %(wanted)d tanks") % vars(self)


def file_document(actor: User, document: Document, file: File | None = None) -> Document:
    require(actor, document.site, Role.ENGINEER)
    if not file and not document.file_id and not document.kept_at.strip():
        raise ValidationError({"kept_at": _("Upload the document, or say where it is kept.")})
    with transaction.atomic():
        if file:
            check_upload_size(file)
            document.file = store_file(actor, document.site, file)
            document.file_sha256 = document.file.sha256
        return save_record(actor, document)


def withdraw_document(actor: User, document: Document) -> Document:
    require(actor, document.site, Role.ENGINEER)
    document.withdrawn_at = document.withdrawn_at or timezone.now()
    return save_record(actor, document)


def on_file(site: Site, at: datetime | None = None) -> QuerySet[Document]:
    at = at or timezone.now()
    return site.documents.filter(Q(withdrawn_at=None) | Q(withdrawn_at__gt=at), filed_at__lte=at)


def checklist(site: Site, tank_ids: set[int], at: datetime | None = None) -> list[ChecklistItem]:
    filed = on_file(site, at).order_by().values_list("kind", "tank").distinct()
    return checklist_of(filed, tank_ids)


def checklist_of(
    filed: Iterable[tuple[str, int | None]], tank_ids: set[int]
) -> list[ChecklistItem]:
    """`filed` gives the kind and the tank of each document on file."""
    holders = defaultdict(set)
    for kind, tank_id in filed:
        holders[kind].add(tank_id)
    return [
        ChecklistItem(kind, len(holders[kind]), 1)
        if kind in Document.SITE_WIDE
        else ChecklistItem(kind, len(holders[kind] & tank_ids), len(tank_ids))
        for kind in DocumentKind
    ]
