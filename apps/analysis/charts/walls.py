"""Charts of the shell, the roof and settlement. Each is None where there is nothing to draw."""

import math
from datetime import date

from django.utils.translation import gettext as _

from apps.core.charts import BLUE, GREY, ORANGE, PALETTE, VERMILION, Axis, Chart, Rule, Series
from apps.core.units import unit_of

from ..engine.assess.details import WallDetail
from ..engine.assess.inputs import Course, Roof, TankInputs
from ..engine.assess.result import TankAssessment
from ..engine.assess.shell.readings import measured_places
from ..engine.dates import add_years, years_between
from ..engine.messages import Message

YEARS_AHEAD = 20
CURVE_STEP_DEG = 5
DASHES = ("solid", "dash", "dot")


def walls_of(result: TankAssessment) -> list[WallDetail]:
    return [*result.courses, *([result.roof] if result.roof else [])]


def thickness_chart(result: TankAssessment, units: str) -> Chart | None:
    """Each course's and the roof's least thickness against its minimum."""
    walls, unit = walls_of(result), unit_of("mm", units)
    names = [_("Course %d") % course.number for course in result.courses]
    names += [_("Roof")] if result.roof else []

    def shown(values_mm: list[float | None]) -> list[float | None]:
        return [None if mm is None else unit.from_si(mm) for mm in values_mm]

    in_areas = [
        min((spot.thickness_mm for spot in wall.spots if spot.name), default=None) for wall in walls
    ]
    least, nominal = [wall.least_mm for wall in walls], [wall.nominal_mm for wall in walls]
    minimum = [wall.minimum_mm for wall in walls]
    series = [
        Series(_("Minimum measured (t-act)"), names, shown(least), "bars", "#9ccbe8"),
        Series(_("Nominal"), names, shown(nominal), "points", GREY, symbol="square"),
        Series(
            _("Required thickness (t-min)"),
            names,
            shown(minimum),
            "points",
            VERMILION,
            symbol="diamond",
        ),
        Series(_("Minimum in a thinned area"), names, shown(in_areas), "points", BLUE, symbol="x"),
    ]
    series = [each for each in series if any(value is not None for value in each.y)]
    if not series:
        return None
    top = max(value for each in series for value in each.y if isinstance(value, float))
    axis = Axis(_("Thickness (%s)") % unit.symbol, limits=(0, 1.1 * top))
    return Chart(_("Measured against required thickness"), Axis(categories=True), axis, series)


def _same(name: str, stored_name: str) -> bool:
    """Whether they name one place, even if a release has reworded it since."""
    if (
        isinstance(name, Message)
        and isinstance(stored_name, Message)
        and name.code == stored_name.code
    ):
        return name.arguments == stored_name.arguments
    return name == stored_name


def thinning_chart(
    inputs: TankInputs, result: TankAssessment, units: str, today: date
) -> Chart | None:
    """The readings and the projection of the place that reaches its limit first."""
    records: list[Course | Roof] = [*sorted(inputs.courses, key=lambda course: course.number)]
    records += [inputs.roof] if inputs.roof else []
    options = [
        (spot, wall, record)
        for wall, record in zip(walls_of(result), records, strict=True)
        for spot in wall.spots
        if wall.minimum_mm is not None
    ]
    if not options:
        return None
    spot, wall, record = min(options, key=lambda option: option[0].reaches_limit_on)
    place = next((each for each in measured_places(record) if _same(each.name, spot.name)), None)
    if place is None:
        return None
    unit = unit_of("mm", units)
    end_on = min(add_years(spot.reaches_limit_on, 2), add_years(today, YEARS_AHEAD))
    end_on = max(end_on, add_years(today, 1))
    lost_mm = spot.rate_mm_per_year * years_between(spot.measured_on, end_on)
    projected = unit.all_from_si([spot.thickness_mm, spot.thickness_mm - lost_mm])
    found = unit.all_from_si(each.found_mm for each in place.gaugings)
    series = [
        Series(_("Measured"), [each.on for each in place.gaugings], found, "points"),
        Series(_("At the governing rate"), [spot.measured_on, end_on], projected, dash="dash"),
    ]
    limit, thickest = unit.from_si(spot.limit_mm), max(*found, projected[0])
    if record.nominal_mm:
        new = unit.from_si(record.nominal_mm)
        series.append(
            Series(_("New"), [record.in_service_on], [new], "points", GREY, "solid", "square")
        )
        thickest = max(thickest, new)
    name = f"{wall.name} ({spot.name})" if spot.name else wall.name
    return Chart(
        _("First to reach its retirement date: %s") % name,
        Axis(),
        Axis(
            _("Thickness (%s)") % unit.symbol,
            limits=(0.8 * min(limit, *found), 1.05 * max(thickest, limit)),
        ),
        series,
        rules=[
            Rule(_("Required thickness (t-min)"), "y", limit, VERMILION),
            Rule(_("Today"), "x", today, GREY, "dot"),
        ],
    )


