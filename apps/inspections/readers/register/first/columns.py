"""The columns of a tank register, and the words in its cells."""

from django.utils.translation import gettext_lazy as lazy

from ...tables.columns import Layout, Role, Rule
from ...words.terms import ANSWERS

INSPECTIONS = ("routine", "external_visual", "external_thickness", "internal")
PARTS = ("floor", "annular", "course", "roof")
_LAST = "last date year inspection"
_LEAST = "thickness plate measured remaining last shell floor"
_NOMINAL = "thickness nominal plate paperwork"


def _size(label: object) -> Role:
    return Role(label, numeric=True, small=True, large_in=("mm", "cm", "in"))


def _wall(label: object, many: bool = False) -> Role:
    return Role(label, numeric=True, small=True, many=many)


REGISTER = Layout(
    roles={
        "tag": Role(lazy("Tag")),
        "equipment_number": Role(lazy("Equipment number")),
        "product": Role(lazy("Product")),
        "built_on": Role(lazy("Year or date built")),
        "diameter": _size(lazy("Diameter")),
        "height": _size(lazy("Height")),
        "fill_height": _size(lazy("Fill height")),
        "capacity": Role(lazy("Capacity"), numeric=True),
        "roof_type": Role(lazy("Roof type")),
        "floor_installed_on": Role(lazy("Floor installed")),
        "floor_nominal": _wall(lazy("Nominal thickness of the floor")),
        "annular_nominal": _wall(lazy("Nominal thickness of the annular ring")),
        "course_nominal": _wall(lazy("Nominal thickness of a course"), many=True),
        "roof_nominal": _wall(lazy("Nominal thickness of the roof")),
        "specific_gravity": _wall(lazy("Specific gravity")),
        "joint_efficiency": _wall(lazy("Joint efficiency")),
        "soil": Role(lazy("Soil")),
        "release_barrier": Role(lazy("Release barrier")),
        "last_routine": Role(lazy("Last routine inspection")),
        "last_external_visual": Role(lazy("Last external visual inspection")),
        "last_external_thickness": Role(lazy("Last external thickness inspection")),
        "last_internal": Role(lazy("Last internal inspection")),
        "floor_least": _wall(lazy("Minimum measured thickness of the floor")),
        "annular_least": _wall(lazy("Minimum measured thickness of the annular ring")),
        "course_least": _wall(lazy("Minimum measured thickness of a course"), many=True),
        "roof_least": _wall(lazy("Minimum measured thickness of the roof")),
        "status": Role(lazy("Status")),
        "comment": Role(lazy("Comment"), many=True, trailing=True),
    },
    rules=(
        Rule("tag", "tag", "tank id equipment"),
        Rule("tag", "tank", "id"),
        Rule("equipment_number", "equipment", "id"),
        Rule("tag", "id"),
        Rule("product", "product", "id type"),
        Rule("product", "material id"),
        Rule("floor_installed_on", "floor installed|built|date|year"),
        Rule("built_on", "built", "date year tank"),
        Rule("built_on", "installed", "date year tank"),
        Rule("built_on", "year"),
        Rule("diameter", "diameter", "nominal tank internal shell"),
        Rule("fill_height", "fill height|level", "max nominal product"),
        Rule("fill_height", "product height|level", "max nominal"),
        Rule("fill_height", "fill UNIT", "max"),
        Rule("height", "height", "length nominal tank shell total"),
        Rule("capacity", "capacity", "nominal tank total max"),
        Rule("roof_type", "roof type"),
        Rule("specific_gravity", "gravity", "product"),
        Rule("joint_efficiency", "efficiency"),
        Rule("soil", "soil", "type"),
        Rule("release_barrier", "barrier", "floor"),
        Rule("last_internal", "internal last|inspection|date", _LAST),
        Rule("last_external_thickness", "ut|thickness last|inspection|date", f"external {_LAST}"),
        Rule("last_external_visual", "external|visual last|inspection|date", _LAST),
        Rule("last_routine", "routine", _LAST),
        Rule("course_least", "course|shell min|measured|remaining", _LEAST),
        Rule("annular_least", "annular min|measured|remaining", _LEAST),
        Rule("floor_least", "floor|centre min|measured|remaining", _LEAST),
        Rule("roof_least", "roof min|measured|remaining", _LEAST),
        Rule("course_nominal", "course|shell NUMBER", _NOMINAL),
        Rule("annular_nominal", "annular thickness|nominal|UNIT", f"floor {_NOMINAL}"),
        Rule("floor_nominal", "floor|centre thickness|nominal|UNIT", _NOMINAL),
        Rule("roof_nominal", "roof thickness|nominal|UNIT", _NOMINAL),
        Rule("roof_type", "roof"),
        Rule("roof_type", "type", "tank"),
        Rule("status", "status", "tank"),
        Rule("comment", "comment"),
    ),
    required=(("tag", "equipment_number"),),
    example="tag, product, year built, diameter (m), height (m)",
    own_sheet=lambda name: name.has("tank") or not {"register", "base"}.isdisjoint(name.unknown),
    is_survey=False,
)

_FLOATS = r"(floating|galleggiante|flottant|flotante)"
ROOF_TYPES = {
    "internal_floating": rf"ifrt?|tgi|(?=.*({_FLOATS}|schwimm)).*\b(inter|inner|innen|cover).*"
    r"|ecran flottant",
    "floating": rf"g|tg|efrt?|(?!.*(fixed|fisso|cone|dome)).*({_FLOATS}|schwimmdach|pontoon).*",
    "fixed": rf"tf|crt|(?!.*{_FLOATS}).*\b(fixed|cone|conical|dome|umbrella|fisso|conico|fixe"
    r"|fest\w*|fijo)\b.*",
    "open": r"open(?:[ -]top)?|none|no roof|aperto|a cielo aperto|ouvert|offen|abierto",
}
SOILS = {
    "gravel": r"gravel|ghiaia|gravier|kies|grava",
    "coarse_sand": r"coarse sand|sabbia gross\w+|sable grossier|grobsand|arena gruesa",
    "fine_sand": r"fine sand|sabbia fine|sable fin|feinsand|arena fina",
    "very_fine_sand": r"very fine sand|sabbia (molto fine|finissima)|sable tres fin|feinstsand"
    r"|arena muy fina",
    "silt": r"silt|limo|limon|schluff",
    "sandy_clay": r"sandy clay|argilla sabbiosa|argile sableuse|sandiger ton|arcilla arenosa",
    "clay": r"clay|argilla|argile|ton|arcilla",
    "concrete_asphalt": r"concrete(\W+(or )?asphalt)?|asphalte?|calcestruzzo|cemento|asfalto|beton"
    r"|hormigon",
}
STATUSES = {
    "in_service": r"in[ -](service|use|operation|servizio|esercizio|betrieb)|active|operating"
    r"|operational|attivo|en (service|servicio)|activo",
    "open": r"open(ed)?|aperto|ouvert|geoffnet|offen|abierto",
    "retired": r"retired|closed( ?- ?.*| prior .*)|removed|demolished|decommissioned|dismesso"
    r"|demolito|reforme|demoli|stillgelegt|retirado|desmantelado",
}
BARRIERS = {**ANSWERS, "yes": ANSWERS["yes"] + r"|rpb|double bottom|doppio fondo|double fond"}
