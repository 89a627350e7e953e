"""Tables that a report repeats from an earlier survey, and tells apart only by a year."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .words.cells import folded
from .words.phrases import phrase

if TYPE_CHECKING:
    from .parts import Part

_YEAR = re.compile(r"(?<![\w./-])(?:19[5-9]|20\d)\d(?![\w-])")
# After these the number is a tank's, an edition's or a plate's age.
_NO_SURVEY = ("tank", "id", "tag", "t", "built", "installed", "repair")


def _year(part: "Part") -> int | None:
    for title in (part.title, part.sheet or ""):
        plain = folded(title).replace("_", " ")
        for match in reversed(list(_YEAR.finditer(plain))):
            before = " ".join(plain[: match.start()].split()[-2:])
            is_other = phrase(before, True).has(*_NO_SURVEY) or re.search(r"\btk\b|\b653\b", before)
            if not is_other and match[0] != part.tank and (before or part.tank):
                return int(match[0])
    return None


def is_of_earlier_survey(part: "Part", parts: Sequence["Part"]) -> bool:
    """Whether the same tank has a table of this kind that is over a year newer."""
    year = _year(part) if part.kind in ("floor", "thickness", "settlement") else None
    if year is None:
        return False
    return any(
        (_year(other) or (other.inspected_on.year if other.inspected_on else 0)) > year + 1
        for other in parts
        if (other.kind, other.tank) == (part.kind, part.tank) and other is not part
    )
