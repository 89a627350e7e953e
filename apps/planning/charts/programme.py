from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import cycle
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.charts import BLUE, GREY, ORANGE, PALETTE, VERMILION, Axis, Chart, Rule, Series
from apps.core.units import unit_of

from ..models.programme import Programme, Slot
from ..services.programmes.budget import Budget

MOST_TANKS_NAMED = 60


def timeline(programme: Programme, slots: QuerySet[Slot]) -> Chart | None:
    """A row for each tank; too many to name are counted by quarter instead."""
    rows = list(slots.values_list("tank__tag", "due_on", "planned_on", "missed"))
    tags = list(dict.fromkeys(row[0] for row in rows))
    if not rows:
        return None
    if len(tags) > MOST_TANKS_NAMED:
        return _counts(rows)
    margin = timedelta(days=120)

    def points(name: str, colour: str, symbol: Any, own: list[tuple[str, date]]) -> Series:
        days, names = [day for _tag, day in own], [tag for tag, _day in own]
        return Series(name, days, names, "points", colour, symbol=symbol)

    # Reversed, since the first tank to appear is drawn lowest. An overdue date stands at the
    # chart's edge.
    first = programme.starts_on - margin / 2
    ordered = sorted(rows, key=lambda row: -tags.index(row[0]))
    dues = [(tag, max(due_on, first)) for tag, due_on, *_rest in ordered]
    timely = [(tag, day) for tag, _due, day, missed in rows if day and not missed]
    late = [(tag, day) for tag, _due, day, missed in rows if day and missed]
    return Chart(
        _("Timeline"),
        Axis(limits=(programme.starts_on - margin, programme.ends_on + margin)),
        Axis(categories=True, limits=(-1, len(tags) + 0.3)),
        [
            points(_("Due"), GREY, "x", dues),
            points(_("Planned"), BLUE, "square", timely),
            points(_("Planned after its date"), VERMILION, "triangle-up", late),
        ],
        rules=[Rule(_("Start"), "x", programme.starts_on)],
        height_px=130 + 20 * len(tags),
    )


def _counts(rows: Sequence[Any]) -> Chart:
    counts: dict[bool, dict[date, int]] = {False: defaultdict(int), True: defaultdict(int)}
    for _tag, _due_on, day, missed in rows:
        if day:
            counts[missed][date(day.year, (day.month - 1) // 3 * 3 + 2, 15)] += 1
    series = [
        Series(name, list(own), list(own.values()), "bars", colour)
        for name, own, colour in (
            (_("Planned"), counts[False], BLUE),
            (_("Planned after its date"), counts[True], VERMILION),
        )
    ]
    return Chart(_("Timeline"), Axis(), Axis(_("Outages a quarter")), series, stacked=True)


def risk_title(report: dict[str, Any]) -> str:
    """What the report's risk a year is; nothing if no risk was priced. Release 0.1.0 priced it."""
    if "opens_early_for_risk" not in report:
        return _("Site risk")
    return _("Expected loss") if report["opens_early_for_risk"] else ""


def yearly_charts(programme: Programme, units: str, budget: Budget | None = None) -> list[Chart]:
    report = programme.report
    own, other = report["plan"]["years"], report["on_due_dates"]["years"]
    years, currency = [str(row["year"]) for row in own], report["currency"]
    by_year = Axis(categories=True)

    def column(rows: list[dict[str, Any]], name: str) -> list[Any]:
        return [row[name] for row in rows]

    totals = [each.total for each in budget.years] if budget else column(own, "spend")
    # The work beside the outages is the same in both plans.
    on_due_dates = [
        total - mine["spend"] + theirs["spend"]
        for total, mine, theirs in zip(totals, own, other, strict=True)
    ]
    spend = [
        Series(_("This programme"), years, totals, "bars"),
        Series(_("On due dates"), years, on_due_dates, "bars", ORANGE),
    ]
    if any(row["budget"] is not None for row in own):
        spend.append(Series(_("Budget"), years, column(own, "budget"), colour=GREY, dash="dash"))
    risk = [
        Series(_("This programme"), years, column(own, "risk_per_year")),
        Series(_("On due dates"), years, column(other, "risk_per_year"), colour=ORANGE, dash="dot"),
    ]
    unit, capacity = unit_of("m3", units), []
    limits = {name: each["least_capacity_m3"] for name, each in report["products"].items()}
    names = [name for name in own[0]["least_capacity_m3"] if limits.get(name)]
    for name, colour in zip(names or own[0]["least_capacity_m3"], cycle(PALETTE)):
        values = unit.all_from_si(row["least_capacity_m3"][name] for row in own)
        capacity.append(Series(name, years, values, colour=colour))
        if limits.get(name):
            least = [unit.from_si(limits[name])] * len(years)
            label = _("%(product)s: limit") % {"product": name}
            capacity.append(Series(label, years, least, colour=colour, dash="dash"))
    charts = [Chart(_("Spend"), by_year, Axis(currency), spend, height_px=300)]
    if title := risk_title(report):
        charts.append(Chart(title, by_year, Axis(_("%s a year") % currency), risk, height_px=300))
    title = _("Minimum capacity in service")
    return [*charts, Chart(title, by_year, Axis(unit.symbol), capacity, height_px=300)]
