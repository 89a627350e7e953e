"""The trade's words in a register's cells, in the five languages, and the facts that they give.

Patterns are in lower case without accents, and match whole words anywhere in a cell. Of two terms
that give the same field, the earlier wins.
"""

from typing import Any, NamedTuple


class Term(NamedTuple):
    pattern: str
    facts: dict[str, Any]
    # It takes the cautious one of several things that the words may mean.
    is_cautious: bool = False


YES = (
    r"y|yes|x|true|1|s|si|oui|o|ja|j|vero|vrai|wahr|verdadero|[✓✔]|present\w*|installed"
    r"|installat[oa]|vorhanden|fitted"
)
# At the start of a cell.
NO = (
    r"n|no|none|not|false|0|non|nein|falso|faux|falsch|nil|without|assente|nessun[oa]?|senza|sans"
    r"|aucune?|neant|pas|absente?|kein\w*|ohne|nicht|sin|ningun[oa]?|bare|nudo|nu"
    r"|un(?:lined|coated|insulated|heated|painted|beschichtet|isoliert|beheizt|gedammt)"
)
# With one of these, a cell tells of what was, or what will be.
NOT_NOW = (
    r"plan\w*|propos\w+|future|pending|to be|removed|failed|former\w*|inactive|previst\w|da \w+re"
    r"|rimoss\w|prevue?|projet\w*|deposee?|geplant|entfernt|defekt|pendiente|retirad\w|not|non"
    r"|nicht|no"
)
_DAMAGED = (
    r"damag\w+|leak(?:s|ing|ed|y)|holed|torn|abandon\w*|blister\w*|peel\w*|crack\w*"
    r"|disbond\w*|partial\w*|partly|danneggiat\w|parzial\w+|forat\w|hs|perce\w*|fuyard|endommag\w+"
    r"|partiel\w*|cloqu\w+|undicht|beschadigt|schadhaft|teilweise|danad\w|parcial\w*"
)
# By field: with one of these, a cell earns none of the credit that its other words would.
EARNS_NOTHING = {
    "lining": _DAMAGED,
    "release_barrier": rf"{_DAMAGED}|d[iy]ke|bund|berm|bacino|cuvette|auffang\w+|cubeto|roof|shell",
    # The inspection of a floating roof or a seal is not that of the tank.
    "kind": r"seals?|ifr|efr|float\w*|tenut[ae]|galleggiante|ecran|flottant|joints?|schwimm\w+"
    r"|\w*dichtung\w*|sellos?|flotante|audit|cleaning|pulizia|nettoyage|\w*reinigung|limpieza",
}
# Beside a stainless grade, these say that some of the tank is not of it.
PARTLY_STAINLESS = (
    r"c\.?s|carbon\w*|mild|clad\w*|lin(?:ed|er|ing)|overlay|placcat\w|rivestit\w|plaquee?|revetu\w*"
    r"|plattier\w+|ausgekleidet|revestid\w|a[ -]?(?:36|283|285|516)|s ?(?:235|275|355)\w*"
    r"|(?:st|fe) ?\d\d+"
)
FILLER = (
    r"in|di|de|del|du|d|en|a|al|la|il|le|el|with|con|avec|mit|and|e|et|und|y|on|su|sur|auf|sobre"
    r"|w|of|aus|type|tipo|typ|tank|serbatoio|bac|api|65[0-3]|over|plus|floor|bottom|fondo|fond|boden"
)

_CONCRETE = r"(?:reinforced )?concrete|conc|rc|c\.? ?a|cls|b\.?a|calcestruzzo(?: armato)?"
_CONCRETE += r"|cemento(?: armato)?|beton(?: arme)?|stahlbeton|hormigon(?: armado)?|concreto"
_SAND = r"(?:sands?|sabbi[ae]|sables?|arenas?)"
_BITUMEN = r"(?:bitum\w*|oil\w*|oliat\w*|asfalt\w*|asphalt\w*|huil\w*|enrobe\w*|aceit\w*)"
_RING = (
    r"ring ?wall|ring ?beam|ring|anello|corona|cordolo|anneau|couronne|longrine|anillo|zuncho"
    r"|(?:stahl)?(?:beton)?ring\w*"
)

