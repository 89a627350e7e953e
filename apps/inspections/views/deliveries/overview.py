"""A delivery's page: its tables, its inspection, and what the import would do."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analysis.services.import_effect import delivery_effects
from apps.core.forms import PageForm
from apps.core.views import flash_refusal, form_page, posted
from apps.jobs.views import follow_url
from apps.sites.access import has_role, signed_in
from apps.sites.models import Role

from ...forms.cells import cells_of
from ...forms.deliveries import DeliveryForm, MoreFilesForm
from ...models import Delivery, DeliveryTable, Inspection
from ...models.sources import TableKind
from ...services.deliveries import intake
from ...services.deliveries.commit import queue_delivery
from ...services.deliveries.review import DeliveryReview, review_delivery
from .shown import delivery_context, find_delivery, gist, picture, place_of

SHOWN_ROWS = 100
SHOWN_ROWS_IF_LEFT_OUT = 15


def _card(
    table: DeliveryTable, review: DeliveryReview, form: DeliveryForm, units: str
) -> dict[str, Any]:
    reading = review.readings.get(table.pk)
    start = table.header_row or table.first_row
    end = table.first_row + len(table.cells)
    most = SHOWN_ROWS if table.kind else SHOWN_ROWS_IF_LEFT_OUT
    findings = []
    if reading and table.kind == TableKind.FINDINGS:
        rows = (row for share in reading.shares for row in share.read.rows)
        findings = [(row, form.field_named(f"severity_{table.pk}_{row.row}")) for row in rows]
    return {
        "table": table,
        "place": place_of(table),
        "gist": gist(reading, units),
        "open": [*reading.preview.questions, *reading.preview.errors[:3]] if reading else [],
        "pictures": [picture(table.file_id, page, table.boxes) for page in table.pages],
        "rows": cells_of(table, range(start, min(end, start + most))),
        "has_more_rows": end > start + most,
        "findings": findings,
        "kind": form[f"kind_{table.pk}"],
        "confirmed": form.field_named(f"confirmed_{table.pk}"),
    }


def _submit(
    request: HttpRequest, delivery: Delivery, tables: list[DeliveryTable], form: DeliveryForm
) -> HttpResponse:
    actor = signed_in(request)
    with transaction.atomic():
        for table in tables:
            if changes := form.table_changes(table):
                intake.change_table(actor, table, **changes)
        intake.change_delivery(actor, delivery, **form.delivery_changes())
    if table_url := {str(each.pk): each.get_absolute_url() for each in tables}.get(
        request.POST.get("correct", "")
    ):
        return redirect(table_url)
    if "import" not in request.POST:
        return redirect(delivery.get_absolute_url() + ("#effect" if "try" in request.POST else ""))
    if form.changes_reading():
        messages.warning(request, _("Nothing is imported yet: check the new preview."))
        return redirect(delivery)
    return redirect(follow_url(queue_delivery(actor, delivery)))


def _record_page(request: HttpRequest, delivery: Delivery) -> HttpResponse:
    inspections = Inspection.objects.visible_to(request.user).filter(pk__in=delivery.inspection_ids)
    context = delivery_context(
        delivery,
        _("Delivery: %s") % delivery,
        inspections=inspections.select_related("tank").order_by("tank__tag_key"),
        left_out_tags=[tag for tag, match in delivery.tank_matches.items() if match is None],
        actions=[(_("Import another file"), reverse("import", args=[delivery.site_id]))],
    )
    return render(request, "inspections/deliveries/record.html", context)


def delivery_page(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = find_delivery(request, pk, Role.INSPECTOR if request.method == "POST" else None)
    actor, units = signed_in(request), delivery.site.units
    if delivery.job and delivery.is_running:
        return redirect(follow_url(delivery.job))
    if delivery.imported_at or not has_role(actor, delivery.site, Role.INSPECTOR):
        return _record_page(request, delivery)
    review = review_delivery(actor, delivery)
    tables = list(delivery.tables.select_related("file"))
    form = DeliveryForm(*posted(request), delivery=delivery, tables=tables, review=review)
    if form.is_valid():
        try:
            return _submit(request, delivery, tables, form)
        except ValidationError as error:
            flash_refusal(request, error, units)
            return redirect(delivery)
    cards = [_card(table, review, form, units) for table in tables]
    asked = request.GET.get("tank", "")
    effects = delivery_effects(actor, review, int(asked) if asked.isdecimal() else None)
    by_tank = {effect.tank: effect for effect in effects}
    context = delivery_context(
        delivery,
        _("Delivery: %s") % delivery,
        form=form,
        review=review,
        files=delivery.files.select_related("file"),
        cards=[card for card in cards if card["table"].kind],
        left_out=[card for card in cards if not card["table"].kind],
        visits=[(visit, by_tank.get(visit.tank)) for visit in review.visits],
    )
    return render(request, "inspections/deliveries/delivery.html", context)


def delivery_add(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = find_delivery(request, pk, Role.INSPECTOR)
    form = MoreFilesForm(*posted(request))

    def add() -> str:
        intake.add_files(signed_in(request), delivery, form.sent_files(), form.cleaned_data["kind"])
        return delivery.get_absolute_url()

    context = delivery_context(
        delivery,
        _("Add a file, or paste a table"),
        submit_label=_("Add to the delivery"),
        back_url=delivery.get_absolute_url(),
    )
    return form_page(request, form, add, context)


def delivery_discard(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = find_delivery(request, pk, Role.INSPECTOR)

    def discard() -> str:
        intake.discard_delivery(signed_in(request), delivery)
        return reverse("import", args=[delivery.site_id])

    context = delivery_context(
        delivery,
        _("Discard %s") % delivery,
        intro=_("Nothing has been imported from these files. They will be deleted."),
        submit_label=_("Discard"),
        back_url=delivery.get_absolute_url(),
    )
    return form_page(request, PageForm(*posted(request)), discard, context)
