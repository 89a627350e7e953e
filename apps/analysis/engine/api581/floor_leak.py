"""How fast a holed floor leaks, for how long, and how much reaches groundwater."""

import math

from ..base import InputError, Notice, Result, Step
from ..messages import message
from .consequence import GRAVITY_M_S2, inventory_bbl
from .floor_inputs import GOOD_CONTACT, FloorSetting
from .terms import APPENDIX_O, BBL_PER_M3, RP_581, in_words, table_row

# The printed constant fits a conductivity in m/s, but the equations take m/day. Only the
# converted one (times 86,400) makes the seepage and transition equations meet.
PRINTED_C37 = 1.408e-8
CONVERTED_C37 = 1.2165e-3
HEAD_OVER_BARRIER_M = 0.0762
REFERENCE_DIAMETER_M = 30.5
DAYS_ON_HARD_FOUNDATION = 7
DAYS_WITH_BARRIER = 30
DAYS_ON_SOIL = 360

TABLE_45_COLUMNS = {
    "gasoline": "gasoline",
    "light_diesel": "diesel_or_light_fuel_oil",
    "heavy_diesel": "diesel_or_light_fuel_oil",
    # The table parts light from heavy fuel oil; one that is not called heavy takes the faster leak.
    "fuel_oil": "diesel_or_light_fuel_oil",
    "crude_oil": "heavy_fuel_oil_or_crude_oil",
    "heavy_fuel_oil": "heavy_fuel_oil_or_crude_oil",
    "heavy_crude_oil": "heavy_fuel_oil_or_crude_oil",
}
SOILS_NOT_IN_TABLE_45 = ("gravel", "concrete_asphalt")


class FloorLeak(Result):
    bbl_per_day: float
    detection_days: float
    volume_bbl: float
    inventory_bbl: float
    groundwater_share: float


def hole_leak_bbl_per_day(
    hole_mm: float, head_m: float, k_m_day: float, contact: float, c37: float
) -> tuple[float, str]:
    """The flow through one hole into soil of conductivity k > 0, and the equation that gave it.

    API RP 581, 3rd edition: free flow into open ground, seepage into tight ground, or between.

    >>> round(hole_leak_bbl_per_day(12.7, 12, 3.354, 0.21, CONVERTED_C37)[0])
    211
    """
    d = hole_mm
    h = head_m
    k = k_m_day
    if k > 86.4 * d**2:
        free = 0.0815 * math.pi * d**2 * math.sqrt(2 * GRAVITY_M_S2 * h)
        return free, "0.0815 × π × d² × √(2 × 9.81 × h)"
    if k <= c37 * (d**1.8 / (contact * h**0.4)) ** (1 / 0.74):
        seepage = 29.6195 * contact * d**0.2 * h**0.9 * k**0.74
        return seepage, "29.6195 × Cqo × d^0.2 × h^0.9 × k^0.74"
    m = 5.9352 - 0.4324 * math.log10(d) + 0.5405 * math.log10(h)
    decades = 0.74 * ((3.9365 + 2 * math.log10(d) - math.log10(k)) / m) ** m
    return 1.1341 * d**2 * math.sqrt(h) * 10**-decades, (
        message(
            "api581.transition_formula",
            "1.1341 × d² × √h × 10^(-0.74 × ((3.9365 + 2 log d - log k) / m)^m), with m = 5.9352 "
            "- 0.4324 log d + 0.5405 log h",
        )
    )


def hole_count(diameter_m: float) -> int:
    """n = max(1, (D / 30.5)^2 rounded half up), D in m (API RP 581, 3rd edition).

    >>> hole_count(10), hole_count(61)
    (1, 4)
    """
    return max(1, math.floor((diameter_m / REFERENCE_DIAMETER_M) ** 2 + 0.5))


def usual_detection_days(hard_foundation: bool, release_barrier: bool) -> float:
    """How long API RP 581 takes a leak to go unseen."""
    if hard_foundation:
        return DAYS_ON_HARD_FOUNDATION
    return DAYS_WITH_BARRIER if release_barrier else DAYS_ON_SOIL


