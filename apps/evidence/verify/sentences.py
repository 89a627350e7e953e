"""Whether two sentences, or two messages, give the same numbers and dates."""

import math
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from apps.analysis.engine.messages import Message

RELATIVE_NOISE = 1e-5
ABSOLUTE_NOISE = 1e-9
DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d{1,3})?)")
DATE = re.compile(r"\d{4}-\d\d-\d\d")
FIGURE = re.compile(rf"({DATE.pattern}|-?\d+(?:,\d\d\d)*(?:\.\d+)?(?:e[-+]?\d{{1,3}})?)")


def same_number(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=RELATIVE_NOISE, abs_tol=ABSOLUTE_NOISE)


def wording(text: str) -> tuple[str, ...]:
    """A sentence without its numbers and dates, and without the plurals that follow from them."""
    return tuple(re.sub(r"s\b", "", words) for words in FIGURE.split(text)[::2])


def _same_when_printed(one: str, other: str) -> bool:
    """Noise can tip a decimal by one in its last digit. A date or a count must match exactly."""
    if one == other:
        return True
    if DATE.fullmatch(one) or DATE.fullmatch(other):
        return False
    stored, fresh = (Decimal(text.replace(",", "")) for text in (one, other))
    steps = [Decimal(1).scaleb(int(value.as_tuple().exponent)) for value in (stored, fresh)]
    if steps[0] != steps[1]:
        # It is now printed to another number of digits.
        allowed = sum(steps) / Decimal(2)
    else:
        allowed = steps[0] if DECIMAL.fullmatch(one.replace(",", "")) else Decimal(0)
    return abs(stored - fresh) <= allowed or same_number(float(stored), float(fresh))


def same_figures(stored: str, fresh: str) -> bool:
    """Of two sentences with the same `wording`."""
    return all(map(_same_when_printed, FIGURE.findall(stored), FIGURE.findall(fresh)))


def message_differences(stored: Any, fresh: Any, name: str = "message") -> Iterator[str]:
    """Codes, numbers and dates must agree. Text may differ, and arguments may come and go."""
    if isinstance(stored, Message) and isinstance(fresh, Message):
        if stored.code != fresh.code:
            yield f"the stored code is {stored.code}, and the new run gives {fresh.code}"
            return
        for key, value in stored.arguments.items():
            if key in fresh.arguments:
                yield from message_differences(value, fresh.arguments[key], key)
    elif isinstance(stored, tuple) and isinstance(fresh, tuple):
        if len(stored) != len(fresh):
            yield f"{name}: {len(stored)} are stored, and the new run gives {len(fresh)}"
        for old, new in zip(stored, fresh, strict=False):
            yield from message_differences(old, new, name)
    elif not _same_argument(stored, fresh):
        yield f"{name}: stored {stored}, the new run gives {fresh}"


def _same_argument(stored: Any, fresh: Any) -> bool:
    if isinstance(stored, int | float) and isinstance(fresh, int | float):
        return same_number(stored, fresh)
    if isinstance(stored, str) and isinstance(fresh, str):
        return wording(stored) != wording(fresh) or same_figures(stored, fresh)
    if isinstance(stored, date) and isinstance(fresh, date):
        return stored == fresh
    # Text that became a message or a number is other wording.
    return isinstance(stored, str) or isinstance(fresh, str)
