"""Refuses over-long or unstorable content before any work is spent on it."""

import json
import math
import re
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers

from apps.analysis.engine.json_shape import without_strings

from ..errors import text_fault

# The largest sound request, 500 settlement surveys of 360 stations, has 370,000.
MAX_VALUES = 400_000
MAX_ITEMS = 50_000
# Of a field that states no limit of its own. Each of its items is validated, which is slow.
MAX_FIELD_ITEMS = 10_000
# Release 0.1.0 refused these too, and named no field.
FAULT_OF_WHOLE_REQUEST = re.compile("[\x00\ud800-\udfff]")


def too_long(most: int) -> exceptions.ValidationError:
    return exceptions.ValidationError(_("Send at most %(most)d items.") % {"most": most})


def _count(content: bytes) -> int:
    return sum(map(content.count, (b",", b"[", b"{")))


def check_count(content: bytes) -> None:
    """Of JSON that is not parsed yet, when it would take up to 30 times its size."""
    if _count(content) <= MAX_VALUES:
        return
    if (encoding := json.detect_encoding(content)) != "utf-8":
        content = content.decode(encoding, "replace").encode()
    if _count(without_strings(content)) > MAX_VALUES:
        text = _("The request holds more than %(most)d values. Send fewer at a time.")
        raise exceptions.ParseError(text % {"most": MAX_VALUES})


def check_content(data: Any) -> None:
    """Of parsed JSON: its texts and numbers can be stored, and no list is endless."""
    if isinstance(data, str):
        if fault := text_fault(data):
            if FAULT_OF_WHOLE_REQUEST.search(data):
                raise exceptions.ParseError(fault)
            raise exceptions.ValidationError(fault)
    elif isinstance(data, float):
        if not math.isfinite(data):
            raise exceptions.ValidationError(_("This is not a finite number."))
    elif isinstance(data, list | dict):
        if len(data) > MAX_ITEMS:
            raise too_long(MAX_ITEMS)
        for step, value in data.items() if isinstance(data, dict) else enumerate(data):
            check_content(step)
            try:
                check_content(value)
            except exceptions.ValidationError as error:
                raise exceptions.ValidationError({str(step): error.detail}) from None


def stop_at_first_fault(field: Any, name: str, value: Any) -> None:
    """DRF would validate every item of a list, and keep each fault, before it counts them."""
    child = getattr(field, "child", None)
    if child is None or field.read_only or not isinstance(value, list | dict):
        return
    most = getattr(field, "max_length", None) or MAX_FIELD_ITEMS
    if len(value) > most:
        raise serializers.ValidationError({name: too_long(most).detail})
    has_failed = False

    def run_validation(item: Any) -> Any:
        nonlocal has_failed
        if has_failed:
            return None
        has_failed = True
        valid = type(child).run_validation(child, item)
        has_failed = False
        return valid

    child.run_validation = run_validation
