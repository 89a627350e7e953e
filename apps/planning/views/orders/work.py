"""Due work with its orders, its export, and the table of statuses."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from apps.core.exports import CONTENT_TYPES, export_response
from apps.core.languages.phrases import shortened
from apps.core.views import ROWS_PER_PAGE, FixedPageSize, form_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status, Tank

from ...forms import WorkOrderForm
from ...models import WorkOrder
from ...readers.statuses import MAXIMO_CODES, SAP_CODES
from ...services.orders.export import SYSTEMS, Export, export_rows
from ...services.orders.imports import own_statuses
from ...services.orders.repairs import record_repair_order
from ...services.orders.work import due_work, work_of
from ...services.work_orders import record_work_order
from ...tables.orders import WorkTable
from .forms import ExportForm, WorkFilter, a_year_on


def work_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    filters = WorkFilter({"due_by": a_year_on().isoformat(), **request.GET.dict()})
    work = []
    if filters.is_valid():
        asked = filters.cleaned_data
        work = due_work(site.tanks.all(), asked["due_by"], rounds=asked["work"] == "rounds")
    may_edit = has_role(request.user, site, Role.ENGINEER)
    table = WorkTable(list(filter(filters.keeps, work)), exclude=() if may_edit else ["action"])
    title = _("Work orders")
    if (extension := request.GET.get("export")) in CONTENT_TYPES:
        RequestConfig(request, paginate=False).configure(table)
        return export_response(table.as_values(), title, extension)
    FixedPageSize(request, paginate={"per_page": ROWS_PER_PAGE}).configure(table)
    ordered = sum(one.is_ordered for one in work)
    completed = sum(one.awaits_record for one in work)
    context = {
        "site": site,
        "title": title,
        "table": table,
        "filters": filters,
        "counts": {"none": len(work) - ordered, "open": ordered - completed, "done": completed},
        "actions": [
            (_("Export for SAP PM or Maximo"), reverse("order-export", args=[pk])),
            (_("Import orders"), reverse("order-upload", args=[pk])),
        ],
    }
    return render(request, "planning/orders/list.html", context)


def export(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    form = ExportForm(request.GET or None)
    if form.is_valid():
        asked = dict(form.cleaned_data)
        file_type = asked.pop("file_type")
        name = _("Due work for %(system)s") % {"system": SYSTEMS[asked["system"]].name}
        return export_response(
            export_rows(site, Export(**asked)), name, file_type, for_program=True
        )
    in_use = site.tanks.exclude(status=Status.RETIRED)
    context = {
        "site": site,
        "title": _("Export for SAP PM or Maximo"),
        "form": form,
        "unlinked": in_use.filter(equipment_number="", functional_location="").count(),
    }
    return render(request, "planning/orders/export.html", context)


def order_edit(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    tank, user = find(request, Tank, pk, Role.ENGINEER), signed_in(request)
    work = work_of(tank.site, tank, key)
    if work is None:
        raise Http404
    shown = {name: getattr(work.order, name) for name in WorkOrderForm.Meta.fields if work.order}
    form = WorkOrderForm(*posted(request), initial=shown)
    is_inspection = work.is_inspection

    def save() -> None:
        if is_inspection:
            record_work_order(user, tank, key, **form.entered())
        else:
            record_repair_order(user, key, **form.entered())

    context = {
        "site": tank.site,
        "title": _("Work order for %(tank)s: %(work)s")
        % {"tank": tank, "work": shortened(work.title, 60)},
        "intro": _("As your maintenance system has it. It moves no date, and closes nothing."),
        "back_url": reverse("work-orders", args=[tank.site_id]),
    }
    return form_page(request, form, save, context)


def statuses(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    names = [_("English"), _("Italian"), _("French"), _("German"), _("Spanish"), _("internal")]
    systems = [
        (_("SAP PM, %(language)s") % {"language": name}, codes)
        for name, codes in zip(names, SAP_CODES.values(), strict=True)
    ]
    own = own_statuses(site)
    own_codes = [
        ", ".join(text for text in own if own[text] == status) for status in WorkOrder.Status.values
    ]
    context = {
        "site": site,
        "title": _("Statuses of orders"),
        "statuses": WorkOrder.Status.labels,
        "systems": [("Maximo", MAXIMO_CODES), *systems, *([(site.name, own_codes)] if own else [])],
    }
    return render(request, "planning/orders/statuses.html", context)
