from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.languages.formats import localize
from apps.core.views import form_page, list_page, posted
from apps.jobs.models import UNFINISHED
from apps.jobs.views import follow_url
from apps.sites.access import find, has_role, signed_in
from apps.sites.files import file_response
from apps.sites.models import Role, Site

from ..filters import DeletedPackFilter, PackFilter
from ..forms import DeleteOldPacksForm, DeletePackForm, PackForm
from ..models import EvidencePack
from ..services.packs import HANDLER, delete_pack, delete_packs_before, request_pack
from ..tables.records import DeletedPackTable, PackTable


def pack_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    manages = has_role(request.user, site, Role.MANAGER)
    actions = [(_("Make a pack"), reverse("pack-add", args=[pk]))]
    if manages and site.evidence_packs.exists():
        actions.insert(0, (_("Delete old packs"), reverse("packs-delete", args=[pk])))
    if site.deleted_packs.exists():
        actions.insert(0, (_("Deleted packs"), reverse("deleted-packs", args=[pk])))
    context = {
        "site": site,
        "title": _("Evidence packs"),
        "actions": actions,
        "empty_text": _("No pack yet. Make one for today, or for any earlier day."),
        "jobs": site.jobs.filter(handler=HANDLER, state__in=UNFINISHED),
    }
    rows = site.evidence_packs.select_related("file", "job__created_by")
    return list_page(
        request,
        rows,
        PackTable,
        PackFilter,
        context,
        template="evidence/packs.html",
        can_edit=manages,
    )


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
        return follow_url(request_pack(signed_in(request), site, **form.cleaned_data))

    return form_page(request, form, save, context)


def pack_download(request: HttpRequest, pk: int) -> HttpResponseBase:
    return file_response(find(request, EvidencePack, pk).file, "application/zip")


def _deleting_context(site: Site, title: str) -> dict[str, object]:
    return {
        "site": site,
        "title": title,
        "intro": _(
            "A deleted ZIP cannot be brought back, but a new pack can be made for the same day. "
            "The change log keeps its hash, your name and your reason. Copies that people have "
            "downloaded still verify."
        ),
        "submit_label": _("Delete"),
        "back_url": reverse("packs", args=[site.pk]),
    }


def _tell_deleted(request: HttpRequest, site: Site, count: int) -> str:
    text = ngettext("Deleted %(count)d pack.", "Deleted %(count)d packs.", count)
    messages.success(request, text % {"count": count})
    return reverse("packs", args=[site.pk])


def pack_delete(request: HttpRequest, pk: int) -> HttpResponse:
    pack = find(request, EvidencePack, pk, Role.MANAGER)
    form = DeletePackForm(*posted(request))

    def delete() -> str:
        delete_pack(signed_in(request), pack, form.cleaned_data["reason"])
        return _tell_deleted(request, pack.site, 1)

    title = _("Delete the evidence pack as of %(day)s") % {"day": localize(pack.as_of)}
    return form_page(request, form, delete, _deleting_context(pack.site, title))


def old_packs_delete(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.MANAGER)
    form = DeleteOldPacksForm(*posted(request))

    def delete() -> str:
        given = form.cleaned_data
        gone = delete_packs_before(signed_in(request), site, given["made_before"], given["reason"])
        return _tell_deleted(request, site, len(gone))

    return form_page(request, form, delete, _deleting_context(site, _("Delete old evidence packs")))


def deleted_packs(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Deleted evidence packs"),
        "actions": [(_("Evidence packs"), reverse("packs", args=[pk]))],
        "empty_text": _("No pack has been deleted."),
    }
    rows = site.deleted_packs.select_related("deleted_by")
    return list_page(request, rows, DeletedPackTable, DeletedPackFilter, context)
