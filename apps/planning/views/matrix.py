from collections import Counter
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, F, Q
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.api581.matrix import DAMAGE_FACTOR_BOUNDS
from apps.core.languages.formats import localize, number
from apps.core.numbers import rounded
from apps.core.views import list_page
from apps.sites.access import find
from apps.sites.models import Site

from ..as_of import asked_as_of, asked_day
from ..charts.site import risk_scatter
from ..filters import RiskFilter
from ..services.matrix import (
    CONSEQUENCES,
    LIKELIHOODS,
    Cell,
    consequence_bounds,
    policy_as_of,
    tanks_at_risk,
)
from ..tables.schedule import RiskTable

MOST_TANKS_PLOTTED = 300


def _ranges(bounds: list[float]) -> list[str]:
    return [*(f"≤ {rounded(bound, 2)}" for bound in bounds), f"> {rounded(bounds[-1], 2)}"]


def matrix_context(site: Site, day: date, as_of: date | None = None) -> dict[str, Any]:
    """What `planning/matrix_grid.html` draws."""
    policy = policy_as_of(site, as_of)
    tanks: Any = tanks_at_risk(site, day, as_of).order_by()
    over_target = Count("pk", filter=Q(risk_per_year__gt=policy.risk_target_per_year))
    cells = tanks.values_list("likelihood", "consequence_category")
    counts: Counter[tuple[Any, Any]] = Counter()
    over: Counter[tuple[Any, Any]] = Counter()
    for row, column, count, above in cells.annotate(count=Count("pk"), above=over_target):
        counts[row, column], over[row, column] = count, above
    damage = [f"≤ {number(bound)}" for bound in DAMAGE_FACTOR_BOUNDS]
    damage.append(f"> {number(DAMAGE_FACTOR_BOUNDS[-1])}")
    return {
        "day": day,
        "as_of": as_of,
        "policy": policy,
        "day_query": urlencode({"on": day} | ({"as_of": as_of} if as_of else {})),
        "tank_count": counts.total(),
        "not_assessed": counts[None, None],
        "over_target": over.total(),
        "matrix_columns": list(zip(CONSEQUENCES, _ranges(consequence_bounds(policy)), strict=True)),
        "matrix_rows": [
            (
                row,
                damage[row - 1],
                [(Cell(row, col, []), counts[row, col], over[row, col]) for col in CONSEQUENCES],
            )
            for row in LIKELIHOODS
        ],
    }


def matrix(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site.objects.select_related("policy"), pk)
    as_of = asked_as_of(request)
    day = asked_day(request, "on") or as_of or timezone.localdate()
    tanks = tanks_at_risk(site, day, as_of)
    context: dict[str, Any] = {
        "site": site,
        "title": _("Risk matrix as of %s") % localize(as_of) if as_of else _("Risk matrix"),
        "empty_text": _("Add tanks, with their size, soil and barrier, to see their risk."),
        **matrix_context(site, day, as_of),
    }

    def scatter(shown: Any) -> dict[str, Any]:
        worst = shown.values_list("tag_then", "consequence", "risk_per_year", named=True)
        plotted = list(worst[:MOST_TANKS_PLOTTED])
        return {
            "scatter": risk_scatter(context["policy"], plotted),
            "most_plotted": len(plotted) == MOST_TANKS_PLOTTED and MOST_TANKS_PLOTTED,
        }

    return list_page(
        request,
        tanks.order_by(F("risk_per_year").desc(nulls_last=True), "tag_key"),
        RiskTable,
        RiskFilter,
        context,
        template="planning/matrix.html",
        more_context=scatter,
    )
