from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.core.filters import SearchFilterSet
from apps.core.tables import NOWRAP, EstimateColumn, QuantityColumn, Table, badge
from apps.core.views import list_page
from apps.sites.access import find, has_role
from apps.sites.models import Role, Site

from ..charts.forecast import track_record_chart
from ..models.forecast import Hindcast
from ..services.track_record import tally

MAX_POINTS = 1000


class VerdictColumn(tables.Column):
    def render(self, value: bool) -> str:
        return badge(self.value(value), "green" if value else "amber")

    def value(self, value: bool) -> str:
        return _("held") if value else _("exceeded")


class HindcastTable(Table):
    tank = tables.Column(
        order_by="tank__tag_key", linkify=("floor-statistics", [tables.A("tank_id")]), attrs=NOWRAP
    )
    zone = tables.Column()
    forecast_from = tables.DateColumn(attrs=NOWRAP)
    surveyed_on = tables.DateColumn(attrs=NOWRAP)
    found_mm = QuantityColumn()
    p50_mm = EstimateColumn()
    p90_mm = EstimateColumn()
    bound_held = VerdictColumn(gettext_lazy("Bound"))
    straight_line_mm = EstimateColumn()
    straight_line_held = VerdictColumn(pgettext_lazy("straight line", "Line"))
    tool_changed = tables.Column()

    def render_tool_changed(self, value: bool) -> str:
        return _("Yes") if value else _("No")


class HindcastFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name"]

    class Meta:
        model = Hindcast
        fields = ["bound_held", "tool_changed"]


def track_record(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    actions = [(_("Learn from similar tanks"), reverse("priors-build", args=[pk]))]
    context = {
        "site": site,
        "title": _("Track record of the floor forecast"),
        "actions": actions if has_role(request.user, site, Role.ENGINEER) else [],
        "empty_text": _("Upload a second floor survey of a tank, to test the forecast against it."),
    }

    def summary(rows: QuerySet[Hindcast]) -> dict[str, Any]:
        points: Any = rows.exclude(found_mm=None).values_list(
            "tank__tag", "found_mm", "p90_mm", "straight_line_mm"
        )
        return {
            "tally": tally(rows),
            "record_chart": track_record_chart(list(points[:MAX_POINTS]), site.units),
            "simulated": rows.filter(tank__simulated=True).exists(),
        }

    return list_page(
        request,
        Hindcast.objects.filter(tank__site=site, tank__removed_at=None)
        .select_related("tank")
        .order_by("tank__tag_key", "zone"),
        HindcastTable,
        HindcastFilter,
        context,
        template="analysis/track_record.html",
        more_context=summary,
    )
