"""Each mechanism's name, where it strikes, and which examinations find it."""

from typing import NamedTuple

from ...messages import joined, message
from .terms import Examination, ExaminedAt, Mechanism

VT = message("technique.visual", "visual examination")
MFL = message("technique.mfl", "MFL scan with ultrasonic prove-up")
UT = message("technique.ultrasonic", "ultrasonic readings")
UT_SCAN = message("technique.ultrasonic_scan", "ultrasonic scans")
ANGLE_UT = message("technique.angle_beam", "angle-beam ultrasonic testing")
PIT_GAUGE = message("technique.pit_gauge", "pit gauging")
SAMPLES = message("technique.water_samples", "water samples")
WFMT = message("technique.wet_fluorescent", "wet fluorescent magnetic particle testing")
PT = message("technique.penetrant", "dye penetrant testing")
EDDY = message("technique.eddy_current", "eddy current testing")
STRIP = message("technique.strip", "stripping of the insulation")
STRIP_OR_EDDY = message("technique.strip_or_eddy", "stripping or pulsed eddy current")
VACUUM_BOX = message("technique.vacuum_box", "vacuum-box testing")
LEVELS = message("technique.levels", "level survey")
LINING_TESTS = message("technique.lining_tests", "holiday and adhesion tests")
# Austenitic steel is not magnetic.
ON_STAINLESS: dict[str, str] = {MFL: UT_SCAN, WFMT: PT}

FLOOR = message("place.floor", "the floor")
WET_STEEL = message("place.wet_steel", "the floor and the lowest metre of the shell")
SUMP = message("place.sump", "the sump and under sludge")
ROOF = message("place.roof", "the roof and the top course")
RAFTERS = message("place.rafters", "the roof's underside and rafters")
OUTSIDE = message("place.outside", "outer faces, crevices and the wind girder")
WATER_TRAPS = message("place.water_traps", "the foot of the shell, nozzles and attachments")
LIQUID_LINE = message("place.liquid_line", "the roof, the liquid line and below the inlet")
WETTED = message("place.wetted", "the floor, the shell up to the liquid line, and the roof")
NOZZLE_TOPS = message("place.nozzle_tops", "the tops of manways and nozzles, and the shell above")
FLOOR_AND_WELDS = message("place.floor_and_welds", "the floor, its welds and crevices")
WELDS_AND_COILS = message("place.welds_and_coils", "welds and coils")
CAUSTIC_CRUST = message("place.caustic_crust", "welds, for a white crust")
ETHANOL_WELDS = message("place.ethanol_welds", "floor and corner welds, and floating-roof seams")
WELDS_AND_BENDS = message("place.welds_and_bends", "outer welds and bent parts")
SHELL_BASE = message("place.shell_base", "the base of the shell")
FLOOR_EDGE = message("place.floor_edge", "the floor's edge and bulges")
DECK = message("place.deck", "the deck, for product on it")
DECK_WELDS = message("place.deck_welds", "deck laps, leg sleeves and the pontoon joint")
LINING = message("place.lining", "the lining")

Work = tuple[ExaminedAt, tuple[str, ...], str]


class Described(NamedTuple):
    name: str
    work: tuple[Work, ...]
    seen_by_thickness: bool = True


