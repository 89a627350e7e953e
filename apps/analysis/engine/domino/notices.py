"""Where a case leaves the range of the models, or rests on an unconfirmed value."""

from collections.abc import Iterable, Iterator

from ..base import Notice
from ..messages import joined, message
from .assumptions import Assumptions
from .buckling import batdorf_parameter, buckling_pressure_pa, critical_waves
from .perforation import FORMULAS, Strike, outside_range
from .tank import Tank

MEANING = Notice(
    code="damage_is_not_release",
    message=message(
        "domino.damage_is_not_release",
        "Damage means yield, tilt, buckling or a hole. It is not always a release.",
    ),
)
MAX_REFLECTION_KPA = 1000
QUANTITY_NAMES = {
    "thickness_over_diameter": message(
        "domino.quantity_thickness_over_diameter", "thickness over diameter"
    ),
    "span_over_diameter": message("domino.quantity_span_over_diameter", "span over diameter"),
    "span_over_thickness": message("domino.quantity_span_over_thickness", "span over thickness"),
    "length_over_diameter": message("domino.quantity_length_over_diameter", "length over diameter"),
    "ballistic_limit_m_s": message("domino.quantity_ballistic_limit", "ballistic limit"),
    "tensile_mpa": message("domino.quantity_tensile_strength", "tensile strength"),
    "thickness_mm": message("domino.quantity_thickness", "thickness"),
    "diameter_mm": message("domino.quantity_diameter", "diameter"),
    "mass_kg": message("domino.quantity_mass", "mass"),
}


def _is_default(assumptions: Assumptions, name: str) -> bool:
    return getattr(assumptions, name) == Assumptions.model_fields[name].default


def shell_notices(tank: Tank, assumptions: Assumptions) -> Iterator[Notice]:
    """For one tank under blast."""
    unconfirmed = []
    if _is_default(assumptions, "end_fixity"):
        unconfirmed.append(
            message(
                "domino.end_fixity_factor",
                "the factor of {end_fixity:g} for a fixed base",
                end_fixity=assumptions.end_fixity,
            )
        )
    if all(_is_default(assumptions, n) for n in ("buckling_criterion", "amplification_limit")):
        unconfirmed.append(
            message(
                "domino.dent_growth_limit",
                "the limit of {amplification_limit:g} on a dent's growth",
                amplification_limit=assumptions.amplification_limit,
            )
        )
    if unconfirmed:
        values = unconfirmed[0]
        if len(unconfirmed) == 2:
            values = message(
                "domino.both", "{first} and {second}", first=unconfirmed[0], second=unconfirmed[1]
            )
        text = message(
            "domino.unconfirmed_buckling",
            "Buckling rests on unconfirmed values: {values}.",
            values=values,
        )
        yield Notice(code="unconfirmed_buckling", message=text)
    if tank.height_m[0] < 4 * tank.radius_m[0]:
        yield Notice(
            code="squat_tank",
            message=message(
                "domino.squat_tank",
                "The tank is under twice as high as wide, so the beam model is too stiff.",
            ),
        )
    hoop_pa = buckling_pressure_pa(tank, assumptions) * tank.radius_m / tank.shell_m
    if (
        critical_waves(tank, assumptions)[0] < 4
        or hoop_pa[0] > tank.yield_pa[0]
        or batdorf_parameter(tank, assumptions.poisson_ratio)[0] <= 100
    ):
        yield Notice(
            code="buckling_out_of_range",
            message=message(
                "domino.buckling_out_of_range",
                "The shell is too thick, short or slender for the elastic buckling model.",
            ),
        )
    if assumptions.liquid_credit:
        yield Notice(
            code="liquid_credit",
            message=message(
                "domino.liquid_credit",
                "The liquid is credited against buckling, though a dry top can buckle alone.",
            ),
        )


def pressure_notices(overpressure_kpa: float) -> Iterator[Notice]:
    """A warning where the wave is too strong for the reflection formula."""
    if overpressure_kpa > MAX_REFLECTION_KPA:
        yield Notice(
            code="reflection_out_of_range",
            message=message(
                "domino.reflection_out_of_range",
                "The reflection formula holds up to {max_reflection_kpa:d kPa}.",
                max_reflection_kpa=MAX_REFLECTION_KPA,
            ),
        )


def about_scenario(name: str, notices: Iterable[Notice]) -> Iterator[Notice]:
    """The same warnings, each led by the name of the explosion or fragment that it concerns."""
    for each in notices:
        text = message(
            "domino.about_scenario", "{name}: {warning}", name=name, warning=each.message
        )
        yield Notice(code=each.code, message=text)


def strike_notices(strike: Strike, assumptions: Assumptions) -> Iterator[Notice]:
    """For one fragment on one tank."""
    formula = FORMULAS[assumptions.perforation_model]
    outside = outside_range(assumptions.perforation_model, strike)
    if names := [QUANTITY_NAMES[name] for name, flags in outside.items() if flags[0]]:
        text = message(
            "domino.perforation_out_of_range",
            "The {title} formula is used outside its range of {quantities}.",
            title=formula.title,
            quantities=joined(names),
        )
        yield Notice(code="perforation_out_of_range", message=text)
    if not outside:
        text = message(
            "domino.perforation_range_unknown",
            "No range is known for the {title} formula.",
            title=formula.title,
        )
        yield Notice(code="perforation_range_unknown", message=text)
    if not formula.confirmed:
        text = message(
            "domino.unconfirmed_perforation",
            "The {title} formula is unconfirmed.",
            title=formula.title,
        )
        yield Notice(code="unconfirmed_perforation", message=text)
    if assumptions.fragment_folds:
        text = message(
            "domino.unconfirmed_folding", "The force at which a fragment folds is unconfirmed."
        )
        yield Notice(code="unconfirmed_folding", message=text)
