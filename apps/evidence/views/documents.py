from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from ..filters import DocumentFilter
from ..forms import DocumentForm
from ..models import Document
from ..services import documents
from ..tables.records import DocumentTable


def document_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Documents on file"),
        "actions": [(_("File a document"), reverse("document-add", args=[pk]))] if edits else [],
        "empty_text": _("An engineer uploads each document here, or says where it is kept."),
    }
    rows = documents.on_file(site).select_related("tank", "file")
    return list_page(request, rows, DocumentTable, DocumentFilter, context, can_edit=edits)


def document_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    document = Document(site=site)
    initial = {"tank": request.GET.get("tag", "")}
    form = DocumentForm(*posted(request), instance=document, initial=initial)
    context = {
        "site": site,
        "title": _("File a document"),
        "back_url": reverse("documents", args=[pk]),
    }
    return form_page(
        request,
        form,
        lambda: documents.file_document(signed_in(request), document, form.cleaned_data["file"]),
        context,
    )


def document_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    document = find(request, Document, pk, Role.ENGINEER)
    context = {
        "site": document.site,
        "title": _("Withdraw %s") % document,
        "intro": _("It leaves the checklist. The change log and earlier packs keep it."),
        "submit_label": _("Withdraw"),
        "back_url": reverse("documents", args=[document.site_id]),
    }
    form = PageForm(*posted(request))
    return form_page(
        request, form, lambda: documents.withdraw_document(signed_in(request), document), context
    )
