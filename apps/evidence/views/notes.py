from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site

from ..filters import NoteFilter
from ..forms import AnswerForm, NoteForm
from ..models import AuditNote
from ..services import notes
from ..tables.records import NoteTable


def note_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Audit notes"),
        "actions": [(_("Add a note"), reverse("audit-note-add", args=[pk]))]
        if notes.may_raise_notes(signed_in(request), site)
        else [],
        "empty_text": _("Add a note for anything that the operator should answer."),
    }
    rows = site.audit_notes.select_related("tank", "raised_by")
    return list_page(request, rows, NoteTable, NoteFilter, context)


def note_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    notes.require_note_raiser(signed_in(request), site)
    initial = {"tank": request.GET.get("tag", "")}
    form = NoteForm(*posted(request), instance=AuditNote(site=site), initial=initial)
    context = {
        "site": site,
        "title": _("Add an audit note"),
        "intro": _("The operator answers and closes it. Nobody can edit or remove it."),
        "submit_label": _("Add the note"),
        "back_url": reverse("audit", args=[pk]),
    }

    def save() -> str:
        values = {name: form.cleaned_data[name] for name in ("subject", "text", "tank")}
        return notes.raise_note(signed_in(request), site, **values).get_absolute_url()

    return form_page(request, form, save, context)


def note_detail(request: HttpRequest, pk: int) -> HttpResponse:
    note = find(request, AuditNote, pk)
    context = {"site": note.site, "title": note.subject, "note": note}
    return render(request, "evidence/note.html", context)


def note_answer(request: HttpRequest, pk: int) -> HttpResponse:
    note = find(request, AuditNote, pk, Role.ENGINEER)
    initial = {"answer": note.answer, "seen_revision": note.revision}
    form = AnswerForm(*posted(request), initial=initial)
    context = {
        "site": note.site,
        "title": _("Answer: %s") % note,
        "intro": note.text,
        "back_url": note.get_absolute_url(),
    }

    def save() -> None:
        data = form.cleaned_data
        if data["seen_revision"] is not None:
            note.revision = data["seen_revision"]
        notes.answer_note(signed_in(request), note, data["answer"], close=data["close"])

    return form_page(request, form, save, context)