_PAD = (
    Term(r"salt\w*|salin\w*|salmastr\w*|salz\w*", {"pad": "high_salt_soil"}),
    Term(
        r"(?:crushed )?limestone|calcare\w*|calcaire|kalk\w*|caliza", {"pad": "crushed_limestone"}
    ),
    Term(
        rf"{_BITUMEN}[ -]{_SAND}|{_SAND}[ -](?:e |et |y |and |con |de )?{_BITUMEN}"
        r"|(?:bitumen|bit|ol)sand\w*",
        {"pad": "oil_sand"},
    ),
    Term(
        rf"(?:clean|washed) {_SAND}|{_SAND} (?:lavat\w|lave\w*|lavad\w)",
        {"pad": "construction_sand"},
        True,
    ),
    Term(
        rf"(?:compacted )?{_SAND}(?: compa\w+)?|sand(?:bett\w*|polster|schicht)",
        {"pad": "construction_sand"},
    ),
    Term(
        r"(?:native |compacted )?(?:soil|earth\w*)|(?:on )?grade"
        r"|terr(?:a|eno|e|ain)(?: (?:natur|battut|compa)\w*)?"
        r"|rilevato|remblai\w*|tierra|erd\w*",
        {"pad": "native_soil"},
    ),
)
_HARD = {"hard_foundation": True}
_FOUNDATION = (
    # A ring carries the shell only. The floor lies on what is inside it.
    Term(
        rf"(?:(?:{_CONCRETE}) )?(?:{_RING})(?: (?:in |en |de |aus )?(?:{_CONCRETE}))?",
        {"hard_foundation": False},
    ),
    *_PAD,
    Term(
        r"asphalt\w*|asfalto|bitum\w*|enrobe\w*|conglomerato(?: bituminoso)?",
        {"pad": "continuous_asphalt", **_HARD},
    ),
    Term(
        r"slab|raft|platea|soletta|radier|dalle|losa|solera|(?:stahl)?(?:beton|boden|fundament)platte",
        {"pad": "continuous_concrete", **_HARD},
    ),
    Term(_CONCRETE, {"pad": "continuous_concrete", **_HARD}),
    Term(r"pad|cushion|bed|fill|letto|cuscino|lit|galette|cama|lecho|foundation|base", {}),
)
_SOIL = (
    Term(r"gravel|ghiai[ae]|graviers?|graves?|kies\w*|gravas?", {"soil": "gravel"}),
    Term(
        rf"coarse {_SAND}|{_SAND},? (?:gross\w+|grues\w+|coarse|grob)|grobsand",
        {"soil": "coarse_sand"},
    ),
    Term(
        rf"very fine {_SAND}|{_SAND} (?:molto fine|finissima|tres fins?|muy fina)|feinstsand",
        {"soil": "very_fine_sand"},
    ),
    Term(rf"fine {_SAND}|{_SAND},? (?:fin[eais]?|fein)|feinsand", {"soil": "fine_sand"}),
    # Of the sands, a leak sinks fastest through the coarse one.
    Term(rf"{_SAND}|mittelsand", {"soil": "coarse_sand"}, True),
    Term(r"silt|limo|limons?|schluff", {"soil": "silt"}),
    Term(
        r"sandy clay|argilla sabbiosa|argile sableuse|sandiger ton|ton,? sandig|arcilla arenosa",
        {"soil": "sandy_clay"},
    ),
    Term(r"clay|argill[ae]|argiles?|ton|arcillas?", {"soil": "clay"}),
    Term(rf"{_CONCRETE}|asphalte?|asfalto", {"soil": "concrete_asphalt"}),
    Term(r"or|soil|terreno|sol|suelo", {}),
)
_LINING = (
    Term(
        r"frp|grp|prfv|gfk|fib(?:er|re) ?glass|vetroresina|stratifie\w*|lamin\w+|reinforced"
        r"|rinforzat\w"
        r"|fibr[ae]s? (?:di|de) v\w+|glasfaser\w*|armee?|reforzad\w|thick[ -]film",
        {"lining": "reinforced"},
    ),
    Term(
        r"(?:glass[ -]?)?flakes?|filled|caricat\w|chargee?|scaglie(?: di vetro)?"
        r"|ecailles?(?: de verre)?",
        {"lining": "filled"},
    ),
    Term(
        r"epox\w*|epossi\w*|ep|phenol\w*|fenol\w*|novolac\w*|poly?urethan\w*|poliuretan\w*"
        r"|thin(?:[ -]film)?"
        r"|paint\w*|vernic\w*|pittura|peinture|pintura|anstrich|zinc\w*|coal tar|vinyl ?ester",
        {"lining": "thin"},
    ),
    Term(r"resin[ae]?|harz|polyester|poliestere?|coating|lining|beschichtung|revetement", {}),
    Term(rf"{YES}|lined|coated|rivestito|revetu|beschichtet|revestido", {"lining": "thin"}, True),
)
_INSULATION = (
    Term(
        r"foam ?glass?|cellular glass|vetro cellulare|verre cellulaire|schaumglas|vidrio celular",
        {"insulation": "foam_glass"},
    ),
    Term(r"pea?rlit[ea]?", {"insulation": "perlite"}),
    Term(
        r"(?:mineral|rock|stone|glass) ?wool|lana(?: (?:di|de))? \w+|laine(?: de)? \w+|\w*wolle"
        r"|fib(?:er|re) ?glass|calcium silicate|cal ?sil|silicato di calcio|poly?urethan\w*"
        rf"|poliuretan\w*|pur?|pir|foam|asbestos|amiant[oe]|insulated|coibentato|calorifuge\w*"
        rf"|isoliert|aislado|{YES}",
        {"insulation": "other"},
    ),
)
_CATHODIC = (
    Term(
        r"iccp|impressed(?: current)?|galvani\w*|sacrifi\w*|anod\w*|corrente impressa"
        r"|courant impose"
        rf"|fremdstrom\w*|opferanode\w*|corriente impresa|{YES}",
        {"cathodic_protection": "not_to_api651"},
        True,
    ),
)
_BARRIER = (
    Term(
        r"single|singolo|semplice|simple|einfach\w*|einwandig|sencillo", {"release_barrier": False}
    ),
    Term(
        r"rpb|double|dbl|doppio|doble|doppel\w*|(?:hdpe |pehd )?(?:liner|(?:geo)?membran\w*)|hdpe"
        rf"|pehd|el segundo|{YES}",
        {"release_barrier": True},
    ),
)
_COIL = (
    Term(
        r"steam|coils?|heated|vapore?|vapeur|serpentin\w*|dampf\w*|beheizt|heizschlange\w*"
        rf"|riscaldato|{YES}",
        {"steam_coil": True},
    ),
)
_WELDED = (
    Term(r"rivet\w*|chiodat\w|genietet|remachad\w|roblonad\w", {"welded": False}),
    Term(r"weld\w*|saldat\w+|soude\w*|\w*geschweisst|soldad\w", {"welded": True}),
    Term(r"butt|bout a bout|di testa|a tope|all|fully", {}),
)
_DRAINAGE = (
    Term(
        r"flood\w*|under water|allaga\w+|inond\w+|uberflut\w+|inund\w+",
        {"drainage": "third_often_under_water"},
    ),
    Term(
        r"poor|bad|collects|pond\w*|standing water|scars\w|cattivo|ristagn\w+|mauvais|stagn\w+"
        r"|schlecht|staunasse|mal[oa]|deficiente|encharca\w*",
        {"drainage": "storm_water_collects"},
    ),
    Term(r"good|drains(?: away)?|buon[oa]|bon|gut|buen[oa]", {"drainage": "drains_away"}),
)
_GOOD = r"good|high|buon[oaie]|alt[oa]|bon(?:ne)?|gut|buen[oa]"
_FAIR = r"fair|average|medium|medi[oa]|discret[oa]|sufficiente|moyen(?:ne)?|mittel|massig|regular"
_POOR = r"poor|bad|scars[oa]|cattiv[oa]|mauvaise?|schlecht|mal[oa]"


