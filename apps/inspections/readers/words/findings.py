"""The headers and the severities of a table of findings, in five languages."""

import re
from collections.abc import Sequence

from .cells import folded

# The first that matches a header gives its role.
_HEADERS = {
    "severity": r"severit\w+|priorit\w+|prioridad|critical\w+|criticit\w+|criticidad|gravit\w+"
    r"|gravedad|severidad|urgen\w+|schwere\w*|dringlichkeit|einstufung",
    "repair": r"repairs?|recommend\w+|actions?|remed\w+|riparazion\w|intervent\w+|raccomand\w+"
    r"|azion\w|reparation\w?|recommand\w+|preconis\w+|travaux|\w*massnahmen?|empfehlung\w*"
    r"|reparatur\w*|instandsetzung\w*|reparacion\w*|recomenda\w+|accion\w*",
    "reference": r"id|no|nr|n|num\w*|item|ref\w*|rif|pos|lfd|code|codice|codigo",
    "finding": r"findings?|defects?|deficienc\w+|anomal\w+|damage|non.?conformit\w+|riscontr\w+"
    r"|difett\w|rilievo|constat\w*|defauts?|desordres?|befunde?|feststellung\w*|mangel|schaden"
    r"|hallazgos?|defectos?",
    "location": r"components?|location|area|zone|part|element\w?|componente|posizione|ubicazione"
    r"|zona|parte|composant|localisation|emplacement|bauteil|ort|lage|bereich|ubicacion"
    r"|localizacion",
    "description": r"descri\w+|observ\w+|osservazion\w|beschreibung|condition",
}
_NOT_TEXT = r"date|data|datum|fecha|due|status|cost\w*|type|tipo|depth|mm"
# The whole header of a column that says yes or no. "Perdita" alone is a loss of metal.
_LEAK_HEADER = (
    r"((floor|bottom) )?leak(s|ing|age)?( y n| yes no)?|perdita d[ae]l fondo|fuite( d[ue] fond)?"
    r"|(boden)?leck(age)?|fuga( (del|en el) fondo)?"
)
SEVERITIES = {
    "critical": r"critic[aoi]\w*|critique|kritisch|immediat\w*|inmediat\w+|sofort",
    "high": r"high|major|alt[ao]|elevat[ao]|elevee?|haute?|majeure?|hoch|grave",
    "medium": r"med|medium|moderate|medi[ao]|moyen(ne)?|moderee?|mittel|moderad[ao]",
    "low": r"low|minor|bass[aoe]|lieve|faible|mineure?|gering|niedrig|baj[ao]|leve",
}


def finding_role(header: str) -> str | None:
    plain = folded(header[:100]).replace("#", " no ").replace("°", " ")
    words = re.findall(r"[^\W\d]+", plain)
    if re.fullmatch(_LEAK_HEADER, " ".join(words)):
        return "leak"
    if len(words) > 5 or any(re.fullmatch(_NOT_TEXT, word) for word in words):
        return None
    roles = [
        role
        for role, pattern in _HEADERS.items()
        if any(re.fullmatch(pattern, word) for word in words)
    ]
    if "reference" in roles and "description" in roles:
        roles.remove("reference")
    return next(iter(roles), None)


def is_findings_header(headers: Sequence[str], loosely: bool = False) -> bool:
    """A checklist has a "Description" too, so that word needs a repair or a severity beside it.

    `loosely` lets a location do as well, for a table whose title says that it holds findings.
    """
    roles = {finding_role(header) for header in headers}
    if "finding" in roles:
        return bool(roles & {"repair", "severity", "location", "reference"})
    company = {"repair", "severity", "location"} if loosely else {"repair", "severity"}
    return "description" in roles and bool(roles & company)


def names_findings(title: str) -> bool:
    words = re.findall(r"[^\W\d]+", folded(title[:200]))
    return any(re.fullmatch(f"{_HEADERS['finding']}|{_HEADERS['repair']}", w) for w in words)
