"""API 653's minimum thicknesses of a floor, each with its working."""

from typing import Literal, NamedTuple

from ..base import Notice, Step
from ..messages import joined, message
from ..tables import read_table
from .shell_limits import HOOP
from .units import LEAST_PLATE_MM, M_PER_FOOT, MM_PER_INCH, MPA_PER_PSI, SOURCE, in_band, is_under

CriticalZoneRule = Literal["2003", "current"]

ZONE_NAMES: dict[str, str] = {
    "centre": message("api653.centre_plates", "Centre plates"),
    "critical_zone": message("api653.critical_zone", "Critical zone"),
    "annular": message("api653.annular_ring", "Annular ring"),
}
CONTAINED_MINIMUM_MM = 1.27
PROJECTION_WIDTH_MM = 3 / 8 * MM_PER_INCH
HEAVY_HEAD_LIMIT_M = 75 * M_PER_FOOT


class Limit(NamedTuple):
    mm: float
    step: Step
    out_of_range: str = ""


def zone_limit(zone: str, mm: float, formula: str, values: str = "", source: str = SOURCE) -> Limit:
    """A zone's limit, with the line of working that gives it."""
    label = message(
        "api653.minimum_thickness", "{name}: required thickness (MRT)", name=ZONE_NAMES[zone]
    )
    return Limit(
        mm,
        Step(
            label=label,
            formula=formula,
            values=values,
            result=message("api653.thickness", "{thickness_mm:.2f mm}", thickness_mm=mm),
            source=source,
        ),
    )


def centre_minimum(*, release_barrier: bool, reinforced_lining: bool) -> Limit:
    """2.54 mm, or 1.27 mm over a release barrier or under a reinforced lining (API 653).

    >>> centre_minimum(release_barrier=True, reinforced_lining=False).mm
    1.27
    """
    if release_barrier:
        return zone_limit(
            "centre",
            CONTAINED_MINIMUM_MM,
            message("api653.with_containment", "with leak detection and containment"),
        )
    if reinforced_lining:
        return zone_limit(
            "centre",
            CONTAINED_MINIMUM_MM,
            message("api653.with_reinforced_lining", "with a reinforced lining"),
        )
    return zone_limit(
        "centre",
        LEAST_PLATE_MM,
        message("api653.with_no_safeguard", "with no release barrier or reinforced lining"),
    )


def critical_zone_minimum(
    rule: CriticalZoneRule,
    nominal_mm: float | None,
    course_minimum_mm: float | None,
    *,
    rounded_metric: bool = False,
) -> Limit:
    """The limit in mm within 75 mm of the shell (API 653).

    2003:    max(2.54, min(half the original plate, half of course 1's minimum))
    current: max(2.54, min(3.00, half of course 1's minimum))

    A term that is not known is left out, which can only raise the limit. The 2003 rule needs one
    of its two. `rounded_metric` takes the standard's SI figures, 2.5 and 3 mm.

    >>> critical_zone_minimum("2003", 10, 14).mm
    5.0
    """
    least_mm, most_mm = (2.5, 3.0) if rounded_metric else (LEAST_PLATE_MM, 0.118 * MM_PER_INCH)
    terms = {}
    if rule == "current":
        terms[f"{most_mm:.2f}"] = most_mm
    elif nominal_mm is not None:
        terms[message("api653.half_original_plate", "original plate / 2")] = nominal_mm / 2
    if course_minimum_mm is not None:
        terms[message("api653.half_course_minimum", "t-min of course 1 / 2")] = (
            course_minimum_mm / 2
        )
    return zone_limit(
        "critical_zone",
        max(least_mm, min(terms.values())),
        message(
            "api653.critical_zone_formula",
            "max({least}, min({terms}))",
            least=least_mm,
            terms=joined(terms),
        ),
        f"max({least_mm}, min({', '.join(f'{term:.2f}' for term in terms.values())}))",
        message("api653.critical_zone_rule", "{source}, current rule", source=SOURCE)
        if rule == "current"
        else message("api653.critical_zone_rule_of_year", "API 653, {year} edition", year=rule),
    )


