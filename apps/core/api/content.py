"""Reads requests strictly: a misspelt field or a tag sent as a number is refused, not guessed."""

import json
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions, negotiation, parsers, serializers
from rest_framework.fields import empty
from rest_framework.settings import api_settings

from ..external import day_of, is_no_day
from .limits import check_content, check_count, stop_at_first_fault, too_long

MAX_OBJECT_FIELDS = 1000


class BoundedJSONParser(parsers.JSONParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if len(body := stream.read(limit + 1)) > limit:
            raise exceptions.ParseError(_("The request is larger than %d MB.") % (limit >> 20))
        check_count(body)
        try:
            data = json.loads(body)
            check_content(data)
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(_("This is not valid JSON: %s") % error) from None
        return data


class AnyAccept(negotiation.DefaultContentNegotiation):
    """Whatever the client accepts, records and errors are JSON, and a file is itself."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


@extend_schema_field(OpenApiTypes.OBJECT)
class ObjectField(serializers.JSONField):
    """A JSON object, which a form sends as text."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, str):
            check_count(data.encode(errors="replace"))
        try:
            value = super().to_internal_value(data)
            check_content(value)
        except RecursionError:
            self.fail("invalid")
        if not isinstance(value, dict):
            raise serializers.ValidationError(_("Send a JSON object."))
        if len(value) > MAX_OBJECT_FIELDS:
            raise too_long(MAX_OBJECT_FIELDS)
        return value


@extend_schema_field(OpenApiTypes.OBJECT)
class StoredJsonField(serializers.Field):
    """An object that is stored as text."""

    def __init__(self, **options: Any) -> None:
        super().__init__(read_only=True, **options)

    def to_representation(self, value: str) -> Any:
        return json.loads(value or "null")


class DayField(serializers.DateField):
    """Also takes a date-time, and SAP's `20270315` and its empty `00000000`."""

    def validate_empty_values(self, data: Any) -> Any:
        if isinstance(data, str) and (is_no_day(data) or (self.allow_null and not data.strip())):
            data = None if self.allow_null else empty
        return super().validate_empty_values(data)

    def to_internal_value(self, value: Any) -> Any:
        day = day_of(value) if isinstance(value, str) else None
        return day or super().to_internal_value(value)


def _wrong_type(field: Any, value: Any) -> str:
    if isinstance(field, serializers.CharField) and isinstance(value, int | float):
        return _("Send this as text, in quotes: as numbers, 1.1 and 1.10 are the same.")
    numeric = serializers.FloatField | serializers.IntegerField
    return _("Send a number.") if isinstance(field, numeric) and isinstance(value, bool) else ""


class Strict(serializers.Serializer):
    """A read-only field may be sent back, and is ignored."""

    def run_validation(self, data: Any = empty) -> Any:
        if data is None and self.parent is None:
            # DRF knows its own refusal of this by a code, which a message's code replaces.
            whole = api_settings.NON_FIELD_ERRORS_KEY
            raise serializers.ValidationError({whole: [_("Send a JSON object.")]})
        if isinstance(data, Mapping):
            for name, value in data.items():
                known = self.fields.get(name)
                fault = _("There is no such field.") if known is None else _wrong_type(known, value)
                if fault:
                    raise serializers.ValidationError({name: fault})
                stop_at_first_fault(known, name, value)
            if hasattr(data, "getlist"):
                check_content(dict(data.items()))
                self._keep_defaults_of_checkboxes()
        return super().run_validation(data)

    def _keep_defaults_of_checkboxes(self) -> None:
        # DRF reads a flag that a form leaves out as false, as a browser means it.
        for field in self.fields.values():
            if isinstance(field, serializers.BooleanField):
                field.default_empty_html = empty


def read(kind: type[serializers.Serializer], request: Any, data: Any = empty) -> dict[str, Any]:
    """The validated content of a request."""
    given = kind(data=request.data if data is empty else data, context={"request": request})
    given.is_valid(raise_exception=True)
    return given.validated_data