def standard_detection_days(setting: FloorSetting) -> float:
    """The same, for this floor."""
    return usual_detection_days(setting.hard_foundation, setting.release_barrier)


def _fluid_property(setting: FloorSetting, name: str) -> float:
    own: float | None = getattr(setting, name)
    if own is not None:
        return own
    if setting.fluid is None:
        raise InputError("fluid", "Give a fluid, or both density_kg_m3 and viscosity_pa_s")
    return float(table_row("fluids", setting.fluid)[name])


def _conductivity_m_day(setting: FloorSetting) -> tuple[float, Step]:
    soil = table_row("soils", setting.soil)
    low = float(soil["k_low_cm_s"])
    high = float(soil["k_high_cm_s"])
    density = _fluid_property(setting, "density_kg_m3")
    viscosity = _fluid_property(setting, "viscosity_pa_s")
    k = 864 * (low + high) / 2 * (density / 1000) * (0.001 / viscosity)
    return k, Step(
        label=message(
            "api581.conductivity",
            "Conductivity of {soil} to the product, in metres a day",
            soil=in_words(setting.soil),
        ),
        formula=message(
            "api581.conductivity_formula",
            "k = 864 × (k_low + k_high) / 2 × (density / 1000) × (0.001 / viscosity)",
        ),
        values=f"864 × ({low:g} + {high:g}) / 2 × ({density:g} / 1000) × (0.001 / {viscosity:g})",
        result=f"{k:.4g}",
        source=RP_581,
    )


def _table_45_column(setting: FloorSetting) -> str | None:
    covered = not setting.release_barrier and setting.soil not in SOILS_NOT_IN_TABLE_45
    if setting.edition == "appendix_o" and covered and setting.fluid:
        return TABLE_45_COLUMNS[setting.fluid]
    return None


def _rate_bbl_per_day(setting: FloorSetting, k: float) -> tuple[float, Step]:
    if column := _table_45_column(setting):
        hourly = float(table_row("appendix_o_leak_bbl_per_hour", setting.soil)[column])
        rate = 24 * hourly
        source = message("api581.table_45", "{source}, Table 45", source=APPENDIX_O)
        formula = message("api581.hourly_leak_formula", "24 × barrels an hour")
        values = f"24 × {hourly:g}"
    else:
        hole = table_row("holes_gff_cost_outage", "bottom", "small")
        d = float(hole["diameter_mm_with_rpb" if setting.release_barrier else "diameter_mm"])
        h = HEAD_OVER_BARRIER_M if setting.release_barrier else setting.fill_height_m
        n = hole_count(setting.diameter_m)
        c37 = PRINTED_C37 if setting.printed_c37 else CONVERTED_C37
        each, equation = hole_leak_bbl_per_day(d, h, k, setting.contact_factor, c37)
        rate = n * each
        source = RP_581
        formula = message("api581.times_holes", "n × {equation}", equation=equation)
        values = f"n = {n}, d = {d:g}, h = {h:g}, k = {k:.4g}, Cqo = {setting.contact_factor:g}"
    result = message("api581.barrels_a_day", "{barrels:.4g} bbl a day", barrels=rate)
    return rate, Step(
        label=message("api581.leak_rate", "Leak rate"),
        formula=formula,
        values=values,
        result=result,
        source=source,
    )


