"""The meaning of a header or a label, word by word."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .added import ADDED_SPELLINGS, CURRENT_MEANINGS
from .cells import folded
from .vocabulary import MEANINGS, UNIT_OF_WORD

_TOKEN = re.compile(r"kgm3|m3|[^\W\d_]+|\d+|[%\"°]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_SPELLINGS = (
    (re.compile(r"\b(?:(?:dd|gg|jj|tt|mm|y{2,4}|a{2,4}|jjjj)[-/. ]?){3}\b"), " "),
    (re.compile(r"\bn\s?[°o]\.?(?=\s|$|\d)|\bn°|#"), " no "),
    (re.compile(r"kg\s?/\s?m[3c]"), " kgm3 "),
    (re.compile(r"m\^3|cubic met(?:re|er)s?|metri cubi"), " m3 "),
    (re.compile(r"\bu\.m\.?|^um$|unit\w* (?:of|di|de) m\w+"), " unit "),
    (re.compile(r"\bs\.g\.?"), " sg "),
    (re.compile(r"per cent|por ciento|per cento"), " % "),
    (re.compile(r"\bas[ _-]built"), " nominal "),
    (re.compile(r"\bt[ _-]min\b"), " tmin "),
    (re.compile(r"\btact\b|\bt[ _-]act\b"), " min thickness "),
    (re.compile(r"(?:mise en|in)[ _-]service|(?:messa )?in (?:servizio|esercizio)"), " installed "),
    (re.compile(r"''|[”″“]|′′"), '"'),
    (re.compile(r"ø|⌀"), " diameter "),
)
# Also ordinary words, so these are units only at the end or in brackets.
_SHORT_UNITS = frozenset({"in", "m", "l", "po", "um", "mt", "mil", "grad"})
_ALWAYS_ALLOWED = frozenset({"filler"})


@dataclass(frozen=True)
class Phrase:
    words: tuple[frozenset[str], ...]
    unknown: tuple[str, ...]
    units: tuple[str, ...]
    numbers: tuple[int, ...]

    @property
    def unit(self) -> str | None:
        """The unit, if exactly one is named; "% of 8 mm" is a percentage."""
        if "percent" in self.units and self.numbers:
            return "percent"
        return self.units[0] if len(self.units) == 1 else None

    def has(self, *meanings: str) -> bool:
        """Whether some word has one of these meanings."""
        return any(not word.isdisjoint(meanings) for word in self.words)

    def says(self, needed: str, allowed: str = "") -> bool:
        """Whether every needed meaning is there, and no known word means anything else.

        "a|b" needs either; UNIT and NUMBER need a unit and a number.
        """
        extras = {"UNIT": self.units, "NUMBER": self.numbers}
        groups = [need.split("|") for need in needed.split()]
        if not all(self.has(*group) or any(map(extras.get, group)) for group in groups):
            return False
        known = _ALWAYS_ALLOWED.union(allowed.split(), *groups)
        return all(not word.isdisjoint(known) for word in self.words)

    def is_just(self, needed: str, allowed: str = "") -> bool:
        return not self.unknown and self.says(needed, allowed)


@lru_cache(maxsize=8192)
def phrase(text: str, added_words: bool = False) -> Phrase:
    """`added_words` brings in what the first reading rules did not know."""
    meanings = CURRENT_MEANINGS if added_words else MEANINGS
    plain = folded(_CAMEL.sub(" ", text[:200]))
    for pattern, spelling in (*ADDED_SPELLINGS, *_SPELLINGS) if added_words else _SPELLINGS:
        plain = pattern.sub(spelling, plain)
    bracketed = set(re.findall(r"[(\[]\s*(\w+)\.?\s*[)\]]", plain))
    tokens = [
        part for token in _TOKEN.findall(plain) for part in _parts(token, added_words) or (token,)
    ]
    words, unknown, units, numbers = [], [], [], []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        is_unit = token in UNIT_OF_WORD and (
            token not in _SHORT_UNITS or token in bracketed or not following
        )
        if token.isdecimal():
            numbers.append(int(token))
        elif is_unit:
            units.append(UNIT_OF_WORD[token])
        elif token not in meanings:
            unknown.append(token)
        elif not (token in ("no", "nr") and following.isdecimal()):
            words.append(meanings[token])
    return Phrase(tuple(words), tuple(unknown), tuple(dict.fromkeys(units)), tuple(numbers))


@lru_cache(maxsize=8192)
def _parts(token: str, added_words: bool) -> tuple[str, ...]:
    """A compound such as "restwanddicke" or "plateid" as known words; empty if it is not one."""
    meanings = CURRENT_MEANINGS if added_words else MEANINGS
    if token in meanings or token in UNIT_OF_WORD:
        return (token,)
    if len(token) <= 40:
        for cut in range(len(token) - 2, 2, -1):
            head, tail = token[:cut], token[cut:]
            if head not in meanings:
                continue
            for rest in (tail, tail.removeprefix("s"), tail.removeprefix("n")):
                is_word = len(rest) > 2 or rest in ("id", "no", "nr", "mm")
                if is_word and (parts := _parts(rest, added_words)):
                    return (head, *parts)
    return ()