def stricter_rule_warnings(
    limit: Limit, course_minimum_mm: float | None, *, rounded_metric: bool = False
) -> list[Notice]:
    """The 2003 rule is the default for being the stricter, which on thin plate it is not."""
    current = critical_zone_minimum(
        "current", None, course_minimum_mm, rounded_metric=rounded_metric
    )
    if not is_under(limit.mm, current.mm):
        return []
    text = message(
        "api653.current_rule_stricter",
        "On plate this thin, API 653's current rule for the critical zone is stricter than the "
        "2003 rule that was used: it requires {current_mm:.2f mm}, not {used_mm:.2f mm}.",
        current_mm=current.mm,
        used_mm=limit.mm,
    )
    return [Notice(code="current_rule_stricter", message=text)]


def is_heavy(gravity: float) -> bool:
    """G >= 1, which water is however its density was rounded.

    >>> is_heavy(0.998), is_heavy(0.99)
    (True, False)
    """
    return in_band(1, gravity)


def first_course_stress_mpa(
    diameter_m: float, fill_height_m: float, course_mm: float, gravity: float
) -> float:
    """The stress that picks a column of the annular table, from m and course 1's as-built mm.

    G < 1: 4.41 D (H - 0.3) / t (API 653). G >= 1: the hoop stress, 4.901 D (H - 0.3) G / t.

    >>> round(first_course_stress_mpa(60, 14, 20, 0.8), 1)
    181.3
    """
    factor = HOOP * gravity if is_heavy(gravity) else 4.41
    return factor * diameter_m * max(fill_height_m - 0.3, 0) / course_mm


def annular_minimum(
    course_mm: float,
    stress_mpa: float,
    gravity: float,
    *,
    fill_height_m: float | None = None,
    interpolate: bool = False,
) -> Limit:
    """The annular plate's limit in mm: API 653's table for G < 1, else API 650's.

    Outside the table this is the nearest cell, and `out_of_range` says why it does not hold.

    >>> round(annular_minimum(20, 181, 0.8).mm, 2)
    5.59
    """
    source = "API 650" if is_heavy(gravity) else SOURCE
    table = "api650_annular_in" if is_heavy(gravity) else "api653_annular_in"
    rows = read_table(__file__, table)
    edge, *columns = rows[0]
    fault = ""
    row = next(
        (r for r in rows if not r[edge] or in_band(course_mm, float(r[edge]) * MM_PER_INCH)), None
    )
    if row is None:
        row = rows[-1]
        fault = message(
            "api653.past_last_row",
            "course 1, at {course_mm:.2f mm}, is thicker than its last row",
            course_mm=course_mm,
        )
    stresses = [float(column.removeprefix("psi_")) * MPA_PER_PSI for column in columns]
    cells = [float(row[column]) * MM_PER_INCH for column in columns]
    index = sum(is_under(round(limit, 1), stress_mpa) for limit in stresses)
    if index == len(cells):
        index = -1
        fault = message(
            "api653.past_last_column",
            "the stress in course 1, {stress_mpa:.0f MPa}, is past its last column",
            stress_mpa=stress_mpa,
        )
    if (
        is_heavy(gravity)
        and fill_height_m
        and not in_band(fill_height_m * gravity, HEAVY_HEAD_LIMIT_M)
    ):
        fault = message(
            "api653.head_too_great",
            "fill height times specific gravity is over {limit_m:.1f m}",
            limit_m=HEAVY_HEAD_LIMIT_M,
        )
    mm = cells[index]
    if interpolate and index > 0:
        share = max(stresses[index] - stress_mpa, 0) / (stresses[index] - stresses[index - 1])
        mm -= share * (mm - cells[index - 1])
    values = message(
        "api653.thickness_and_stress",
        "{course_mm:.2f mm}, {stress_mpa:.1f MPa}",
        course_mm=course_mm,
        stress_mpa=stress_mpa,
    )
    limit = zone_limit(
        "annular",
        mm,
        message("api653.annular_table", "table by course 1's thickness and stress"),
        values,
        source,
    )
    return limit._replace(
        out_of_range=fault
        and message(
            "api653.annular_table_does_not_apply",
            "The annular table of {source} does not apply: {fault}",
            source=source,
            fault=fault,
        )
    )


def projection_is_acceptable(thickness_mm: float, width_mm: float) -> bool:
    """The floor outside the shell keeps 0.1 in of thickness and 3/8 in of width (API 653, 2003).

    >>> projection_is_acceptable(2.54, 9.525), projection_is_acceptable(6, 9)
    (True, False)
    """
    return not (is_under(thickness_mm, LEAST_PLATE_MM) or is_under(width_mm, PROJECTION_WIDTH_MM))
