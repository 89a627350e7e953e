"""The component and the shell course that a cell or a header names."""

import re

from ..limits import MAX_COURSES
from .cells import folded
from .phrases import phrase

Place = tuple[str | None, int | None]
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ORDINALS = (
    "first|prim[oa]|premiere?|erster?|primera?|bottom|lowest",
    "second[oae]?|deuxieme|zweiter?|segund[oa]",
    "third|terz[oa]|troisieme|dritter?|tercer[oa]?",
    "fourth|quart[oa]|quatrieme|vierter?|cuart[oa]",
    "fifth|quint[oa]|cinquieme|funfter?",
    "sixth|sest[oa]|sixieme|sechster?|sext[oa]",
    "seventh|settim[oa]|septieme|siebter?|septim[oa]",
    "eighth|ottav[oa]|huitieme|achter?|octav[oa]",
)
_ORDINAL_MARK = r"st|nd|rd|th|[°.aoe]|ere?|re|eme"
_TOKEN = re.compile(rf"\d+(?:(?:{_ORDINAL_MARK})(?![a-z\d]))?|[a-z]+|[,;/]")
_FIRST_NOZZLES = r"(?i)noz|manw|bocch|tubul|stutzen|boquilla"
_NOZZLES = re.compile(
    rf"{_FIRST_NOZZLES}|manhole|piquage|mannloch|(passo|trou) d.(uomo|homme)|boca de hombre|tobera"
)

_STRUCTURE = re.compile(
    r"\b(rafter|girder|stiffener|truss|support column|(re)?pad|stringer|pipe|(top|curb) angle"
    r"|trav[ei]|capriat[ae]|rinforzo|chevron|charpente|raidisseur|renfort|viga|refuerzo)s?\b"
    r"|sparren|gesparre|trager|versteifung"
)
_PLATE_NEAR_IT = re.compile(
    r"\b(near|next|beside|around|at|by|above|below|under|over|behind|between|adjacent|vicino|presso"
    r"|sotto|sopra|pres|sous|dessus|neben|unter|uber|bei|am|cerca|bajo|sobre)\b"
)
_FROM_TOP = re.compile(r"from (the )?top|dall.alto|(du|depuis le) haut|von oben|desde arriba")


def is_structure(text: str) -> bool:
    """A rafter or a girder is not the plate that it carries."""
    plain = folded(text)
    return bool(_STRUCTURE.search(plain)) and not _PLATE_NEAR_IT.search(plain)


def is_nozzle(text: str) -> bool:
    return bool(_NOZZLES.search(text))


def place_named(text: str, bare_number_is_course: bool, first_rules: bool = False) -> Place:
    """The component ("shell", "roof", "floor", "other") and the course that a cell names."""
    words = phrase(text)
    if re.search(_FIRST_NOZZLES, text) or (is_nozzle(text) and not first_rules):
        return "other", None
    if not first_rules and bare_number_is_course:
        if is_structure(text):
            return "other", None
        if marked := re.fullmatch(r"(?i)(\d{1,2}) ?\((top|bottom|lowest|highest)\)", text):
            return "shell", int(marked[1])
    if words.has("roof") or text.lower() == "deck":
        return "roof", None
    short = re.fullmatch(r"(?i)(sc|[csv])?[- ]?(\d{1,3})[- ]?(?:[a-z]|st|nd|rd|th|°|ª)?", text)
    roman = next((_ROMAN.index(w) + 1 for w in text.lower().split() if w in _ROMAN), None)
    if words.has("shell", "course"):
        return "shell", next(iter(words.numbers), roman) if first_rules else _course_number(text)
    if bare_number_is_course and (short or text.lower() in _ROMAN):
        return "shell", int(short[2]) if short else roman
    return ("floor" if words.has("floor", "annular") else None), None


def _number(token: str) -> int | None:
    if digits := re.match(r"\d+", token):
        return int(digits[0])
    return _ROMAN.index(token) + 1 if token in _ROMAN else None


def _course_number(text: str) -> int | None:
    """The number that belongs to the word for a course: "Plate 4 course 1" is on course 1."""
    if re.search(rf"(course|ring|virola|virole|schuss|anillo) ({_FROM_TOP.pattern})", folded(text)):
        return None  # courses count from the bottom, and the file does not say how many there are
    tokens = _TOKEN.findall(re.sub(r"\bn ?[°o]", " no ", folded(text[:200])))
    for meaning in ("course", "shell"):
        for at, token in enumerate(tokens):
            if phrase(token).has(meaning):
                number = _number_beside(tokens[:at], tokens[at + 1 :], meaning == "course")
                if number is not None:
                    return number
    return None


def _number_beside(before: list[str], after: list[str], is_course: bool) -> int | None:
    before = [token for token in before if not phrase(token).has("shell")]
    last = before[-1] if before else ""
    if re.fullmatch(rf"\d+(?:{_ORDINAL_MARK})", last) and (_number(last) or 0) <= MAX_COURSES:
        return _number(last)
    numbering = ("no", "nr", "num", "number", "numero", "nummer", "c", "sc")
    # "N" is a number's sign after "virola", but north after "shell".
    after = [t for t in after if t not in numbering and not (is_course and t == "n")]
    is_height = after[1:2] in (["m"], ["ft"])
    is_angle = not is_course and "°" in "".join(after[:1])
    if after and _number(after[0]) is not None and not is_height and not is_angle:
        return _number(after[0])
    if not is_course:
        return _number(last) if len(before) == 1 else None
    for number, pattern in enumerate(_ORDINALS, 1):
        if re.fullmatch(pattern, last):
            return number
    # In "Plate 4 course" the number is the plate's.
    is_claimed = len(before) > 1 and before[-2].isalpha()
    return None if is_claimed else _number(last)


def names_a_spot(text: str) -> bool:
    """Whether a course's or a roof's cell says more than that, as "1A" and "Roof plate 3" do."""
    if re.search(r"(?i)\d[- ./]?[a-z]$", text) and not re.search(r"\d[ªº]", text):
        return True
    words = phrase(text)
    # "N" may be a number's sign, and "a" a little word.
    if any(word & {"place", "centre"} and not word & {"id", "filler"} for word in words.words):
        return True
    of_course = 1 if words.has("course") else 0
    return words.has("plate", "location", "tml") and len(words.numbers) > of_course
