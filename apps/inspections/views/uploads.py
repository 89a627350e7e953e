"""The importer's first page, for a site or for one tank."""

from django.core.exceptions import ValidationError
from django.core.files import File
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.exports import CONTENT_TYPES, download
from apps.core.forms import PageForm
from apps.core.languages.reader import reader_language
from apps.core.views import form_page, posted
from apps.sites.access import find, has_role, require, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..forms.upload import DELIVERY, UploadForm
from ..models.uploads import SURVEY_KINDS, ColumnMap, FileKind, Upload, role_to_import
from ..readers import KINDS, ReadOptions, template
from ..services.column_maps import remove_column_map
from ..services.deliveries.intake import is_delivery, start_delivery
from ..services.uploads import discard_upload, start_upload
from .withdrawals import withdrawn_upload_ids

RECENT_UPLOADS = 15


def _come_as_delivery(files: list[File], kind: str, tank: Tank | None, *, is_mapped: bool) -> bool:
    if kind not in SURVEY_KINDS:
        return kind == DELIVERY[0]
    # A column map says which table of the file is meant.
    return len(files) > 1 or (not is_mapped and is_delivery(files[0], kind, tank))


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
        kind, files = given["kind"], form.sent_files()
        if _come_as_delivery(files, kind, of_tank, is_mapped=column_map is not None):
            return start_delivery(user, site, files, of_tank).get_absolute_url()
        if len(files) > 1:
            raise ValidationError({"file": _("Files of this kind are imported one at a time.")})
        return start_upload(user, site, kind, files[0], of_tank, options).get_absolute_url()

    uploads = (tank or site).uploads.select_related("file", "tank", "job", "uploaded_by")
    deliveries = (tank or site).deliveries.visible_to(user).prefetch_related("files__file")
    title = _("Import a file")
    context = {
        **(tank_context(tank, title) if tank else {"site": site, "title": title}),
        "may_upload": has_role(user, site, Role.INSPECTOR),
        "kinds": FileKind.choices,
        "uploads": uploads[:RECENT_UPLOADS],
        "withdrawn_ids": withdrawn_upload_ids(uploads[:RECENT_UPLOADS]),
        "deliveries": deliveries.select_related("tank", "job", "uploaded_by")[:RECENT_UPLOADS],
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
    return download(template(kind, reader_language()), f"{kind}-template.csv", CONTENT_TYPES["csv"])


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
