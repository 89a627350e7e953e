"""Words that cells use for a choice among a few values."""

import re
from collections.abc import Mapping

from .cells import folded

ANSWERS = {
    "yes": r"y|yes|x|true|1|s|si|oui|o|ja|j|vero|vrai|wahr|verdadero|[✓✔*]",
    "no": r"n|no|false|0|non|nein|falso|faux|falsch|none|-+",
}


def term(text: str, patterns: Mapping[str, str]) -> str | None:
    """The first value whose pattern matches the whole text."""
    plain = " ".join(folded(text).replace("_", " ").split()).rstrip(".")
    return next(
        (value for value, pattern in patterns.items() if re.fullmatch(pattern, plain)), None
    )


def yes_or_no(text: str) -> bool | None:
    answer = term(text, ANSWERS)
    return None if answer is None else answer == "yes"
