from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status

from ..forms import CostRowForm
from ..models.costs import CostRow
from ..services import costs
from ..tables.costs import CostRowFilter, CostRowTable

MOST_TANKS_NAMED = 12


def cost_table(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    can_edit, table = has_role(request.user, site, Role.ENGINEER), costs.CostTable(site)
    tanks = site.tanks.exclude(status=Status.RETIRED).order_by("tag_key")
    unpriced = [tank for tank in tanks if table.outage(tank).placeholder]
    edits = ((_("Add a row"), "cost-row-add"), (_("Copy from another site"), "site-copy"))
    actions = [(label, reverse(route, args=[pk])) for label, route in edits if can_edit]
    context = {
        "site": site,
        "title": _("Cost table, in %(currency)s") % {"currency": site.policy.currency},
        "actions": [*actions, (_("Programme"), reverse("programme", args=[pk]))],
        "unpriced": unpriced[:MOST_TANKS_NAMED],
        "unpriced_count": len(unpriced),
        "empty_text": _("Add a row for each size of tank, from your contracts or last outages."),
    }
    rows = site.cost_rows.select_related("product")
    return list_page(
        request,
        rows,
        CostRowTable,
        CostRowFilter,
        context,
        template="planning/costs.html",
        can_edit=can_edit,
    )


def _row_form(request: HttpRequest, row: CostRow, title: str) -> HttpResponse:
    context = {
        "site": row.site,
        "title": title,
        "intro": _("Leave a figure empty to take it from the next row that fits the tank."),
        "actions": [(_("Remove"), reverse("cost-row-remove", args=[row.pk]))] if row.pk else [],
        "back_url": reverse("cost-table", args=[row.site_id]),
    }
    form = CostRowForm(*posted(request), instance=row, units=row.site.units)
    return form_page(request, form, lambda: costs.save_cost_row(signed_in(request), row), context)


def row_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    return _row_form(request, CostRow(site=site), _("Add a row to the cost table"))


def row_edit(request: HttpRequest, pk: int) -> HttpResponse:
    row = find(request, CostRow, pk, Role.ENGINEER)
    return _row_form(request, row, str(row))


def row_remove(request: HttpRequest, pk: int) -> HttpResponse:
    row = find(request, CostRow, pk, Role.ENGINEER)
    context = {
        "site": row.site,
        "title": _("Remove this row of the cost table"),
        "intro": _("The change log keeps what it said."),
        "submit_label": _("Remove"),
        "back_url": reverse("cost-table", args=[row.site_id]),
    }
    form = PageForm(*posted(request))
    return form_page(request, form, lambda: costs.remove_cost_row(signed_in(request), row), context)
