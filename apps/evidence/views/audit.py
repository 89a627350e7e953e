from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.views import list_page
from apps.sites.access import find, signed_in
from apps.sites.log.history import chain_head
from apps.sites.models import Site
from apps.tanks.models import Status

from ..audit_topics import PUNCTUALITY, TOPICS
from ..models import AuditNote
from ..services.documents import checklist
from ..services.notes import may_raise_notes
from ..services.punctuality import punctuality
from ..tables.records import NoteTable

ROWS_SHOWN = 5


def audit(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    topics = []
    for key, topic in TOPICS.items():
        rows = topic.rows(site)
        count = rows.count()
        first = list(rows[:ROWS_SHOWN]) if count else []
        table = topic.table(first, units=site.units, orderable=False)
        url = reverse("audit-topic", args=[pk, key])
        topics.append({"topic": topic, "count": count, "table": table, "url": url})
    notes = site.audit_notes.exclude(state=AuditNote.State.CLOSED)
    shown_notes = list(notes.select_related("tank", "raised_by")[:ROWS_SHOWN])
    tank_ids = set(site.tanks.exclude(status=Status.RETIRED).values_list("pk", flat=True))
    add_note = (_("Add a note"), reverse("audit-note-add", args=[pk]))
    context = {
        "site": site,
        "title": _("Audit"),
        "actions": [
            *([add_note] if may_raise_notes(signed_in(request), site) else []),
            (_("Make an evidence pack"), reverse("pack-add", args=[pk])),
        ],
        "topics": topics,
        "has_tanks": bool(tank_ids),
        "punctuality": punctuality(site),
        "checklist": checklist(site, tank_ids),
        "open_notes": notes.count(),
        "notes": NoteTable(shown_notes, orderable=False, exclude=["closed_at"]),
        "head": chain_head(site),
    }
    return render(request, "evidence/audit.html", context)


def audit_topic(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    site = find(request, Site, pk)
    topic = {**TOPICS, "punctuality": PUNCTUALITY}.get(key)
    if topic is None:
        raise Http404
    context = {
        "site": site,
        "title": topic.title,
        "actions": [(_("Back to the audit"), reverse("audit", args=[pk]))],
        "empty_text": topic.if_empty,
    }
    return list_page(request, topic.rows(site), topic.table, topic.filters, context)
