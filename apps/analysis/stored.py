"""The one loader of stored inputs and results: it looks at the format, upgrades, then validates.

It needs no Django, so `verify` reads a pack's runs just as the application reads its rows.
"""

import json
from collections.abc import Callable, Iterator
from typing import Any, Literal

from .engine.registry import get_method
from .engine.stored_messages import Restore, restorer

Part = Literal["input", "result"]
Upgrade = Callable[[dict[str, Any]], dict[str, Any]]

# The layout in which each method's runs are written today. A field that is added with a default,
# or dropped, needs no new format; one that is renamed, or changes its meaning, does.
FORMATS = {"assess": 1, "domino": 1, "repair-plan": 1}
# By method, part and format: what turns that format into the next. A part that kept its layout
# through a format has no entry.
UPGRADES: dict[tuple[str, Part, int], Upgrade] = {}


class LaterFormat(ValueError):
    """A later release wrote this."""


def _upgraded(method: str, part: Part, text: str | bytes, format: int) -> str | bytes:
    if format > FORMATS[method]:
        raise LaterFormat(
            f"Its format is {format}, and this tankrbi reads up to {FORMATS[method]}. Upgrade."
        )
    if format == FORMATS[method]:
        return text
    values = json.loads(text)
    for earlier in range(format, FORMATS[method]):
        if upgrade := UPGRADES.get((method, part, earlier)):
            values = upgrade(values)
    return json.dumps(values)


def load_inputs(method: str, text: str | bytes, format: int) -> Any:
    """A stored input, as today's classes read it."""
    text = _upgraded(method, "input", text, format)
    return get_method(method).input_type.model_validate_json(text, extra="ignore")


def load_result(method: str, text: str | bytes, format: int, messages_json: str = "") -> Any:
    """A stored result, as today's classes read it, with its sentences as messages."""
    text = _upgraded(method, "result", text, format)
    restore: Restore = restorer(messages_json, () if messages_json else _typed_names(text))
    return get_method(method).result_type.model_validate_json(text, extra="ignore", context=restore)


def _typed_names(text: str | bytes) -> Iterator[str]:
    """What people typed, in a result of release 0.1.0, whose sentences do not mark it."""
    result = json.loads(text)
    for source in result.get("sources", ()):
        if source.get("name") == "Product":
            yield source["value"]
    for zone in result.get("zones", ()):
        yield zone.get("governing_plate", "")
    for wall in (*result.get("courses", ()), result.get("roof") or {}):
        yield from (spot["name"] for spot in wall.get("spots", ()))
    for state in result.get("states", ()):
        yield from (outcome["name"] for outcome in state.get("outcomes", ()))
