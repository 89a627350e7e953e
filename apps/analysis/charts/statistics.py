"""Charts of a floor's extreme values and of their Bayesian update."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from django.utils.translation import gettext as _

from apps.core.charts import GREY, PALETTE, VERMILION, Axis, Band, Chart, Rule, Series
from apps.core.dates import month_of
from apps.core.units import Unit, unit_of

from ..engine.assess.forecast.statistics import ZoneStatistics
from ..engine.extremes.schema import ExtremesResult, Line
from ..engine.growth.gumbel.schema import Densities, ZoneLife

FIT_NAMES = {"gumbel": "Gumbel", "frechet": "Fréchet", "weibull": "Weibull", "gev": "GEV"}
SYMBOLS: tuple[Any, ...] = ("circle", "square", "diamond", "triangle-up", "x")


def _line(name: str, line: Line, mm: Unit, colour: str, in_legend: bool) -> Series:
    ends = (line.from_mm, line.to_mm)
    variates = [(end - line.location) / line.scale for end in ends]
    return Series(name, mm.all_from_si(ends), variates, "line", colour, "dot", in_legend=in_legend)


def _survey_series(
    name: str, extremes: ExtremesResult, mm: Unit, colour: str, symbol: Any
) -> Iterator[Series]:
    plot, split = extremes.plot, extremes.two_mechanisms
    if plot is None:
        return
    depths = mm.all_from_si(plot.depths_mm)
    yield Series(name, depths, plot.variates, "points", colour, symbol=symbol, labels=plot.names)
    if extremes.best:
        curve = mm.all_from_si(plot.curves_mm[extremes.best])
        yield Series(FIT_NAMES[extremes.best], curve, plot.curve_variates, colour=colour)
    if split and split.detected and split.lower and split.upper:
        yield _line(_("Two mechanisms"), split.lower, mm, colour, in_legend=True)
        yield _line(_("Two mechanisms"), split.upper, mm, colour, in_legend=False)
    elif plot.line:
        yield _line(_("Least squares"), plot.line, mm, colour, in_legend=True)


def probability_plot(zone: ZoneStatistics, units: str) -> Chart | None:
    mm = unit_of("mm", units)
    series = [
        one
        for survey, colour, symbol in zip(reversed(zone.surveys), cycle(PALETTE), cycle(SYMBOLS))
        if survey.extremes
        for one in _survey_series(
            month_of(survey.inspected_on), survey.extremes, mm, colour, symbol
        )
    ]
    depths: list[Any] = [depth for one in series if one.kind == "points" for depth in one.x]
    if not depths:
        return None
    critical = mm.from_si(zone.critical_depth_mm)
    return Chart(
        _("Probability plot"),
        Axis(
            _("Deepest loss on a plate (%s)") % mm.symbol,
            limits=(0.8 * min(depths), 1.15 * max(critical, *depths)),
        ),
        Axis(_("Reduced variate, −ln(−ln F)")),
        series,
        rules=[Rule(_("Critical depth"), "x", critical, GREY)],
        height_px=380,
    )


def _densities(title: str, densities: Densities, mm: Unit) -> Chart:
    values = mm.all_from_si(densities.values_mm)
    prior, posterior = (
        [density * mm.si_per_unit for density in curve]
        for curve in (densities.prior, densities.posterior)
    )
    series = [
        Series(_("Prior"), values, prior, colour=GREY, dash="dash"),
        Series(_("Posterior"), values, posterior),
    ]
    return Chart(title, Axis(f"{title} ({mm.symbol})"), Axis(_("Density")), series, height_px=280)


def life_charts(life: ZoneLife, units: str) -> list[Chart]:
    mm, curve = unit_of("mm", units), life.curve
    critical = mm.from_si(life.critical_depth_mm)
    low, high = mm.all_from_si(curve.low_mm), mm.all_from_si(curve.high_mm)
    growth = Chart(
        _("Growth"),
        Axis(_("Age (years)")),
        Axis(_("90 %% depth, per plate (%s)") % mm.symbol, limits=(0, 1.25 * critical)),
        [Series(_("Median"), curve.ages_years, mm.all_from_si(curve.median_mm))],
        [Band(_("90 % interval"), curve.ages_years, low, high)],
        [Rule(_("Critical depth"), "y", critical, VERMILION)],
        height_px=280,
    )
    return [
        growth,
        _densities(_("Location"), life.location_densities, mm),
        _densities(_("Scale"), life.scale_densities, mm),
    ]
