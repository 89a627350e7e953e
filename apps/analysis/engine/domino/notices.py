"""Where a case leaves the range of the models, or rests on an unconfirmed value."""

import re
from collections.abc import Iterator

from ..base import Notice
from .assumptions import Assumptions
from .buckling import batdorf_parameter, buckling_pressure_pa, critical_waves
from .perforation import FORMULAS, Strike, outside_range
from .tank import Tank

MEANING = Notice(
    code="damage_is_not_release",
    message="Damage means yield, tilt, buckling or a hole. It is not always a release.",
)
MAX_REFLECTION_KPA = 1000


def _is_default(assumptions: Assumptions, name: str) -> bool:
    return getattr(assumptions, name) == Assumptions.model_fields[name].default


def shell_notices(tank: Tank, assumptions: Assumptions) -> Iterator[Notice]:
    """For one tank under blast."""
    unconfirmed = []
    if _is_default(assumptions, "end_fixity"):
        unconfirmed.append(f"the factor of {assumptions.end_fixity:g} for a fixed base")
    if all(_is_default(assumptions, n) for n in ("buckling_criterion", "amplification_limit")):
        unconfirmed.append(f"the limit of {assumptions.amplification_limit:g} on a dent's growth")
    if unconfirmed:
        message = f"Buckling rests on unconfirmed values: {' and '.join(unconfirmed)}."
        yield Notice(code="unconfirmed_buckling", message=message)
    if tank.height_m[0] < 4 * tank.radius_m[0]:
        yield Notice(
            code="squat_tank",
            message="The tank is under twice as high as wide, so the beam model is too stiff.",
        )
    hoop_pa = buckling_pressure_pa(tank, assumptions) * tank.radius_m / tank.shell_m
    if (
        critical_waves(tank, assumptions)[0] < 4
        or hoop_pa[0] > tank.yield_pa[0]
        or batdorf_parameter(tank, assumptions.poisson_ratio)[0] <= 100
    ):
        yield Notice(
            code="buckling_out_of_range",
            message="The shell is too thick, short or slender for the elastic buckling model.",
        )
    if assumptions.liquid_credit:
        yield Notice(
            code="liquid_credit",
            message="The liquid is credited against buckling, though a dry top can buckle alone.",
        )


def pressure_notices(overpressure_kpa: float) -> Iterator[Notice]:
    if overpressure_kpa > MAX_REFLECTION_KPA:
        yield Notice(
            code="reflection_out_of_range",
            message=f"The reflection formula holds up to {MAX_REFLECTION_KPA} kPa.",
        )


def _in_words(quantity: str) -> str:
    plain = re.sub("_(m_s|mm|kg)$", "", quantity).replace("_mpa", "_strength")
    return plain.replace("_", " ")


def strike_notices(strike: Strike, assumptions: Assumptions) -> Iterator[Notice]:
    """For one fragment on one tank."""
    formula = FORMULAS[assumptions.perforation_model]
    outside = outside_range(assumptions.perforation_model, strike)
    if names := [_in_words(name) for name, flags in outside.items() if flags[0]]:
        message = f"The {formula.title} formula is used outside its range of {', '.join(names)}."
        yield Notice(code="perforation_out_of_range", message=message)
    if not outside:
        message = f"No range is known for the {formula.title} formula."
        yield Notice(code="perforation_range_unknown", message=message)
    if not formula.confirmed:
        message = f"The {formula.title} formula is unconfirmed."
        yield Notice(code="unconfirmed_perforation", message=message)
    if assumptions.fragment_folds:
        message = "The force at which a fragment folds is unconfirmed."
        yield Notice(code="unconfirmed_folding", message=message)
