from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.views import form_page, list_page, posted
from apps.jobs.models import UNFINISHED
from apps.jobs.views import follow_url
from apps.sites.access import find, signed_in
from apps.sites.files import file_response
from apps.sites.models import Site

from ..filters import PackFilter
from ..forms import PackForm
from ..models import EvidencePack
from ..services.packs import HANDLER, request_pack
from ..tables.records import PackTable


def pack_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Evidence packs"),
        "actions": [(_("Make a pack"), reverse("pack-add", args=[pk]))],
        "empty_text": _("No pack yet. Make one for today, or for any earlier day."),
        "jobs": site.jobs.filter(handler=HANDLER, state__in=UNFINISHED),
    }
    rows = site.evidence_packs.select_related("file", "job__created_by")
    return list_page(request, rows, PackTable, PackFilter, context, template="evidence/packs.html")


def pack_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    form = PackForm(*posted(request))
    context = {
        "site": site,
        "title": _("Make an evidence pack"),
        "submit_label": _("Make the pack"),
        "back_url": reverse("packs", args=[pk]),
    }

    def save() -> str:
        return follow_url(request_pack(signed_in(request), site, form.cleaned_data["as_of"]))

    return form_page(request, form, save, context)


def pack_download(request: HttpRequest, pk: int) -> HttpResponseBase:
    return file_response(find(request, EvidencePack, pk).file, "application/zip")
