"""Words of headers that the first reading rules did not know. New words go here.

A word that joined `vocabulary.py` would change how files of release 0.1.0 are read again.
"""

import re

from .vocabulary import MEANINGS

# A header with one of these holds numbers, but no readings.
_NOT_READINGS = {
    "limit": """required req reqd allowable allowed acceptable permissible permitted limit limits
        tmin treq treqd tlim mrt mawt retirement retire reject rejection renewal alarm alert needed
        necessary criterion criteria richiesto richiesta ammissibile ammesso ammessa consentito
        accettabile necessario limite scarto ritiro requis requise requises richiesti requeridos
        exige exigee admissible discard condemning
        admissibles autorisee autorise necessaire rebut retrait reforme erforderlich erforderliche
        erforderlicher zulassig zulassige zulassiger zulaessige zul erf notwendige gefordert
        geforderte grenz grenze grenzwert requerido requerida admisible permitido permitida
        permisible exigido necesario aceptable retiro""",
    "earlier": """previous previously prev prior old older earlier former past baseline historic
        historical tprev precedente precedenti prec scorso scorsa vecchio storico precedent
        anterieure anterieur ancienne ancien vorherige vorheriger vorige vorher fruhere fruehere
        alt alte vorjahr vormessung anterior previo previa antiguo""",
    "calculated": """calculated calc computed theoretical predicted projected forecast future
        expected extrapolated rate rates life mpy tcalc calcolato calcolata calcolo teorico previsto
        prevista rateo tasso velocita vita calcule calculee calcul theorique prevue prevu vitesse
        taux vie berechnet berechnete rechnerisch rechnerische erwartete prognose lebensdauer
        calculado calculada calculo tasa velocidad vida""",
}
_WORDS = {
    **_NOT_READINGS,
    "other": " ".join(_NOT_READINGS.values()),
    "measured": """misurati misurate rilevati effettivo effettiva reale riscontrato mesurees releve
        reelle actuel gemessenes aktuell aktuelle aktueller medidos real present today""",
    "current": """current actual act present today attuale actuelle actuel aktuell aktuelle
        aktueller ist""",
    "place": "est sued edge bordo bord borde kante",
    "location": "generatrice generatriz",
    "nominal": "nominales nominali",
    "last": "dernier letzten",
    "patch": "doublage",
    "efficiency": "eff efficacite schweissfaktor nahtfaktor eficiencia",
    "radius": "radius radii raggio rayon radio",
    "distance": """distance dist chainage arc circumference circumferential tape distanza
        progressiva sviluppo circonferenza abscisse developpee circonference abstand entfernung
        strecke umfang bogenlange distancia arco""",
    "spacing": "spacing interval parziale passo interasse espacement intervalle separacion",
    "direction": "direction orientation direzione orientamento richtung direccion orientacion",
    "rod": """rod staff stadia mira mire latte latten lattenablesung messlatte nivellierlatte
        estadal""",
    "reading": "ablesung ablesungen letture lectures",
    "setup": "setup setups stazionamento aufstellung standpunkt estacionamiento",
    "backsight": "bs backsight indietro arriere ruckblick rueckblick atras espalda",
    "foresight": """fs foresight is intermediate avanti intermedia avant intermediaire vorblick
        zwischenblick adelante frente""",
}
ADDED_SPELLINGS = (
    (re.compile(r"\bt[ _-]?act\b"), " min measured thickness "),
    (re.compile(r"\bt[ _-]?(?:actual|meas|measured|mis|mes|ist|real)\b"), " actual thickness "),
    (re.compile(r"\bt[ _-]?(?:rem|remaining|res)\b"), " remaining thickness "),
    (re.compile(r"\bt[ _-]?(?:nominal|orig|original)\b"), " nominal thickness "),
    (re.compile(r"\bt[ _-]?(?:required|minimum)\b|\bt\. ?min\b"), " tmin "),
    (re.compile(r"\bt[ _-]?previous\b"), " tprev "),
    (re.compile(r"\bset[ -]ups?\b|\bmise en station\b"), " setup "),
    (re.compile(r"\b(back|fore)[ -]sight"), r"\1sight"),
    (re.compile(r"\br ?=|^r(?= ?[\d.,]* ?[(\[]?(?:m|ft)\b)"), " radius "),
    (re.compile(r"\breduced level"), " elevation "),
    (
        re.compile(
            r"\b(?:mess|pruf)(?:punkt|stelle|ort|position)\b"
            r"|\b(?:measuring|measurement|reading|test) (?:point|location|position)\b"
            r"|\b(?:punto|point) d[ei] (?:misura|mesure|medida|medicion)\b"
        ),
        " location ",
    ),
    # Years, as in '13 or 06/98.
    (re.compile(r"(?:['’]|\b(?:0\d|1[0-2])/)([0-4]\d)\b(?![/.-]\d)"), r" 20\1 "),
    (re.compile(r"(?:['’]|\b(?:0\d|1[0-2])/)([5-9]\d)\b(?![/.-]\d)"), r" 19\1 "),
)

CURRENT_MEANINGS = dict(MEANINGS)
for _meaning, _words in _WORDS.items():
    for _word in _words.split():
        CURRENT_MEANINGS[_word] = CURRENT_MEANINGS.get(_word, frozenset()) | {_meaning}
