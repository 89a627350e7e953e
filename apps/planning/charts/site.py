from collections.abc import Sequence
from datetime import MINYEAR, date, timedelta
from typing import Any

from django.db.models import Case, CharField, Count, QuerySet, Value, When
from django.db.models.functions import ExtractYear
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from apps.core.charts import BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION, Axis, Chart, Rule, Series
from apps.inspections.models import InspectionKind
from apps.sites.models import Policy

MOST_TANKS_NAMED = 60
NEEDS_DATA = "needs_data"
# Older dates are drawn together at the chart's edge, or one of them would stretch it over decades.
PAST_YEARS_DRAWN = 1
STYLE_OF_KIND: dict[str, tuple[str, Any]] = {
    InspectionKind.INTERNAL: (BLUE, "diamond"),
    InspectionKind.EXTERNAL_THICKNESS: (ORANGE, "square"),
    InspectionKind.EXTERNAL_VISUAL: (GREEN, "circle"),
    InspectionKind.ROUTINE: (GREY, "x"),
}


def _before(year: int) -> str:
    return _("Due before %(year)d") % {"year": year}


def _counts_by_year(dues: QuerySet[Any], first_year: int) -> Chart:
    group = Case(
        When(awaits_data=True, then=Value(NEEDS_DATA)), default="kind", output_field=CharField()
    )
    day = Case(When(awaits_data=True, then="measured_due_on"), default="due_on")
    by_year = dues.order_by().values_list(group, ExtractYear(day)).annotate(Count("pk"))
    counts = [row for row in by_year if row[1] >= first_year]
    series = [
        Series(str(InspectionKind(kind).label), years, numbers, "bars", colour)
        for kind, (colour, _symbol) in STYLE_OF_KIND.items()
        if (rows := [row[1:] for row in counts if row[0] == kind])
        for years, numbers in [zip(*rows, strict=True)]
    ]
    if apart := [row[1:] for row in counts if row[0] == NEEDS_DATA]:
        years, numbers = zip(*apart, strict=True)
        series.append(Series(_("Needs data: measured date"), years, numbers, "bars", PURPLE))
    if older := sum(row[2] for row in by_year if row[1] < first_year):
        series.append(Series(_before(first_year), [first_year - 1], [older], "bars", VERMILION))
    return Chart(_("Inspections by year"), Axis(), Axis(_("Inspections")), series, stacked=True)


def timeline(dues: QuerySet[Any], today: date) -> Chart | None:
    """Of `schedule_of`'s rows: a line for each tank, or counts by year for a large fleet."""
    tanks = len(dues.order_by().values("tank").distinct()[: MOST_TANKS_NAMED + 1])
    if not tanks:
        return None
    edge = date(max(today.year - PAST_YEARS_DRAWN, MINYEAR + 1), 1, 1)
    if tanks > MOST_TANKS_NAMED:
        return _counts_by_year(dues, edge.year)
    # What awaits data is drawn apart from its kind, on its measured date.
    listed = dues.values_list("kind", "due_on", "tag", "awaits_data", "measured_due_on")
    rows = [
        (NEEDS_DATA, measured_on, tag) if awaits_data else (kind, due_on, tag)
        for kind, due_on, tag, awaits_data, measured_on in listed
    ]
    rows.sort(key=lambda row: row[1])
    labels = {**dict(InspectionKind.choices), NEEDS_DATA: _("Needs data: measured date")}
    styles = {**STYLE_OF_KIND, NEEDS_DATA: (PURPLE, "triangle-up")}
    series = [
        Series(str(labels[kind]), days, names, "points", colour, symbol=symbol)
        for kind, (colour, symbol) in styles.items()
        if (own := [row[1:] for row in rows if row[0] == kind and row[1] >= edge])
        for days, names in [zip(*own, strict=True)]
    ]
    if older := [row for row in rows if row[1] < edge]:
        series.append(
            Series(
                _before(edge.year),
                [edge] * len(older),
                [tag for _kind, _day, tag in older],
                "points",
                VERMILION,
                symbol="x",
                labels=[f"{tag} · {labels[kind]} · {localize(day)}" for kind, day, tag in older],
                placed_exactly=False,
            )
        )
    lowest_first = list(dict.fromkeys(tag for _kind, _day, tag in rows))[::-1]
    margin = timedelta(days=200)
    return Chart(
        _("Timeline"),
        Axis(limits=(max(min(rows[0][1], today), edge) - margin, max(rows[-1][1], today) + margin)),
        Axis(categories=True, limits=(-1, tanks + 0.3), order=lowest_first),
        series,
        rules=[
            Rule(_("Today") if today == timezone.localdate() else str(today), "x", today, VERMILION)
        ],
        height_px=130 + 20 * tanks,
    )


def risk_scatter(policy: Policy, tanks: Sequence[Any]) -> Chart | None:
    """Each tank by the consequence and frequency that give its risk, against the target line."""
    tanks = [tank for tank in tanks if tank.risk_per_year and tank.consequence]
    if not tanks:
        return None
    target = policy.risk_target_per_year
    costs = [tank.consequence for tank in tanks]
    ends = [min(costs) / 3, max(costs) * 3]

    def points(name: str, colour: str, symbol: Any, over: bool) -> Series:
        own = [tank for tank in tanks if (tank.risk_per_year > target) == over]
        return Series(
            name,
            [tank.consequence for tank in own],
            [tank.risk_per_year / tank.consequence for tank in own],
            "points",
            colour,
            symbol=symbol,
            labels=[tank.tag_then for tank in own],
        )

    return Chart(
        _("Tanks against the target"),
        Axis(_("Consequence (%s)") % policy.currency, log=True),
        Axis(_("Failures a year (a ranking figure)"), log=True),
        [
            Series(_("Target"), ends, [target / end for end in ends], colour=GREY, dash="dash"),
            points(_("Over target"), VERMILION, "triangle-up", over=True),
            points(_("Under target"), BLUE, "circle", over=False),
        ],
        height_px=400,
    )