def damage_chart(result: TankAssessment, today: date) -> Chart | None:
    """Each course's API 581 damage factor, if the shell is not inspected again."""
    courses = result.risk_detail.courses
    if not (courses and result.risk):
        return None
    first_on, last_on = min(course.measured_on for course in courses), add_years(today, YEARS_AHEAD)
    kept = [
        index
        for index, point in enumerate(result.risk)
        if first_on.year <= point.on.year <= last_on.year
    ]
    series = [
        Series(
            course.name,
            [result.risk[index].on for index in kept],
            [course.damage_factors[index] for index in kept],
            colour=PALETTE[number % len(PALETTE)],
            dash=DASHES[number % len(DASHES)],  # type: ignore[arg-type]
        )
        for number, course in enumerate(courses)
    ]
    return Chart(
        _("Damage factor by course"),
        Axis(),
        Axis(_("Damage factor"), log=True),
        series,
        rules=[Rule(_("Today"), "x", today, GREY, "dot")],
    )


def settlement_chart(result: TankAssessment, units: str) -> Chart | None:
    """The elevations around the shell, and the cosine of a rigid tilt."""
    shell = result.settlement.shell if result.settlement else None
    if shell is None:
        return None
    unit, angles = unit_of("mm", units), list(range(0, 361, CURVE_STEP_DEG))
    curve_mm = (
        shell.mean_mm + shell.amplitude_mm * math.cos(math.radians(angle - shell.highest_at_deg))
        for angle in angles
    )
    measured = Series(
        _("Measured"),
        [station.angle_deg for station in shell.stations],
        unit.all_from_si(station.measured_mm for station in shell.stations),
        "points",
        labels=[_("Station %d") % number for number in range(1, len(shell.stations) + 1)],
    )
    return Chart(
        _("Elevation around the shell"),
        Axis(_("Degrees from station 1"), limits=(-8, 360)),
        Axis(_("Elevation (%s)") % unit.symbol),
        [Series(_("Rigid tilt"), angles, unit.all_from_si(curve_mm), colour=ORANGE), measured],
    )


def deflection_chart(result: TankAssessment, units: str) -> Chart | None:
    """Each station's deflection out of plane, against the three-point limit."""
    shell = result.settlement.shell if result.settlement else None
    if shell is None:
        return None
    unit = unit_of("mm", units)
    numbers = [str(number) for number in range(1, len(shell.stations) + 1)]
    sizes = unit.all_from_si(abs(station.deflection_mm) for station in shell.stations)
    limit = unit.from_si(shell.limit_mm)
    series = [Series(_("Deflection"), numbers, sizes, "bars", in_legend=False)]
    rules = [Rule(_("Three-point limit"), "y", limit, VERMILION)]
    if own_mm := [station.limit_mm for station in shell.stations if station.limit_mm is not None]:
        # Uneven stations each have a limit of their own.
        limit = unit.from_si(max(own_mm))
        own = unit.all_from_si(own_mm)
        series.append(Series(_("Three-point limit"), numbers, own, "points", VERMILION))
        rules = []
    return Chart(
        _("Deflection out of plane"),
        Axis(_("Station"), categories=True),
        Axis(_("Deflection (%s)") % unit.symbol, limits=(0, 1.15 * max(limit, *sizes))),
        series,
        rules=rules,
    )


def wall_charts(inputs: TankInputs, result: TankAssessment, units: str, today: date) -> list[Chart]:
    """All that there are for a tank, in the order of its page."""
    charts = (
        thickness_chart(result, units),
        thinning_chart(inputs, result, units, today),
        damage_chart(result, today),
        settlement_chart(result, units),
        deflection_chart(result, units),
    )
    return [chart for chart in charts if chart]
