"""Which meanings make a header that of which role. Earlier rules win."""

from typing import NamedTuple

from ..fields import PARTS


class Rule(NamedTuple):
    """As `Phrase.says`: every needed meaning is there, and no word means anything else."""

    role: str
    needed: str
    allowed: str = ""
    # Too little to go by if an unknown word stands beside it.
    exact: bool = False


_WHEN = "date|year"
_EVENT = "last done date year inspection tank"
_PLATE = "thickness plate nominal tank"
_KINDS = {
    "internal": ("internal", "floor visual"),
    "external_thickness": ("ut|thickness", "external shell roof measured visual"),
    "external_visual": ("external|visual", "shell"),
    "routine": ("routine", "external visual"),
}
_PART_WORDS = {
    "critical_zone": ("critical", "zone floor"),
    "annular": ("annular", "floor ring"),
    "course": ("course|shell", "ring"),
    "floor": ("floor", ""),
    "roof": ("roof", ""),
}
assert _PART_WORDS.keys() == PARTS.keys()


def _inspection_rules() -> list[Rule]:
    rules = []
    for kind, (needed, allowed) in _KINDS.items():
        allowed = f"{allowed} {_EVENT}"
        rules += [
            Rule(f"next_{kind}", f"{needed} next inspection", allowed),
            Rule(f"next_{kind}", f"{needed} next", allowed, exact=True),
            Rule(f"last_{kind}", f"{needed} inspection last|done|{_WHEN}", allowed),
            Rule(f"last_{kind}", f"{needed} last|done|inspection|{_WHEN}", allowed, exact=True),
        ]
        if kind != "routine":
            rules.append(Rule(f"{kind}_effectiveness", f"{needed} effectiveness|grade", allowed))
    return [
        *rules,
        Rule("next_internal", "floor inspection next", _EVENT),
        Rule("last_internal", "floor inspection", _EVENT, exact=True),
        Rule("last_external_thickness", "ut", "shell external", exact=True),
        Rule("last_routine", "routine", exact=True),
        Rule("inspection_effectiveness", "effectiveness", "inspection last grade floor"),
        Rule("inspection_effectiveness", "grade inspection", "last", exact=True),
        Rule("inspection_kind", "type inspection", "last", exact=True),
        Rule("inspected_on", f"inspection last|{_WHEN}", _EVENT, exact=True),
        Rule("inspection_inspector", "inspector", "inspection name", exact=True),
        Rule("inspection_technique", "technique", "inspection", exact=True),
    ]


def _part_rules() -> list[Rule]:
    rules = []
    for part, (needed, allowed) in _PART_WORDS.items():
        plate = f"{allowed} {_PLATE} id"
        measured = f"{allowed} thickness plate tank min last ut id inspection"
        rules += [
            Rule(f"{part}_minimum_mm", f"{needed} required", f"{plate} min"),
            Rule(f"{part}_corrosion_allowance_mm", f"{needed} allowance", f"{plate} corrosion"),
            Rule(f"{part}_least", f"{needed} measured min|thickness|UNIT", measured),
            Rule(f"{part}_least", f"{needed} measured", measured, exact=True),
            Rule(f"{part}_least", f"{needed} min", measured, exact=True),
            Rule(f"{part}_least", f"{needed} ut UNIT", measured, exact=True),
            Rule(f"{part}_nominal", f"{needed} nominal thickness|UNIT", f"{plate} built"),
            Rule(f"{part}_nominal", f"{needed} thickness|nominal|UNIT", plate, exact=True),
        ]
    return [
        Rule("course_height_m", "course height", "shell ring id nominal"),
        Rule("course_material", "course material NUMBER", "shell ring plate grade"),
        Rule("course_yield_mpa", "yield", "course shell strength material min"),
        Rule("course_tensile_mpa", "tensile", "course shell strength material min"),
        Rule("floor_plate_count", "plate count|id floor", exact=True),
        *rules,
        Rule("course_nominal", "course|shell NUMBER", f"ring {_PLATE}", exact=True),
        Rule("course_corrosion_allowance_mm", "allowance corrosion|UNIT", exact=True),
    ]


