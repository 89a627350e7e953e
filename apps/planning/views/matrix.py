from collections import Counter
from datetime import date
from typing import Any

from django.db.models import Count, F
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.api581.matrix import DAMAGE_FACTOR_BOUNDS
from apps.core.numbers import rounded
from apps.core.views import list_page
from apps.sites.access import find
from apps.sites.models import Site

from ..charts import risk_scatter
from ..filters import RiskFilter
from ..services.matrix import CONSEQUENCES, LIKELIHOODS, Cell, consequence_bounds, tanks_at_risk
from ..tables import RiskTable

MOST_TANKS_PLOTTED = 300


def _ranges(bounds: list[float]) -> list[str]:
    return [*(f"≤ {rounded(bound, 2)}" for bound in bounds), f"> {rounded(bounds[-1], 2)}"]


def matrix_context(site: Site, day: date) -> dict[str, Any]:
    """What `planning/matrix_grid.html` draws."""
    tanks = tanks_at_risk(site, day).order_by()
    grouped = tanks.values_list("likelihood", "consequence_category").annotate(Count("pk"))  # type: ignore[misc]
    counts = Counter({(row, column): count for row, column, count in grouped})
    damage = [f"≤ {bound:g}" for bound in DAMAGE_FACTOR_BOUNDS] + [
        f"> {DAMAGE_FACTOR_BOUNDS[-1]:g}"
    ]
    return {
        "day": day,
        "not_assessed": counts[None, None],
        "matrix_columns": list(zip(CONSEQUENCES, _ranges(consequence_bounds(site)), strict=True)),
        "matrix_rows": [
            (row, damage[row - 1], [(Cell(row, col, []), counts[row, col]) for col in CONSEQUENCES])
            for row in LIKELIHOODS
        ],
    }


def matrix(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site.objects.select_related("policy"), pk)
    asked = RiskFilter(request.GET, site.tanks.none()).form
    asked.is_valid()
    day = asked.cleaned_data.get("on") or timezone.localdate()
    tanks = tanks_at_risk(site, day).select_related("product", "state")
    tanks = tanks.order_by(F("risk_per_year").desc(nulls_last=True), "tag")
    context = {
        "site": site,
        "title": _("Risk matrix"),
        "empty_text": _("Add tanks, with their size, soil and barrier, to see their risk."),
        **matrix_context(site, day),
    }

    def scatter(shown: Any) -> dict[str, Any]:
        worst = shown.values_list("tag", "consequence", "risk_per_year", named=True)
        return {"scatter": risk_scatter(site, worst[:MOST_TANKS_PLOTTED])}

    return list_page(
        request,
        tanks,
        RiskTable,
        RiskFilter,
        context,
        template="planning/matrix.html",
        more_context=scatter,
    )
