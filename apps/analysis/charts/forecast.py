"""Charts of the floor forecast and of its gamma-process cross-check."""

from collections.abc import Sequence
from datetime import date
from itertools import cycle
from typing import Any

from django.utils.translation import gettext as _

from apps.core.charts import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    VERMILION,
    Axis,
    Band,
    Chart,
    Rule,
    Series,
)
from apps.core.numbers import LEAST_PROBABILITY
from apps.core.units import unit_of

from ..engine.assess.forecast.floor import FloorOutlook, ZoneOutlook
from ..engine.assess.repairs.schema import Outcome, RepairPlanResult
from ..engine.assess.result import TankAssessment
from ..engine.growth.gamma.limits import LimitState

LEAST_YEARS_SHOWN = 20
ZONE_STYLES: tuple[tuple[str, Any], ...] = ((GREEN, "dash"), (ORANGE, "dot"), (PURPLE, "dash"))


def points_shown(outlook: FloorOutlook) -> int:
    """How many yearly points a chart or table needs to run well past the limit."""
    if outlook.limit_reached_on is None:
        return len(outlook.points)
    return 1 + max(LEAST_YEARS_SHOWN, outlook.limit_reached_on.year - outlook.surveyed_on.year + 10)


def _limit_rules(day: date | None, limit: float) -> list[Rule]:
    return [Rule(_("%g %% chance") % (100 * limit), "x", day, GREY, "dot")] if day else []


def deepest_pit_chart(outlook: FloorOutlook, zone: ZoneOutlook, units: str) -> Chart:
    mm, points = unit_of("mm", units), zone.points[: points_shown(outlook)]
    days = [point.on for point in points]
    found = [(seen.on, seen.found_mm) for seen in zone.readings if seen.found_mm is not None]
    left = [
        (seen.on, seen.left_mm)
        for seen in zone.readings
        if seen.left_mm is not None and seen.left_mm != seen.found_mm
    ]
    series = [Series(_("Median"), days, mm.all_from_si(point.p50_mm for point in points))]
    marks: tuple[Any, ...] = (
        (_("Deepest reading"), found, VERMILION, "circle"),
        (_("Deepest left after repairs"), left, GREEN, "diamond"),
    )
    for name, pairs, colour, symbol in marks:
        if pairs:
            on, depths_mm = zip(*pairs, strict=True)
            series.append(
                Series(name, on, mm.all_from_si(depths_mm), "points", colour, symbol=symbol)
            )
    low = mm.all_from_si(point.p10_mm for point in points)
    high = mm.all_from_si(point.p90_mm for point in points)
    nominal, allowed = mm.all_from_si([zone.nominal_mm, zone.nominal_mm - zone.minimum_mm])
    return Chart(
        _("%(zone)s: deepest pit") % {"zone": zone.name},
        Axis(),
        Axis(_("Deepest loss (%s)") % mm.symbol, limits=(0, 1.1 * max(nominal, *high))),
        series,
        [Band(_("10 % to 90 %"), days, low, high)],
        [
            *_limit_rules(zone.limit_reached_on, outlook.limit),
            Rule(
                _("Required thickness (MRT), %s") % mm.show(zone.minimum_mm),
                "y",
                allowed,
                VERMILION,
            ),
            Rule(_("Hole"), "y", nominal, GREY, "solid"),
        ],
    )


def deepest_pit_charts(result: TankAssessment, units: str) -> list[Chart]:
    """One for each zone that has a forecast."""
    outlook = result.forecast
    return [deepest_pit_chart(outlook, zone, units) for zone in outlook.zones] if outlook else []


def probability_chart(result: TankAssessment, units: str = "") -> Chart | None:
    """The whole floor's chances by year, with each zone's where there are several."""
    if (outlook := result.forecast) is None:
        return None
    points = outlook.points[: points_shown(outlook)]
    days = [point.on for point in points]
    series = [
        Series(
            _("Any point under its required thickness"),
            days,
            [100 * p.p_below_minimum for p in points],
        ),
        Series(
            _("A hole"),
            days,
            [100 * p.p_perforation for p in points],
            colour=VERMILION,
            dash="dash",
        ),
    ]
    if len(outlook.zones) > 1:
        for zone, (colour, dash) in zip(outlook.zones, cycle(ZONE_STYLES)):
            chances = [100 * point.p_below_minimum for point in zone.points[: len(days)]]
            series.append(Series(zone.name, days, chances, colour=colour, dash=dash))
    return Chart(
        _("Chance of the floor being too thin"),
        Axis(),
        Axis(_("Chance, whole floor (%)"), limits=(0, 102)),
        series,
        rules=[Rule(_("Site's limit"), "y", 100 * outlook.limit, GREY)],
    )


