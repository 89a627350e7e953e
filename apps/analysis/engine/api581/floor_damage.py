"""The floor's damage factor and failure frequency."""

import math

import numpy as np

from ..base import Notice, Step
from ..messages import message
from .consequence import hole_frequencies
from .floor_inputs import FloorPlate, FloorSetting
from .inputs import Lining
from .likelihood import (
    LEAST_DAMAGE_FACTOR,
    lining_damage_factor,
    lining_steps,
    management_factor,
    plate_warnings,
    upkeep_factors,
    wall_loss_fraction,
    wall_loss_step,
)
from .terms import APPENDIX_O, RP_581, Floats, Grade, table_curve

MINIMUM_MM = 2.54
MINIMUM_WITH_BARRIER_MM = 1.27
SETTLEMENT_FACTORS = {"within_limits": 1, "beyond_limits": 2, "never_evaluated": 1.5, "concrete": 1}
APPENDIX_O_LEAKS_PER_YEAR = 7.2e-3
APPENDIX_O_RUPTURES_PER_YEAR = 2e-5


def floor_table_factor(art: Floats, grade: Grade) -> Floats:
    """The floor's base damage factor, linear between the rows of API RP 581's table.

    Art runs from 0 to 1; past 1 the last row holds.

    >>> floor_table_factor(np.array([0.5, 0.525, 2]), "B").round(6).tolist()
    [73.0, 91.0, 1390.0]
    """
    return np.interp(art, *table_curve("df_bottom_3rd_ed", "art", grade))


def _minimum_mm(setting: FloorSetting, plate: FloorPlate) -> float:
    return plate.minimum_mm or (MINIMUM_WITH_BARRIER_MM if setting.release_barrier else MINIMUM_MM)


def _adjustments(setting: FloorSetting) -> tuple[float, ...]:
    return *upkeep_factors(setting), SETTLEMENT_FACTORS[setting.settlement]


def _credited_lining(setting: FloorSetting, plate: FloorPlate) -> Lining | None:
    # Appendix O credits a lining through MF_Liner, and it must not count twice.
    return plate.lining if setting.edition == "rp581" else None


def _base_factor(setting: FloorSetting, plate: FloorPlate, years: Floats) -> Floats:
    art = wall_loss_fraction(plate, _minimum_mm(setting, plate), plate.rate_mm_per_year * years)
    return floor_table_factor(art, plate.effectiveness)


def _thinning_factor(setting: FloorSetting, plate: FloorPlate, years: Floats) -> Floats:
    adjusted = _base_factor(setting, plate, years) * math.prod(_adjustments(setting))
    return np.maximum(adjusted, LEAST_DAMAGE_FACTOR)


def floor_damage_factor(setting: FloorSetting, plate: FloorPlate, years: Floats) -> Floats:
    """The damage factor `years` after the thickness was measured."""
    lined = lining_damage_factor(_credited_lining(setting, plate), years)
    return np.minimum(_thinning_factor(setting, plate, years), lined)


def floor_damage_steps(setting: FloorSetting, plate: FloorPlate, years: float) -> list[Step]:
    """The working of `floor_damage_factor`."""
    at = np.array(years)
    base = _base_factor(setting, plate, at)
    loss_mm = plate.rate_mm_per_year * years
    return [
        wall_loss_step(
            message(
                "api581.wall_loss_after",
                "Wall loss after {years:.2f} years at {rate_mm_per_year:.3f mm} a year",
                years=years,
                rate_mm_per_year=plate.rate_mm_per_year,
            ),
            plate,
            _minimum_mm(setting, plate),
            loss_mm,
        ),
        Step(
            label=message(
                "api581.floor_base_factor",
                "Base damage factor, effectiveness {grade}",
                grade=plate.effectiveness,
            ),
            formula=message("api581.floor_table", "floor table at Art, linear between rows"),
            result=f"{base:.4g}",
            source=RP_581,
        ),
        Step(
            label=message("api581.thinning_factor", "Thinning damage factor"),
            formula=message(
                "api581.floor_thinning_formula",
                "max(base × riveting × maintenance × settlement, 0.1)",
            ),
            values=f"max({' × '.join(f'{x:.4g}' for x in (base, *_adjustments(setting)))}, 0.1)",
            result=f"{_thinning_factor(setting, plate, at):.4g}",
            source=RP_581,
        ),
        *lining_steps(_credited_lining(setting, plate), years),
    ]


def floor_damage_warnings(
    name: str, setting: FloorSetting, plate: FloorPlate, years: float
) -> list[Notice]:
    """Where the plate is too thin, or its damage factor rests on a doubtful credit."""
    warnings = plate_warnings(name, plate, _minimum_mm(setting, plate), years)
    if _credited_lining(setting, plate):
        text = message(
            "api581.lining_credit",
            "API RP 581 lets a sound lining lower the floor's whole damage factor, though it "
            "does nothing for the soil side.",
        )
        warnings.append(Notice(code="lining_credit", message=text))
    if setting.edition == "appendix_o":
        text = message(
            "api581.unconfirmed_appendix_o",
            "Unconfirmed: Appendix O's own damage table and factors are not at hand. This uses "
            "API RP 581's damage factor, MF_GFF = {frequency_scale_factor:g} and MF_Liner = "
            "{liner_factor:g}. MF_Liner is the only credit for a lining, and the management "
            "score does not apply to the floor.",
            frequency_scale_factor=setting.frequency_scale_factor,
            liner_factor=setting.liner_factor,
        )
        warnings.append(Notice(code="unconfirmed_appendix_o", message=text))
    return warnings


def floor_failures_per_year(setting: FloorSetting, damage_factor: float) -> float:
    """Leaks and ruptures together: gff x DF x Fms, or gff x DF / MF_GFF x MF_Liner."""
    if setting.edition == "appendix_o":
        generic = APPENDIX_O_LEAKS_PER_YEAR + APPENDIX_O_RUPTURES_PER_YEAR
        return generic * damage_factor / setting.frequency_scale_factor * setting.liner_factor
    generic = sum(hole_frequencies("bottom").values())
    return generic * damage_factor * management_factor(setting.management_score)


def floor_frequency_step(setting: FloorSetting, damage_factor: float) -> Step:
    """The working of `floor_failures_per_year`."""
    if setting.edition == "appendix_o":
        formula = message(
            "api581.appendix_o_frequency_formula",
            "(leak + rupture frequency) × DF / MF_GFF × MF_Liner",
        )
        source = APPENDIX_O
        values = (
            f"({APPENDIX_O_LEAKS_PER_YEAR:g} + {APPENDIX_O_RUPTURES_PER_YEAR:g}) × "
            f"{damage_factor:.4g} / {setting.frequency_scale_factor:g} × {setting.liner_factor:g}"
        )
    else:
        formula = message("api581.frequency_formula", "generic frequency × DF × management factor")
        source = RP_581
        values = (
            f"{sum(hole_frequencies('bottom').values()):.4g} × {damage_factor:.4g} × "
            f"{management_factor(setting.management_score):.4g}"
        )
    return Step(
        label=message("api581.floor_failures", "Floor failures a year"),
        formula=formula,
        values=values,
        result=f"{floor_failures_per_year(setting, damage_factor):.4g}",
        source=source,
    )