def _detection_days(setting: FloorSetting, bbl_per_day: float) -> tuple[float, Step]:
    days = setting.detection_days or standard_detection_days(setting)
    formula = message(
        "api581.standard_detection_time", "7 on a hard foundation, else 30 with a barrier, else 360"
    )
    if setting.detection_days:
        formula = message("api581.own_detection_time", "the tank's own time")
    values = ""
    if setting.detectable_loss_m3:
        loss_bbl = setting.detectable_loss_m3 * BBL_PER_M3
        formula = message(
            "api581.detection_formula", "min({time}; detectable loss / rate)", time=formula
        )
        values = f"min({days:g}; {loss_bbl:.4g} / {bbl_per_day:.4g})"
        if bbl_per_day * days > loss_bbl:
            days = loss_bbl / bbl_per_day
    result = message("api581.days", "{days:.4g} days", days=days)
    return days, Step(
        label=message("api581.time_to_detect", "Time to detect"),
        formula=formula,
        values=values,
        result=result,
    )


def _warnings(setting: FloorSetting, empties: bool) -> tuple[Notice, ...]:
    by_equation = _table_45_column(setting) is None
    checks = {
        "unconfirmed_gasoline_viscosity": (
            setting.fluid == "gasoline" and setting.viscosity_pa_s is None,
            message(
                "api581.unconfirmed_gasoline_viscosity",
                "The table's viscosity for gasoline, 0.00401 Pa s, is doubtful: real gasoline is "
                "about ten times thinner and leaks faster. Give the product's own viscosity.",
            ),
        ),
        "outside_table_45": (
            setting.edition == "appendix_o" and by_equation,
            message(
                "api581.outside_table_45",
                "Appendix O's Table 45 covers no barrier, gravel, concrete or unlisted product, "
                "so the leak rate is API RP 581's.",
            ),
        ),
        "printed_c37": (
            by_equation and setting.printed_c37,
            message(
                "api581.printed_c37",
                "With C37 as printed, leaks into silt and clay all but vanish, so risk may read "
                "low.",
            ),
        ),
        "poor_contact": (
            by_equation and setting.contact_factor != GOOD_CONTACT,
            message(
                "api581.poor_contact",
                "The leak equations are known to join up only for a contact factor of 0.21.",
            ),
        ),
        "whole_tank_lost": (
            empties and setting.cleanup != "none",
            message(
                "api581.whole_tank_lost",
                "The whole tank is lost before the leak is found. If a smaller loss would be "
                "noticed, give the tank's own detection time or detectable loss.",
            ),
        ),
    }
    return tuple(Notice(code=code, message=text) for code, (holds, text) in checks.items() if holds)


def floor_leak(setting: FloorSetting) -> FloorLeak:
    """The leak through small holes, from when it starts until it is found."""
    k, conductivity_step = _conductivity_m_day(setting)
    rate, rate_step = _rate_bbl_per_day(setting, k)
    days, detection_step = _detection_days(setting, rate)
    inventory = inventory_bbl(setting.diameter_m, setting.fill_height_m)
    volume = min(rate * days, inventory)
    porosity = float(table_row("soils", setting.soil)["porosity"])
    share = max(0, 1 - setting.groundwater_depth_m * porosity / k / days)
    volume_step = Step(
        label=message("api581.volume_leaked", "Volume leaked"),
        formula=message(
            "api581.volume_leaked_formula", "min(rate × days, 6.29 × π/4 × D² × fill height)"
        ),
        values=f"min({rate:.4g} × {days:.4g}, {inventory:.0f})",
        result=message("api581.barrels_leaked", "{barrels:.5g} bbl", barrels=volume),
        source=RP_581,
    )
    share_step = Step(
        label=message("api581.groundwater_share", "Share that reaches groundwater"),
        formula=message(
            "api581.groundwater_share_formula", "max(0, 1 - depth × porosity / k / days)"
        ),
        values=f"max(0, 1 - {setting.groundwater_depth_m:g} × {porosity:g} / {k:.4g} / {days:.4g})",
        result=f"{share:.4f}",
        source=RP_581,
    )
    return FloorLeak(
        bbl_per_day=rate,
        detection_days=days,
        volume_bbl=volume,
        inventory_bbl=inventory,
        groundwater_share=share,
        warnings=_warnings(setting, rate * days >= inventory),
        steps=(conductivity_step, rate_step, detection_step, volume_step, share_step),
    )
