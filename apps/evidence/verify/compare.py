"""Compares a stored result with a new one, allowing for another processor's rounding."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

RELATIVE_NOISE = 1e-5
ABSOLUTE_NOISE = 1e-9
# Whole numbers are left out, so a date or a count in a sentence must match exactly.
DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d{1,3})?)")


def same_number(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=RELATIVE_NOISE, abs_tol=ABSOLUTE_NOISE)


def _same_when_printed(one: str, other: str) -> bool:
    """Noise can tip a figure's rounding by one in its last digit."""
    stored, fresh = Decimal(one), Decimal(other)
    step = Decimal(1).scaleb(int(fresh.as_tuple().exponent))
    return abs(stored - fresh) <= step or same_number(float(stored), float(fresh))


def _same_text(stored: str, fresh: str) -> bool:
    old, new = DECIMAL.split(stored), DECIMAL.split(fresh)
    return old[::2] == new[::2] and all(map(_same_when_printed, old[1::2], new[1::2]))


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 200 else f"{text[:200]}..."


def _label(item: Any, index: int) -> str:
    names = (item.get(key) for key in ("kind", "basis", "on")) if isinstance(item, dict) else ()
    return next((f"{index}: {name}" for name in names if isinstance(name, str)), str(index))


def differences(stored: Any, fresh: Any, path: str = "", *, exact_text: bool) -> Iterator[str]:
    """Each place where the two differ, as a path into the JSON with both values."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in {**stored, **fresh}:
            inner = f"{path}.{key}".lstrip(".")
            if key in stored and key in fresh:
                yield from differences(stored[key], fresh[key], inner, exact_text=exact_text)
            else:
                yield f"{inner}: only in the {'stored' if key in stored else 'new'} result"
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield f"{path}: {len(stored)} items are stored, and the new run gives {len(fresh)}"
        for index, (old, new) in enumerate(zip(stored, fresh, strict=False)):
            yield from differences(old, new, f"{path}[{_label(new, index)}]", exact_text=exact_text)
    elif not _same(stored, fresh, exact_text):
        yield f"{path}: stored {_shown(stored)}, the new run gives {_shown(fresh)}"


def _same(stored: Any, fresh: Any, exact_text: bool) -> bool:
    if type(fresh) is float and type(stored) in (int, float):
        return same_number(stored, fresh)
    if isinstance(stored, str) and isinstance(fresh, str) and stored != fresh:
        return not exact_text and _same_text(stored, fresh)
    return type(stored) is type(fresh) and stored == fresh
