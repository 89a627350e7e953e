"""The pages of a PDF: their pictures, and marking a table on one."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, StoredFile

from ...forms.deliveries import MarkForm
from ...readers import ReadError, is_pdf, page_png
from ...readers.limits import MAX_PDF_BYTES, MAX_PDF_PAGES
from ...services.deliveries.intake import mark_table
from .shown import delivery_context, find_delivery, picture


def report_page(request: HttpRequest, pk: int, page: int) -> HttpResponse:
    file = find(request, StoredFile, pk)
    if not 1 <= page <= MAX_PDF_PAGES or file.size_bytes > MAX_PDF_BYTES:
        raise Http404
    content = file.read()
    if not is_pdf(content):
        raise Http404
    try:
        drawn = page_png(content, page)
    except ReadError:
        raise Http404 from None
    headers = {"Cache-Control": "private, max-age=3600"}
    return HttpResponse(drawn, content_type="image/png", headers=headers)


def _number(request: HttpRequest, name: str) -> int:
    text = request.GET.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 18 else 0


def table_mark(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = find_delivery(request, pk, Role.INSPECTOR)
    reports = list(delivery.files.exclude(page_count=0).select_related("file"))
    if not reports:
        return redirect(delivery)
    report = next((one for one in reports if one.file_id == _number(request, "file")), reports[0])
    page = min(max(_number(request, "page"), 1), report.page_count)
    form = MarkForm(*posted(request), page=page, page_count=report.page_count)

    def mark() -> str:
        table = mark_table(signed_in(request), report, form.regions(), form.cleaned_data["kind"])
        return table.get_absolute_url()

    found = delivery.tables.filter(file=report.file).values_list("boxes", flat=True)
    context = delivery_context(
        delivery,
        _("Mark a table in %s") % report,
        report=report,
        page=page,
        pictures=[picture(report.file_id, page, [box for boxes in found for box in boxes])],
    )
    return form_page(request, form, mark, context, template="inspections/deliveries/mark.html")
