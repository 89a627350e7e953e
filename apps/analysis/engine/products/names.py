"""Finds a product in the library by the words of its name, in the register's five languages."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .library import Entry, EntryId, entries

LONGEST_NAME = 200
WATER = r"(?:water|acqu[ae]|eaux?|wasser|aguas?)"
CRUDE = r"(?:crudes?|greggio?|grezzo|brut|crudos?|rohoe?l|erdoe?l)"
DIESEL = r"(?:diesel|gasolio|gazole|gas ?oil|gasoleo|gasoe?l)"
ACID = r"acid[eio]?s?"
SAEURE = r"sae?uren?"
HEIZOEL = r"heizoe?l"
BIODIESEL = r"(?:bio ?diesel|fame|emag|emhv|rme|b 100)"
UNTREATED = (
    r"untreated|non trattata|non traitee|raw|grezza|brute|sea|seawater|mare|mer|river|rain"
    r"|rainwater|well|pozzo|piovana|pluviales?|(?:roh|meer|see|fluss|regen|brunnen)wasser|bruta"
    r"|cruda|mar|rio|lluvia|pozo|sin tratar|no tratada|unbehandelt\w*"
)


def _both(one: str, other: str) -> str:
    """Two words in either order, with up to three others between them."""
    gap = r" (?:\w+ ){0,3}?"
    return f"(?:{one}){gap}(?:{other})|(?:{other}){gap}(?:{one})"


# Tried in order. Each takes its words out of the name, so that "crude palm oil" is no crude.
# None marks words that would mislead. "Nafta", "petrolio" and "pétrole" alone mean several things.
PHRASES: tuple[tuple[EntryId | None, str], ...] = (
    (None, r"solvent naphtha|essence de \w+|diesel exhaust fluid"),
    ("biodiesel", r"fatty acid methyl esters?|esters? methyliques?(?: \w+){0,4}"),
    ("biodiesel", r"(?:methyl esters?|metilester[ei]|ester[ei] metilic[io])(?: di acidi grassi)?"),
    (None, rf"fatty acids?|{ACID} gras(?:s[io])?|(?:high|low) acid"),
    (None, rf"fett{SAEURE}|acidos? grasos?|testbenzin"),
    ("slops", r"\w*abwasser|schmutzwasser|sauerwasser|altoe?l|aceites? usados?|transmix"),
    ("slops", _both(WATER, "residual(?:es)?|oleosas?|aceitosas?|lastre|contact")),
    ("slops", rf"slops?(?: oil)?|{_both(WATER, 'oily|oleos[ae]|huileuses?|sour|acid[ae]s?')}"),
    ("slops", _both(WATER, "waste|reflu[ae]|usees|produced|ballast|zavorra|bilge|sentina")),
    ("slops", r"wastewater|(?:waste|used) oils?|olio? (?:esaust|usat)[oi]|huiles? usagees?"),
    ("slops", _both(WATER, r"(?:contamin|pollu|inquinat|kontamin|verunreinig)\w+|dirty|spent|oil")),
    ("uan", r"uan|urea ammonium nitrate|solutions? azotees?|soluzione azotata|fertili[sz]ers?"),
    ("uan", r"fertilizzant[ei]|concim[ei]|engrais|ahl|\w*dunger|fertilizantes?|abonos?"),
    ("sulphuric_acid_98", rf"(?:{ACID} )?(?:sul(?:ph|f)uri(?:co?|que)|solforico)(?: {ACID})?"),
    ("sulphuric_acid_98", rf"(?:{ACID} )?(?:h 2 so 4|oleum)|schwefel{SAEURE}"),
    ("other_acid", rf"{ACID}|hcl|hno 3|h 3 po 4|hydrochloric|cloridrico|chlorhydrique"),
    ("other_acid", rf"\w*{SAEURE}|clorhidrico|muriatic[oa]?"),
    ("caustic_soda_50", r"natronlauge|ae?tznatron|natriumhydroxid|sosa"),
    ("caustic_soda_50", r"hidroxido (?:de sodio|sodico)"),
    ("caustic_soda_50", r"caustica?|caustique|soda|soude|naoh|sodium hydroxide|lye"),
    ("caustic_soda_50", r"idrossido di sodio|sodio idrossido|hydroxyde de sodium"),
    ("brine", r"brine|salamoia|saumure|(?:salz)?sole|salmuera"),
    ("treated_water", r"(?:trink|speise|rein|ve ?)wasser|deionat|(?:di|ro) water"),
    ("treated_water", _both(WATER, r"(?<!no )tratada|desmin\w+|vollentsalzt\w*")),
    ("fire_water", r"(?:feuer)?loe?schwasser|(?:roh|brauch|kue?hl|regen|meer|see|fluss)wasser"),
    ("fire_water", _both(WATER, r"(?:contra ?)?incendios?|[pd]ci|bruta|mar|no tratada")),
    ("fire_water", _both(WATER, r"untreated|non trattata|non traitee")),
    ("treated_water", _both(WATER, r"treated|trattata|traitee|demi|demin\w*|potabile|potable")),
    ("treated_water", _both(WATER, r"drinking|softened|addolcita|adoucie|osmo\w+|deioni\w+")),
    ("fire_water", _both(WATER, r"fire\w*|anti? ?incendio|incendie|raw|grezza|brute|sea|mare|mer")),
    ("fire_water", _both(WATER, r"industri\w+|river|rain|well|pozzo|piovana|pluviales?|cooling")),
    ("fire_water", r"firewater|seawater|rainwater"),
    ("diesel", r"hvo|hydro ?(?:treated|genated) vegetable oil|olio vegetale idro\w+"),
    ("vegetable_oil", r"(?:crude )?(?:vegetable|veg|palm|soy|soya|soybean|rapeseed|canola"
        r"|sunflower|olive|cooking) oils?"),
    ("vegetable_oil", r"(?:olio?|huiles?) (?:vegetal[ei]s?|d[ie]? (?:palm[ae]|so[ij]a|colza|semi"
        r"|girasole|tournesol|oliv[ae]))(?: grezzo| greggio)?"),
    ("vegetable_oil", r"(?:pflanzen|raps|palm|soja|sonnenblumen)oe?l"
        r"|aceites? (?:vegetal(?:es)?|de (?:palma|soja|colza|girasol|oliva))"),
    ("lube_oil", r"(?:schmier|grund|motoren|hydraulik)oe?l|aceites? base"),
    ("lube_oil", r"lubes?|lubrica\w+|lubrifi\w+|(?:base|engine|hydraulic) oils?|olio? bas[ei]"
        r"|huiles? de base"),
    ("heavy_fuel_oil", rf"vgo|{_both(DIESEL, 'vacuum|vuoto|sous vide|heavy|pesante|lourd')}"),
    ("heavy_fuel_oil", rf"{HEIZOEL} (?:s|schwer)|schweres {HEIZOEL}|schweroe?l|fueloleo"),
    ("heavy_fuel_oil", r"(?:no )?[456] (?:fuel )?oil|fuel oil (?:no )?[456]|resid(?:ual fuel)?"),
    ("heating_oil", rf"{HEIZOEL} (?:el|(?:extra ?)?leicht)|leichtes {HEIZOEL}|hel|gasoleo c"),
    ("heating_oil", r"(?:no )?2 (?:heating )?oil|gasoleo (?:de )?calefaccion"),
    # Marine and untaxed gas oils, and blends with biodiesel, are denser than road diesel.
    ("heating_oil", _both(DIESEL, r"riscaldamento|risc|heating|chauffage|marin[eo]?|bunker")),
    ("heating_oil", _both(f"(?<!bio ){DIESEL}", BIODIESEL)),
    ("heating_oil", r"heating (?:fuel )?oil|(?:fioul|fuel)(?: oil)? domestique|fod|mgo|mdo|dma"
        r"|(?:no )?2 fuel oil|fuel oil (?:no )?2|light fuel oil"),
    ("biodiesel", BIODIESEL),
    ("jet", r"jet ?a?|jp [58]|avtur|carboturbo|carbureacteur|cherosene avio|atk"
        r"|aviation (?:turbine fuel|keros[ei]ne)"),
    ("kerosene", r"keros[ei]ne|cherosene|kero|petrol(?:io|e) lampante?"),
    ("kerosene", r"kerosin|[qk]u?eroseno"),
    ("heating_oil", r"gas ?oil|gasoe?l"),
    ("diesel", r"dieselkraftstoff|dieseloe?l|gasoleo"),
    ("diesel", r"(?:diesel|gasolio?|gazole)(?: fuel oil)?|ulsd|derv|gnr|en 590"),
    ("heavy_fuel_oil", r"fuel ?oil|olio? comb\w*|(?:fioul|fuel) lourd|heavy fuel|hfo|ifo"
        r"|[vu]?[lh]sfo"),
    ("heavy_crude", _both(CRUDE, "heavy|pesante|lourd|pesado|schwer(?:es)?")),
    ("light_crude", _both(CRUDE, "light|leggero|leger|ligero|leicht(?:es)?")),
    ("crude", CRUDE),
    ("bitumen", r"bitum(?:en|es?|i)|asphalte?|asfalto|betun"),
    ("naphtha", r"naphtha|naphta|naptha|virgin nafta|nafta vergine|rohbenzin"),
    ("ethanol", r"(?:bio ?|super ?)?(?:ethanol|etanolo?)|ethyl alcohol|alcoo?l et(?:ilico|hylique)"
        r"|e 85|e 100"),
    ("petrol", r"petrol|gasoline|benzin[ae]|essences?|mogas|avgas|[cr]bob|supercarburant|unleaded"
        r"|senza piombo|sans plomb|(?:super|normal|flug)?benzin|ottokraftstoff|gasolinas?"),
    ("methanol", r"methanol|metanolo?|methyl alcohol|alcoo?l met(?:ilico|hylique)"),
    ("mtbe", r"mtbe"),
    ("toluene", r"toluen[eo]|toluolo?"),
    ("xylene", r"(?:para|ortho|orto|meta)?(?:x[yi]lenes?|xilen[io]s?|x[yi]lolo?)"),
    ("benzene", r"benzene|benzolo?|benceno"),
)  # fmt: skip
# These count only where nothing above is found: "gasolio BTZ" is diesel.
LAST_RESORTS: tuple[tuple[EntryId, str], ...] = (
    ("heavy_fuel_oil", r"[abs]tz|ocd|fioul|bunker|mazout|mazut"),
    ("petrol", r"(?:sp|ron) ?9[58]|9[58] ron|e 5|e 10|^super(?: plus)?$"),
    ("diesel", r"b 7|b 10|^dk$"),
    ("fire_water", rf"^(?:{WATER}|antincendio)$"),
)
# Liquids that the library lacks and that are heavier than water, by an entry that is heavier still.
HEAVY_WORDS: tuple[tuple[EntryId, str], ...] = (
    ("sulphuric_acid_98", r"\w*(?:chlor|clor)\w*|javel|sul(?:ph|f)ur|zolfo|soufre|schwefel|azufre"),
    ("caustic_soda_50", r"\w*lauge|melaza|hidroxido|\w*(?:sulfato?|nitrat|peroxido?)"),
    ("caustic_soda_50", r"molasses|melass[aeo]|koh|potas\w+|\w*(?:hydroxide|hydroxyde|idrossido)"),
    ("caustic_soda_50", r"\w*(?:sulphate|sulfate|solfato|nitrat[eo]|silicat[eo]|perox[iy]de)"),
    ("caustic_soda_50", r"ossigenata|oxygenee|perossido|syrup|sciroppo|sirop|slurry"),
    ("uan", r"\w*gl[iy][ck](?:ol|er)\w*|meg|ure[ae]|adblue|exhaust fluid|tar|catrame|goudron"),
    ("brine", r"foam|schiumogeno|emulseur|salt|salata|salee|phenol|fenolo"),
)
# Within a name, the second of these only describes the first.
SAID_OF: tuple[tuple[EntryId, EntryId], ...] = (
    ("jet", "kerosene"),
    ("heating_oil", "diesel"),
    ("treated_water", "fire_water"),
    ("sulphuric_acid_98", "other_acid"),
)


class Reading(NamedTuple):
    """What a name may mean, and entries at least as heavy as the other liquids that it names."""

    meanings: tuple[Entry, ...]
    as_heavy_as: tuple[Entry, ...]


def _words(name: str) -> str:
    """Lower case, without accents or marks, and with digits apart: "Jet-A1" is "jet a 1"."""
    letters = unicodedata.normalize("NFKD", name[:LONGEST_NAME].casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[a-z]+|\d+", plain))


def _found(rules: tuple[tuple[EntryId, str], ...], words: str) -> list[EntryId]:
    return [entry for entry, pattern in rules if re.search(rf"\b(?:{pattern})\b", words)]


@lru_cache(maxsize=1024)
def read_name(name: str) -> Reading:
    """Every product of the library that the name speaks of."""
    words = _words(name)
    left = words
    found = []
    for entry, pattern in PHRASES:
        left, count = re.subn(rf"\b(?:{pattern})\b", "_", left)
        if count and entry:
            found.append(entry)
    found = found or _found(LAST_RESORTS, words)[:1]
    described = {second for first, second in SAID_OF if first in found}
    meanings = tuple(entries()[entry] for entry in dict.fromkeys(found) if entry not in described)
    top_kg_m3 = max((entry.density_max_kg_m3 for entry in meanings), default=0)
    heavy = (entries()[entry] for entry in _found(HEAVY_WORDS, left if meanings else words))
    return Reading(meanings, tuple(each for each in heavy if each.density_max_kg_m3 > top_kg_m3))


def says_untreated(name: str) -> bool:
    """Whether a water's name rules out that it is treated.

    >>> says_untreated("Acqua di mare"), says_untreated("Fire water")
    (True, False)
    """
    return bool(re.search(rf"\b(?:{UNTREATED})\b", _words(name)))


def find_entry(name: str) -> Entry | None:
    """The one product that the name means; None if it means none, or might mean several.

    >>> [find_entry(name).id for name in ("Gasolio BTZ", "Olio combustibile BTZ", "Jet A1")]
    ['diesel', 'heavy_fuel_oil', 'jet']
    >>> find_entry("Nafta"), find_entry("Benzina / gasolio")
    (None, None)
    """
    meanings, as_heavy_as = read_name(name)
    return meanings[0] if len(meanings) == 1 and not as_heavy_as else None