def limit_state_chart(
    title: str, years: Sequence[int], states: Sequence[LimitState], target: float
) -> Chart:
    names = {"depth": _("Depth"), "stress_strength": _("Stress and strength")}

    def curve(state: LimitState, field: str) -> list[float | None]:
        chances = (getattr(year, field) for year in state.years)
        return [chance if chance >= LEAST_PROBABILITY else None for chance in chances]

    series = []
    for state, colour in zip(states, (BLUE, VERMILION), strict=False):
        whole, plate = (
            text % names[state.kind] for text in (_("%s: any plate"), _("%s: per plate"))
        )
        series += [
            Series(whole, years, curve(state, "p_whole_floor"), colour=colour),
            Series(plate, years, curve(state, "p_per_area"), colour=colour, dash="dash"),
        ]
    return Chart(
        title,
        Axis(limits=(years[0], years[-1])),
        Axis(_("Chance of failure"), log=True, limits=(LEAST_PROBABILITY, 1.5)),
        series,
        rules=[Rule(_("Target"), "y", target, GREY)],
        height_px=300,
    )


def gamma_charts(result: TankAssessment, units: str = "") -> list[Chart]:
    """The depth limit state of each zone in the gamma-process cross-check."""
    if (gamma := result.gamma) is None:
        return []
    names = {zone.kind: zone.name for zone in result.zones}
    return [
        limit_state_chart(
            _("%(zone)s: gamma process") % {"zone": names[zone.kind]},
            zone.calendar_years,
            [zone.fit.depth],
            gamma.target_probability,
        )
        for zone in gamma.zones
    ]


def track_record_chart(rows: Sequence[tuple[str, float, float, float]], units: str) -> Chart | None:
    """From rows of tag, deepest reading found, the forecast's 90 % bound and the straight line."""
    if not rows:
        return None
    mm, (tags, *depths_mm) = unit_of("mm", units), zip(*rows, strict=True)
    found, bound, line = map(mm.all_from_si, depths_mm)
    ends = (0, 1.05 * max(*found, *bound, *line))
    return Chart(
        _("Forecast against what was found"),
        Axis(_("Deepest reading found (%s)") % mm.symbol, limits=ends),
        Axis(_("Forecast (%s)") % mm.symbol, limits=ends),
        [
            Series(_("90 % bound"), found, bound, "points", labels=tags),
            Series(_("Straight line"), found, line, "points", VERMILION, symbol="x", labels=tags),
            Series(_("Points under this line were exceeded"), ends, ends, colour=GREY, dash="dot"),
        ],
        height_px=320,
    )


def repair_curve_chart(plan: RepairPlanResult, by_cost: bool = False) -> Chart:
    """Interval against the number of repairs, or against their cost."""

    def across(outcomes: Sequence[Outcome]) -> list[float]:
        return [(each.cost or 0) if by_cost else each.repairs for each in outcomes]

    curve, chosen = plan.curve, plan.recommended
    series = [
        Series(
            "API 653",
            across(curve),
            [each.api653_years for each in curve],
            colour=ORANGE,
            dash="dash",
        )
    ]
    if plan.forecast:
        series.append(Series(_("Forecast"), across(curve), [each.forecast_years for each in curve]))
    series.append(
        Series(
            _("The plan"), across([chosen]), [chosen.years], "points", VERMILION, symbol="diamond"
        )
    )
    longest = max(plan.target_years, curve[-1].api653_years, curve[-1].forecast_years or 0)
    return Chart(
        _("Interval gained by repairs"),
        Axis(_("Cost (%s)") % plan.currency if by_cost else _("Indications repaired")),
        Axis(_("Interval (years)"), limits=(0, 1.15 * longest)),
        series,
        rules=[Rule(_("Target"), "y", plan.target_years, GREY)],
        height_px=300,
    )