def _scale(name: str, poor: str, fair: str, good: str) -> tuple[Term, ...]:
    return Term(_POOR, {name: poor}), Term(_FAIR, {name: fair}), Term(_GOOD, {name: good})


_KIND = (
    Term(
        r"out[ -]of[ -]service|oos|int|intern\w*|interi\w+|inner\w+|innen\w*|hors exploitation|mfl"
        r"|decennale|fuori servizio|fuera de servicio|floor scan",
        {"kind": "internal"},
    ),
    Term(
        r"ut[mt]?|us|thickness\w*|ultras\w+|spess\w+|epaisseurs?|wanddicke\w*|dicken\w*|espesor\w*",
        {"kind": "external_thickness"},
    ),
    Term(r"routin\w*|rutin\w+|ronde|rundgang|monthly|mensile|mensuelle", {"kind": "routine"}),
    Term(
        r"ext|est|e[sx]tern\w*|exteri\w+|auss?er\w+|aussen\w*|vis[ui]\w+|vt|sicht\w*|quinquennale"
        r"|in[ -]service|en exploitation",
        {"kind": "external_visual"},
    ),
    Term(
        r"insp\w*|ispezione|visite?a?|control\w*|prufung|survey|mesures?|medicion|da|detaillee", {}
    ),
)
_GRADES = (
    ("E", r"ineffective|inefficace|unwirksam|ineficaz"),
    ("D", r"poorly|poor|low|bassa|scarsa\w*|faible|gering|baja"),
    ("C", r"fairly|fair|medium|media|discreta\w*|moyenne|mittel"),
    ("B", r"usually|good|buona|generalmente|bonne|gut|buena"),
    ("A", r"highly|high|alta\w*|elevata|elevee|haute|hoch"),
)
_GRADE = (
    *(
        Term(f"{words}|(?:^|(?<= )){grade.lower()}(?=$|\\W)", {"effectiveness": grade})
        for grade, words in _GRADES
    ),
    Term(r"effective|efficace|cat\w*|grad[eo]|classe?", {}),
)
_TECHNIQUE = (
    Term(r"mfl\W+(?:\w+ )?u[ts]", {"technique": "mfl_ut"}),
    Term(r"mfl|slofec|flusso(?: magnetico)?(?: disperso)?|streufluss", {"technique": "mfl"}),
    Term(r"u[ts][ -]scan\w*|c[ -]scan|paut", {"technique": "ut_scan"}),
    Term(r"ut[mt]?|us|ultras\w+|spot|spessimetr\w+", {"technique": "ut_spot"}),
    Term(r"vis[ui]\w+|vt|sicht\w*", {"technique": "visual"}),
)

# By the name of the field.
TERMS: dict[str, tuple[Term, ...]] = {
    "foundation": _FOUNDATION,
    "pad": _FOUNDATION,
    "soil": _SOIL,
    "lining": _LINING,
    "insulation": _INSULATION,
    "cathodic_protection": _CATHODIC,
    "release_barrier": _BARRIER,
    "steam_coil": _COIL,
    "welded": _WELDED,
    "drainage": _DRAINAGE,
    "lining_condition": _scale("lining_condition", "poor", "average", "good"),
    "insulation_condition": _scale("insulation_condition", "poor", "average", "good"),
    "paint_quality": _scale("paint_quality", "none", "medium", "high"),
    "kind": _KIND,
    "effectiveness": _GRADE,
    "technique": _TECHNIQUE,
}
CARBON_STEEL = (
    r"c\.?s\.?|(?:carbon|mild) steel|carbon|steel(?:/carbon steel/iron)?"
    r"|acciaio(?: al carbonio)?|ferro"
    r"|acier(?: (?:au )?carbone| noir)?|(?:kohlenstoff|bau|c-)?stahl|acero(?: al carbono)?"
)
