"""Refuses JSON that is too long for its schema, before it is parsed.

Parsed, JSON takes up to 60 times its size, and each fault in it takes more. So a large input is
first walked as text, to the first list that is too long or the first value of the wrong shape.
"""

import json
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from .base import InputError, Model

# Smaller input can do no harm, and pydantic words its faults better.
LEAST_WALKED_BYTES = 20_000
# JSON may give a field twice.
MAX_MEMBERS = 1000

_STRING = rb'"(?:[^"\\]++|\\.)*+"'
_PLAIN = rb'%s|[^\s,:\[\]{}"]++' % _STRING
_FLAT = rb'[\[{](?:[^\[\]{}"]++|%s)*+[\]}]' % _STRING
_VALUE = rb"\s*+(?:(?P<opens>[\[{])|%s)" % _PLAIN
_ITEM = re.compile(_VALUE, re.DOTALL)
_MEMBER = re.compile(rb"\s*+(?P<name>%s)\s*+:%s" % (_STRING, _VALUE), re.DOTALL)
_MARK = re.compile(rb"\s*+([,\]}]?)")
_KINDS = {b"[": "array", b"{": "object"}


@dataclass
class _Shape:
    """Of one value. `kind` is "array" or "object", or empty if it may be neither."""

    kind: str = ""
    may_be_plain: bool = True
    most: int = MAX_MEMBERS
    each: "_Shape | None" = None
    fields: dict[str, "_Shape"] = field(default_factory=dict)
    required: tuple[str, ...] = ()


class _NotJson(Exception):
    """The parser stops at the same place, and says why."""


def _shape(schema: dict[str, Any], definitions: dict[str, Any]) -> _Shape:
    if "$ref" in schema:
        return _shape(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        choices = [_shape(choice, definitions) for choice in schema["anyOf"]]
        # No input has a choice of two kinds of list or object.
        [shape] = [choice for choice in choices if choice.kind] or [_Shape()]
        shape.may_be_plain = any(choice.may_be_plain for choice in choices)
        return shape
    if schema.get("type") == "array":
        return _Shape("array", False, schema["maxItems"], _shape(schema["items"], definitions))
    if "properties" in schema:
        fields = {name: _shape(one, definitions) for name, one in schema["properties"].items()}
        return _Shape("object", False, fields=fields, required=tuple(schema.get("required", ())))
    if schema.get("type") == "object":
        each = _shape(schema["additionalProperties"], definitions)
        return _Shape("object", False, schema["maxProperties"], each)
    return _Shape()


@cache
def _shape_of(model: type[Model]) -> _Shape:
    schema = model.model_json_schema()
    return _shape(schema, schema.get("$defs", {}))


@cache
def _more_flat_items_than(count: int) -> re.Pattern[bytes]:
    """Finds most over-long lists ten times faster than the walk, and before their items' faults."""
    return re.compile(rb"(?:\s*+(?:%s|%s)\s*+,){%d}+" % (_PLAIN, _FLAT, count), re.DOTALL)


def _too_long(shape: _Shape) -> InputError:
    return InputError("", f"Input should have at most {shape.most} items")


def _name(quoted: bytes) -> str:
    try:
        return json.loads(quoted) if b"\\" in quoted else quoted[1:-1].decode()
    except ValueError:
        raise _NotJson from None


def _within(step: object, fault: InputError) -> InputError:
    return InputError(".".join(filter(None, [str(step)[:200], fault.field])), fault.message)


def _past_value(text: bytes, value: re.Match[bytes], shape: _Shape) -> int:
    """Checks the value that starts with this match, and gives the place after it."""
    opens = value["opens"]
    if opens is None and shape.may_be_plain:
        return value.end()
    if opens is None or _KINDS[opens] != shape.kind:
        wanted = f"an {shape.kind}" if shape.kind else "a single value"
        raise InputError("", f"Input should be {wanted}")
    return _past_content(text, value.end(), shape)


def _past_content(text: bytes, place: int, shape: _Shape) -> int:
    is_array = shape.kind == "array"
    if is_array and _more_flat_items_than(shape.most).match(text, place):
        raise _too_long(shape)
    entry = _ITEM if is_array else _MEMBER
    seen = set()
    count = 0
    while value := entry.match(text, place):
        if count == shape.most:
            raise _too_long(shape)
        step: Any = count if is_array else _name(value["name"])
        inner = shape.each or shape.fields.get(step)
        try:
            if inner is None:
                raise InputError("", "Extra inputs are not permitted")
            place = _past_value(text, value, inner)
        except InputError as fault:
            raise _within(step, fault) from None
        if shape.required:
            seen.add(step)
        count += 1
        if text[place : place + 1] == b",":
            place += 1
        elif (mark := _MARK.match(text, place)) and mark[1] == b",":
            place = mark.end()
        else:
            break
    end = _MARK.match(text, place)
    if not end or end[1] != (b"]" if is_array else b"}"):
        raise _NotJson
    for name in shape.required:
        if name not in seen:
            raise InputError(name, "Field required")
    return end.end()


def check_shape(text: str | bytes, model: type[Model]) -> None:
    """Raises `InputError` for a large input that `model` would refuse for its shape."""
    if len(text) < LEAST_WALKED_BYTES:
        return
    content = text.encode(errors="surrogatepass") if isinstance(text, str) else text
    try:
        if start := _ITEM.match(content):
            _past_value(content, start, _shape_of(model))
    except _NotJson:
        return


def without_strings(content: bytes) -> bytes:
    """What is left holds only those commas and brackets that are JSON's own."""
    left = bytearray()
    inside = False
    # With the escapes gone, every other quotation mark opens a string.
    plain = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    for start in range(0, len(plain), 2**16):
        pieces = plain[start : start + 2**16].split(b'"')
        left += b"".join(pieces[inside::2])
        inside ^= len(pieces) % 2 == 0
    return bytes(left)
