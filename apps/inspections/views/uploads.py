"""The importer's first page, for a site or for one tank."""

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.exports import CONTENT_TYPES, download
from apps.core.forms import PageForm
from apps.core.views import form_page, posted
from apps.sites.access import find, has_role, require, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..forms.upload import UploadForm
from ..models.uploads import ColumnMap, FileKind, Upload, role_to_import
from ..readers import KINDS, ReadOptions, template
from ..services.column_maps import remove_column_map
from ..services.uploads import discard_upload, start_upload
from .withdrawals import withdrawn_upload_ids

RECENT_UPLOADS = 15


def _upload_page(request: HttpRequest, site: Site, tank: Tank | None) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        require(user, site, Role.INSPECTOR)
    usual = FileKind.FLOOR if tank or site.tanks.exists() else FileKind.REGISTER
    initial = {"kind": request.GET.get("kind", usual)}
    form = UploadForm(*posted(request), user=user, site=site, tank=tank, initial=initial)

    def save() -> str:
        given = form.cleaned_data
        column_map = given.get("column_map")
        options = ReadOptions.model_validate(column_map.read_options) if column_map else None
        of_tank = tank or given["tank"]
        upload = start_upload(user, site, given["kind"], given["file"], of_tank, options)
        return upload.get_absolute_url()

    uploads = (tank or site).uploads.select_related("file", "tank", "job", "uploaded_by")
    title = _("Import a file")
    context = {
        **(tank_context(tank, title) if tank else {"site": site, "title": title}),
        "may_upload": has_role(user, site, Role.INSPECTOR),
        "kinds": FileKind.choices,
        "uploads": uploads[:RECENT_UPLOADS],
        "withdrawn_ids": withdrawn_upload_ids(uploads[:RECENT_UPLOADS]),
        "column_maps": site.column_maps.all(),
    }
    return form_page(request, form, save, context, template="inspections/import.html")


def site_import(request: HttpRequest, pk: int) -> HttpResponse:
    return _upload_page(request, find(request, Site, pk), None)


def tank_import(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.INSPECTOR)
    return _upload_page(request, tank.site, tank)


def file_template(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    return download(template(kind), f"{kind}-template.csv", CONTENT_TYPES["csv"])


def upload_discard(request: HttpRequest, pk: int) -> HttpResponse:
    upload = find(request, Upload, pk)
    require(request.user, upload.site, role_to_import(upload.kind))

    def discard() -> str:
        discard_upload(signed_in(request), upload)
        return reverse("import", args=[upload.site_id])

    context = {
        "site": upload.site,
        "title": _("Discard %s") % upload.file,
        "intro": _("Nothing has been imported from this file. It will be deleted."),
        "submit_label": _("Discard"),
        "back_url": upload.get_absolute_url(),
    }
    return form_page(request, PageForm(*posted(request)), discard, context)


def column_map_remove(request: HttpRequest, pk: int) -> HttpResponse:
    column_map = find(request, ColumnMap, pk, Role.INSPECTOR)
    context = {
        "site": column_map.site,
        "title": _("Remove the column map %s") % column_map,
        "intro": _("Files that were read with it stay as they are."),
        "submit_label": _("Remove"),
        "back_url": reverse("import", args=[column_map.site_id]),
    }
    form = PageForm(*posted(request))
    return form_page(
        request, form, lambda: remove_column_map(signed_in(request), column_map), context
    )
