"""The parts of a damage factor and a failure frequency that floor and shell share."""

import numpy as np

from ..base import Notice, Step
from ..messages import message
from .inputs import Lining, Plate, TankSetting
from .terms import RP_581, Floats, in_words, table_curve

LEAST_DAMAGE_FACTOR = 0.1
LINING_CONDITION_FACTORS = {"good": 1, "average": 2, "poor": 10}
MONITORED_LINING_FACTOR = 0.1


def allowance_mm(plate: Plate, minimum_mm: float) -> float:
    """The corrosion allowance as given, or else the nominal thickness less the minimum."""
    if plate.corrosion_allowance_mm is not None:
        return plate.corrosion_allowance_mm
    return max(plate.nominal_mm - minimum_mm, 0)


def wall_loss_fraction(plate: Plate, minimum_mm: float, loss_mm: Floats) -> Floats:
    """Art = max(1 - (t - loss) / (t_min + CA), 0), all in mm. Above 1 the plate is holed.

    API RP 581: floors in the 2nd and 3rd editions, shell courses in the 2nd.

    >>> plate = Plate(nominal_mm=8, thickness_mm=6, rate_mm_per_year=0.2)
    >>> wall_loss_fraction(plate, 2.54, np.array([0.0, 2.0])).tolist()
    [0.25, 0.5]
    """
    reference_mm = minimum_mm + allowance_mm(plate, minimum_mm)
    return np.maximum(1 - (plate.thickness_mm - loss_mm) / reference_mm, 0)


def wall_loss_step(label: str, plate: Plate, minimum_mm: float, loss_mm: float) -> Step:
    """The working of `wall_loss_fraction`."""
    art = wall_loss_fraction(plate, minimum_mm, np.array(loss_mm))
    return Step(
        label=label,
        formula=message(
            "api581.wall_loss_formula", "Art = max(1 - (t - rate × years) / (t_min + CA), 0)"
        ),
        values=f"max(1 - ({plate.thickness_mm:.4g} - {loss_mm:.4g}) / "
        f"({minimum_mm:.4g} + {allowance_mm(plate, minimum_mm):.4g}), 0)",
        result=f"{art:.4f}",
        source=RP_581,
    )


def upkeep_factors(setting: TankSetting) -> tuple[float, float]:
    """F_wd (riveted: 10) and F_am (not maintained to API 653: 5), from API RP 581."""
    return 1 if setting.welded else 10, 1 if setting.maintained_to_api653 else 5


def lining_damage_factor(lining: Lining | None, years: Floats) -> Floats:
    """DF = table(age) x condition x monitoring; infinite where there is no lining to credit.

    API RP 581. The table runs from 1 to 25 years; an older lining gets no credit.

    >>> lining = Lining(kind="organic_high", age_years=2, condition="average")
    >>> lining_damage_factor(lining, np.array([6.0, 30.0])).tolist()
    [32.0, inf]
    """
    if lining is None:
        return np.full(np.shape(years), np.inf)
    ages, factors = table_curve("df_lining", "years", lining.kind)
    age = lining.age_years + years
    factor = np.interp(age, ages, factors) * LINING_CONDITION_FACTORS[lining.condition]
    if lining.monitored:
        factor = factor * MONITORED_LINING_FACTOR
    life_years = min(lining.life_years or ages[-1], ages[-1])
    return np.where((age >= 0) & (age <= life_years), factor, np.inf)


def lining_steps(lining: Lining | None, years: float) -> list[Step]:
    """The working of `lining_damage_factor`; none without a lining."""
    if lining is None:
        return []
    factor = lining_damage_factor(lining, np.array(years))
    return [
        Step(
            label=message(
                "api581.lining_factor", "Lining damage factor, used where it is the lower"
            ),
            formula=message("api581.lining_formula", "table(kind, age) × condition × monitoring"),
            values=message(
                "api581.lining_values",
                "table({kind}, {age_years:.4g}) × {condition} × {monitoring}",
                kind=in_words(lining.kind),
                age_years=lining.age_years + years,
                condition=LINING_CONDITION_FACTORS[lining.condition],
                monitoring=MONITORED_LINING_FACTOR if lining.monitored else 1,
            ),
            result=f"{factor:.4g}"
            if np.isfinite(factor)
            else message("api581.no_lining_credit", "no credit at this age"),
            source=RP_581,
        )
    ]


def management_factor(score: float) -> float:
    """Fms = 10^(1 - 0.002 x score), for a score of 0 to 1000 (API RP 581, 3rd edition).

    >>> management_factor(500), management_factor(0)
    (1.0, 10.0)
    """
    return 10 ** (1 - score / 500)


def plate_warnings(name: str, plate: Plate, minimum_mm: float, years: float) -> list[Notice]:
    """Where the plate has no rate, or is holed or under its minimum after `years`."""
    warnings = []
    left_mm = plate.thickness_mm - plate.rate_mm_per_year * years
    if plate.rate_mm_per_year == 0:
        text = message(
            "api581.zero_rate",
            "{name}: a corrosion rate of zero keeps the risk constant. That is no proof of a long "
            "life.",
            name=name,
        )
        warnings.append(Notice(code="zero_rate", message=text))
    if left_mm <= 0:
        text = message(
            "api581.perforated",
            "{name}: at this rate the plate is holed, and the damage factor rises no more.",
            name=name,
        )
        warnings.append(Notice(code="perforated", message=text))
    elif left_mm < minimum_mm:
        text = message(
            "api581.below_minimum",
            "{name}: {left_mm:.2f mm} is left, under the required thickness of "
            "{minimum_mm:.2f mm}. A low risk does not permit that.",
            name=name,
            left_mm=left_mm,
            minimum_mm=minimum_mm,
        )
        warnings.append(Notice(code="below_minimum", message=text))
    return warnings
