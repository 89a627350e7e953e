"""Whether a register's value is the one on record."""

import re
from datetime import date
from typing import Any

from apps.core.external import number_key

from ..words.cells import text_of
from .cells.units import same_amount
from .rows import same_day


def plain_text(text: str) -> str:
    """As it comes back from a spreadsheet, which keeps no control character or run of spaces."""
    return text_of(re.sub(r"[\x00-\x1f\x7f]", " ", text))


def agrees(recorded: Any, given: Any, name: str) -> bool:
    """`name` is the field's, and its suffix gives the unit."""
    if isinstance(recorded, date) and isinstance(given, date):
        return same_day(given, recorded)
    if isinstance(recorded, int | float) and isinstance(given, float):
        return same_amount(given, recorded, name)
    if isinstance(recorded, str) and isinstance(given, str):
        if name == "equipment_number":
            recorded, given = number_key(recorded), number_key(given)
        return recorded == given or plain_text(recorded) == plain_text(given)
    return recorded == given