CATALOGUE: dict[Mechanism, Described] = {
    "soil_side": Described(
        message("mechanism.soil_side", "Soil-side corrosion"), (("internal", (MFL,), FLOOR),)
    ),
    "product_side": Described(
        message("mechanism.product_side", "Product-side corrosion"),
        (("internal", (VT, PIT_GAUGE), WET_STEEL),),
    ),
    "microbial": Described(
        message("mechanism.microbial", "Microbial corrosion"),
        (("internal", (PIT_GAUGE, SAMPLES), SUMP),),
    ),
    "vapour_space": Described(
        message("mechanism.vapour_space", "Vapour-space corrosion"),
        (("external_thickness", (UT,), ROOF), ("internal", (VT,), RAFTERS)),
    ),
    "atmospheric": Described(
        message("mechanism.atmospheric", "Atmospheric corrosion"),
        (("external_visual", (VT,), OUTSIDE), ("external_thickness", (UT,), OUTSIDE)),
    ),
    "under_insulation": Described(
        message("mechanism.under_insulation", "Corrosion under insulation"),
        (
            ("external_visual", (VT,), WATER_TRAPS),
            ("external_thickness", (STRIP_OR_EDDY,), WATER_TRAPS),
        ),
    ),
    "acid_corrosion": Described(
        message("mechanism.acid_corrosion", "Acid corrosion"),
        (("external_thickness", (UT_SCAN,), LIQUID_LINE), ("internal", (VT, UT_SCAN), WETTED)),
    ),
    "hydrogen_grooving": Described(
        message("mechanism.hydrogen_grooving", "Hydrogen grooving"),
        (("external_thickness", (UT_SCAN,), NOZZLE_TOPS), ("internal", (VT, UT_SCAN), NOZZLE_TOPS)),
    ),
    "fertiliser_corrosion": Described(
        message("mechanism.fertiliser_corrosion", "Fertiliser corrosion"),
        (("internal", (VT, UT, VACUUM_BOX), FLOOR_AND_WELDS),),
    ),
    "caustic_cracking": Described(
        message("mechanism.caustic_cracking", "Caustic cracking"),
        (
            ("external_visual", (VT,), CAUSTIC_CRUST),
            ("internal", (WFMT, ANGLE_UT), WELDS_AND_COILS),
        ),
        seen_by_thickness=False,
    ),
    "ethanol_cracking": Described(
        message("mechanism.ethanol_cracking", "Ethanol stress corrosion cracking"),
        (("internal", (WFMT, ANGLE_UT), ETHANOL_WELDS),),
        seen_by_thickness=False,
    ),
    "chloride_pitting": Described(
        message("mechanism.chloride_pitting", "Chloride pitting"),
        (("internal", (VT, PT), FLOOR_AND_WELDS),),
    ),
    "chloride_cracking_inside": Described(
        message("mechanism.chloride_cracking_inside", "Chloride cracking from inside"),
        (("internal", (PT, EDDY), WELDS_AND_COILS),),
        seen_by_thickness=False,
    ),
    "chloride_cracking_outside": Described(
        message("mechanism.chloride_cracking_outside", "Chloride cracking from outside"),
        (("external_visual", (STRIP, PT), WELDS_AND_BENDS),),
        seen_by_thickness=False,
    ),
    # No examination earns credit against it: it takes an assessment.
    "brittle_fracture": Described(
        message("mechanism.brittle_fracture", "Brittle fracture"), (), seen_by_thickness=False
    ),
    "settlement": Described(
        message("mechanism.settlement", "Settlement"),
        (("external_visual", (LEVELS,), SHELL_BASE), ("internal", (LEVELS,), FLOOR_EDGE)),
        seen_by_thickness=False,
    ),
    "roof_fatigue": Described(
        message("mechanism.roof_fatigue", "Floating-roof fatigue"),
        (("external_visual", (VT,), DECK), ("internal", (VACUUM_BOX, PT), DECK_WELDS)),
        seen_by_thickness=False,
    ),
    "lining_failure": Described(
        message("mechanism.lining_failure", "Lining failure"),
        (("internal", (LINING_TESTS,), LINING),),
        seen_by_thickness=False,
    ),
}


def examinations(
    mechanism: Mechanism, *, stainless: bool, insulated: bool
) -> tuple[Examination, ...]:
    """What finds the mechanism, in techniques that work on this tank."""
    found = []
    for kind, techniques, place in CATALOGUE[mechanism].work:
        usable = [each for each in techniques if insulated or each is not STRIP]
        if stainless:
            usable = [ON_STAINLESS.get(each, each) for each in usable]
        text = message(
            "mechanism.examination",
            "{techniques} ({place})",
            techniques=joined(usable),
            place=place,
        )
        found.append(Examination(kind=kind, text=text))
    return tuple(found)
