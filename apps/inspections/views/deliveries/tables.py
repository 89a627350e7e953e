"""One table of a delivery beside its page: its cells, its columns and the readers' questions."""

import pydantic
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.analysis.faults import cause_of
from apps.core.views import flash_refusal, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role

from ...forms.cells import cells_of, corrections_from, screens_of
from ...forms.upload import CorrectionForm
from ...models import DeliveryTable, Upload
from ...readers import Preview, ReadOptions
from ...services.deliveries.intake import change_table
from ...services.deliveries.review import review_delivery
from ...services.uploads import Review
from ..preview_rows import read_rows
from .shown import delivery_context, gist, picture, place_of


def _save(request: HttpRequest, table: DeliveryTable, form: CorrectionForm, rows: range) -> None:
    actor, post = signed_in(request), request.POST
    if "forget" in post:
        change_table(actor, table, options=ReadOptions.model_validate(table.found_options))
        return
    try:
        corrections = corrections_from(table, rows, post.dict(), settle_doubts="settled" in post)
        options = form.options().answer("corrections", corrections)
    except pydantic.ValidationError as error:
        raise ValidationError(cause_of(error)) from None
    change_table(actor, table, options=options, confirmed=True if "confirm" in post else None)


def table_page(request: HttpRequest, pk: int) -> HttpResponse:
    table = find(request, DeliveryTable.objects.select_related("file"), pk, Role.INSPECTOR)
    delivery = table.delivery
    if delivery.imported_at or delivery.is_running:
        return redirect(delivery)
    units = delivery.site.units
    reading = review_delivery(signed_in(request), delivery).readings.get(table.pk)
    read = reading.preview if reading else Preview((), ())
    # The table is of one sheet, and another sheet is another table.
    read.sheets = ()
    as_upload = Upload(site=delivery.site, read_options=table.read_options)
    form = CorrectionForm(*posted(request), upload=as_upload, review=Review(read))

    screens = screens_of(table)
    asked = request.GET.get("row", "")
    at_row = int(asked) if asked.isdecimal() else next((each.row for each in read.errors), None)
    rows = next((screen for screen in screens if at_row in screen), screens[0])
    if form.is_valid():
        try:
            _save(request, table, form, rows)
        except ValidationError as error:
            flash_refusal(request, error, units)
        else:
            if "confirm" in request.POST:
                return redirect(f"{delivery.get_absolute_url()}#table-{table.pk}")
        wanted = request.POST.get("row", "")
        return redirect(f"{request.path}?row={wanted if wanted.isdecimal() else rows.start}")

    def page_at(screen: range) -> int | None:
        return table.row_pages[screen.start - table.first_row] if table.row_pages else None

    page = page_at(rows)
    cells = cells_of(table, rows)
    context = delivery_context(
        delivery,
        _("Table: %s") % table,
        table=table,
        place=place_of(table),
        read=read,
        unshown_errors=read.error_count - len(read.errors),
        form=form,
        gist=gist(reading, units),
        saved=read_rows(read, units) if read.rows else None,
        cells=cells,
        first_row=rows.start,
        has_doubts=any(cell.in_doubt for row in cells for cell in row),
        screens=[(screen.start, screen.stop - 1, page_at(screen)) for screen in screens],
        pictures=[picture(table.file_id, page, table.boxes)] if page else [],
    )
    return render(request, "inspections/deliveries/table.html", context)
