"""The role, unit and course that one header names."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from ...words.cells import folded
from ...words.phrases import Phrase
from ..cells.units import UNITS, split_unit, stored_unit
from ..fields import register_fields
from ..translated import in_each_language
from .rules import Rule, rules
from .vocabulary import NOT_UNITS, ORDINALS, SPELLINGS, WORDS

MOST_UNKNOWN_WORDS = 2
MOST_WORDS_BY_CHANCE = 2
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_COURSE = re.compile(r"^(course|[^\d:]+(?= \d+:))[ _](\d+)")
_SPELLINGS = [(re.compile(pattern), spelling) for pattern, spelling in SPELLINGS]
_ORDINALS = {word: place for place, words in enumerate(ORDINALS, 1) for word in words.split()}
_RULES = rules()
_WEAK_RULES = 3
_SHORT_ENDINGS = ("id", "no", "nr", "art", "typ", "dia", "thk", "min", "max", "nom", "due", "int")
# A symbol, which means something only beside a unit of this kind.
_SYMBOLS = {"length": (r"^\W*d\b", "diameter"), "temperature": (r"^\W*ta?\b", "temperature")}


class Meaning(NamedTuple):
    words: Phrase
    role: str | None = None
    rank: int = 0  # of two columns with one role, the lower has it
    is_label: bool = False  # the header is the one that an export gives the column

    @property
    def course(self) -> int | None:
        return next(iter(self.words.numbers), None)

    @property
    def is_weak(self) -> bool:
        """A bare "Date", "Year" or "Type"."""
        return len(_RULES) - _WEAK_RULES <= self.rank < len(_RULES)

    @property
    def is_guess(self) -> bool:
        return self.rank >= len(_RULES)


@cache
def _meanings() -> dict[str, frozenset[str]]:
    meanings: dict[str, frozenset[str]] = {}
    for meaning, words in WORDS.items():
        for word in words.split():
            meanings[word] = meanings.get(word, frozenset()) | {meaning}
    return meanings


def _by_stem(token: str) -> list[frozenset[str]]:
    stems = (_meanings().get(f"{token[:cut]}*") for cut in range(len(token), 3, -1))
    return [found] if (found := next(filter(None, stems), None)) else []


@lru_cache(maxsize=8192)
def _words_in(token: str) -> list[frozenset[str]]:
    """One word, or those of a compound such as "bodenblechdicke". None if any is unknown."""
    meanings = _meanings()
    if found := meanings.get(token) or meanings.get(f"{token}*"):
        return [found]
    for cut in range(min(len(token) - 2, 20), 2, -1):
        head, tail = meanings.get(token[:cut]), token[cut:]
        if head is None or "filler" in head:
            continue
        for rest in (tail, tail.removeprefix("s"), tail.removeprefix("n")):
            if (len(rest) > 3 or rest in _SHORT_ENDINGS) and (others := _words_in(rest)):
                return [head, *others]
    return _by_stem(token)


@lru_cache(maxsize=8192)
def _abbreviated(token: str) -> list[frozenset[str]]:
    if len(token) < 4:
        return []
    fitting = [meant for word, meant in _meanings().items() if word.startswith(token)]
    return [frozenset().union(*fitting)] if fitting else []


def _phrase(text: str) -> Phrase:
    plain = folded(_CAMEL.sub(" ", text)).replace("_", " ")
    for lookalike, spelling in NOT_UNITS:
        plain = re.sub(lookalike, spelling, plain)
    plain, unit = split_unit(plain)
    if unit and (symbol := _SYMBOLS.get(UNITS[unit].measures)):
        plain = re.sub(*symbol, plain)
    for pattern, spelling in _SPELLINGS:
        plain = pattern.sub(spelling, plain)
    tokens = _TOKEN.findall(plain)
    of_course = any(word & {"course", "ring"} for token in tokens for word in _words_in(token))
    words, unknown, numbers = [], [], []
    for token in tokens:
        if token.isdecimal():
            numbers.append(int(token[:6]))
        elif of_course and token in _ORDINALS:
            numbers.append(_ORDINALS[token])
        elif (found := _words_in(token)) or (
            f"{token}." in plain and (found := _abbreviated(token))
        ):
            words += found
        else:
            unknown.append(token)
    # A ring with a number is a course, and one without is the annular ring.
    ring = frozenset({"course" if numbers else "annular"})
    words = [word | ring if "ring" in word else word for word in words]
    return Phrase(tuple(words), tuple(unknown), (unit,) if unit else (), tuple(numbers))


def _label_key(text: str) -> str:
    return " ".join(_TOKEN.findall(folded(text)))


def _is_free(role: str, label: str) -> bool:
    """A short label may be a header that people use for something else, such as "Note"."""
    if len(_TOKEN.findall(label)) > MOST_WORDS_BY_CHANCE or ": " in label:
        return True
    meant = _by_words(label)
    return meant.role in (None, role) or meant.is_guess


@cache
def header_labels() -> dict[str, dict[str, str]]:
    """By language and role, as an export writes them."""
    labels = {role: field.label for role, field in register_fields().items()}
    return in_each_language(labels, _label_key, _is_free)


@cache
def _roles_by_label() -> dict[str, str]:
    languages = header_labels().values()
    return {_label_key(label): role for labels in languages for role, label in labels.items()}


def _by_label(text: str) -> Meaning | None:
    """An export's header, or a field's name as the API has it."""
    plain = folded(text).strip()
    course = _COURSE.match(plain)
    plain = _COURSE.sub(r"\1", plain)
    numbers = (int(course[2][:6]),) if course else ()
    bare = re.sub(r"\([^()]*\)$", "", plain)
    bracket = plain[len(bare) :]
    rest, unit = split_unit(bracket)
    role = _roles_by_label().get(_label_key(plain))
    if role is None and unit and not _label_key(rest):
        role = _roles_by_label().get(_label_key(bare))
    if role and numbers and register_fields()[role].owner != "course":
        return None
    if role and (unit is None or register_fields()[role].type == "number"):
        return Meaning(Phrase((), (), (unit,) if unit else (), numbers), role, 0, True)
    for field in register_fields().values() if "_" in plain else ():
        if field.column and plain in (field.name, f"{field.owner}_{field.name}"):
            unit = stored_unit(field.name)
            return Meaning(Phrase((), (), (unit,) if unit else (), numbers), field.role)
    return None


def _fits(rule: Rule, words: Phrase) -> bool:
    field = register_fields().get(rule.role)
    if field is None or (words.unknown and rule.exact):
        return False
    if words.numbers and not (field.owner == "course" or rule.role == "comment"):
        return False
    if len(words.numbers) > 1 or any(number > 100 for number in words.numbers):
        return False
    if words.unit:
        if field.type != "number":
            return False
        wanted = stored_unit(field.name)
        if wanted and UNITS[wanted].measures != UNITS[words.unit].measures:
            return False
    return words.says(rule.needed, rule.allowed)


@lru_cache(maxsize=8192)
def meaning_of(header: str) -> Meaning:
    return _by_label(header[:200]) or _by_words(header[:200])


def _by_words(header: str) -> Meaning:
    words = _phrase(header)
    if words.unknown == ("apigravity",):
        return Meaning(words, "api_gravity")
    if words.words and len(words.unknown) <= MOST_UNKNOWN_WORDS:
        for rank, rule in enumerate(_RULES):
            if _fits(rule, words):
                return Meaning(words, rule.role, rank + (len(_RULES) if words.unknown else 0))
    return Meaning(words)