def rules() -> list[Rule]:
    return [
        Rule("tag", "tag", "tank id equipment name"),
        Rule("tag", "tank id", exact=True),
        Rule("tag", "tank", exact=True),
        Rule("functional_location", "functional", "system id"),
        Rule("equipment_number", "equipment|system", "id tank"),
        Rule("tag", "id", exact=True),
        Rule("name", "name", "tank equipment", exact=True),
        Rule("product", "product", "id type name current tank", exact=True),
        Rule("product", "material name", exact=True),
        Rule("lining_applied_on", f"lining {_WHEN}|installed", "floor internal last tank"),
        Rule("painted_on", f"paint {_WHEN}|last", "external shell installed tank"),
        Rule("painted_on", f"lining external {_WHEN}", "shell installed last"),
        Rule("floor_installed_on", f"floor installed|built|{_WHEN}", "double current last", True),
        Rule("roof_in_service_on", f"roof installed|built {_WHEN}", exact=True),
        Rule("built_on", f"built {_WHEN}", "tank nominal installed"),
        Rule("built_on", "built", "tank nominal", exact=True),
        Rule("built_on", "installed", "date year tank", exact=True),
        Rule("diameter", "diameter", "nominal tank internal external shell size"),
        Rule("groundwater_depth_m", "groundwater", "depth level"),
        Rule("fill_height", "fill height|level", "max required nominal product operating size"),
        Rule("fill_height", "product|operating height|level", "max nominal size"),
        Rule("fill_height", "max level", "nominal required", exact=True),
        Rule("fill_height", "fill UNIT|size|max", "max size", exact=True),
        Rule("height", "height", "nominal tank shell total size"),
        Rule("fill_height", "height max", "size", exact=True),
        Rule("capacity", "capacity", "nominal tank total max shell size"),
        Rule("capacity", "capacity fill|operating", "tank max size"),
        Rule("roof_type", "roof type", "tank"),
        Rule("specific_gravity", "gravity", "product specific nominal"),
        Rule("product_viscosity_pa_s", "viscosity", "product", exact=True),
        Rule("joint_efficiency", "efficiency", "joint shell"),
        Rule("joint_efficiency", "effectiveness joint", "shell"),
        Rule("soil_resistivity_ohm_cm", "resistivity", "soil specific floor"),
        Rule("soil", "soil", "type"),
        Rule("foundation", "foundation", "type tank material"),
        Rule("drainage", "drainage", "type foundation soil", exact=True),
        Rule("release_barrier", "barrier", "floor release double type"),
        Rule("release_barrier", "double floor", "leak detection"),
        Rule("release_barrier", "floor type", exact=True),
        Rule("detection_reason", "leak detection", "type floor"),
        Rule("cathodic_protection", "cathodic", "protection type floor installed"),
        Rule("lining_condition", "lining condition", "floor internal"),
        Rule("lining_life_years", "lining life", "floor internal year"),
        Rule("lining", "lining", "floor internal type tank material", exact=True),
        Rule("insulation_condition", "insulation condition", "shell"),
        Rule("insulation", "insulation", "shell type material tank external", exact=True),
        Rule("paint_quality", "paint", "external shell condition", exact=True),
        Rule("wind_girders", "wind girders", exact=True),
        Rule("hydrotested", "hydrotested", "tank", exact=True),
        Rule("steam_coil", "coil", "type tank internal floor"),
        Rule("temperature_c", "temperature", "operating product tank"),
        Rule("temperature_c", "temperature max", "operating product tank"),
        Rule("welded", "welded", "built type shell tank"),
        Rule("welded", "built|joint type", "shell", exact=True),
        *_inspection_rules(),
        *_part_rules(),
        Rule("steel", "material", "shell course tank plate type grade built"),
        Rule("steel", "shell grade", "plate", exact=True),
        Rule("roof_type", "roof", exact=True),
        Rule("status", "status", "tank operating current", exact=True),
        Rule("comment", "comment", "tank inspection"),
        # The weakest: these need the company of the other columns.
        Rule("inspected_on", "date", exact=True),
        Rule("built_on", "year", exact=True),
        Rule("roof_type", "type", "tank", exact=True),
    ]
