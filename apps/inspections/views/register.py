"""A site's register as a file to edit and import again."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from apps.core.exports import CONTENT_TYPES, download
from apps.sites.access import find, has_role
from apps.sites.models import Role, Site

from ..readers.register.rows import CLEAR
from ..services.imports.register.export import export_register


def register_page(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("Edit the register in a spreadsheet"),
        "may_import": has_role(request.user, site, Role.ENGINEER),
        "clear": CLEAR,
    }
    return render(request, "inspections/register.html", context)


def register_file(request: HttpRequest, pk: int, extension: str = "xlsx") -> HttpResponse:
    site = find(request, Site, pk)
    history = extension == "csv" and request.GET.get("sheet") == "history"
    name = f"{slugify(site.name) or 'site'}-{'history' if history else 'register'}.{extension}"
    return download(export_register(site, extension, history), name, CONTENT_TYPES[extension])
