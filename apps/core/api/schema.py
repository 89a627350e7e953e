"""The OpenAPI description, and the page that shows it."""

import json
from copy import deepcopy
from functools import cache
from typing import Any

from drf_spectacular.contrib.django_filters import DjangoFilterExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import permissions, views
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from .errors import ErrorSerializer

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": 200},
    OpenApiParameter.HEADER,
    description="Sent again with the same request, it gives the first answer and does nothing",
)
IF_MATCH = OpenApiParameter(
    "If-Match",
    str,
    OpenApiParameter.HEADER,
    description="The record's ETag. If the record has changed since, the answer is 412",
)


class Schema(AutoSchema):
    """Adds the headers and the error that routes share."""

    def get_override_parameters(self) -> list[Any]:
        if self.method == "POST":
            return [IDEMPOTENCY_KEY] if getattr(self.view, "writes", False) else []
        return [IF_MATCH] if self.method in ("PATCH", "DELETE") else []

    def get_operation(self, *arguments: Any, **options: Any) -> Any:
        operation = super().get_operation(*arguments, **options)
        if operation:
            refusal = OpenApiResponse(ErrorSerializer, "Refused. Nothing was saved.")
            operation["responses"]["4XX"] = self._get_response_for_code(refusal, "4XX")
        return operation


class FilterSchema(DjangoFilterExtension):
    """Describes a copy: a filter keeps its label as first read, and pages share the filter."""

    priority = 1

    def resolve_filter_field(
        self, auto_schema: Any, model: Any, filterset_class: Any, field_name: str, filter_field: Any
    ) -> Any:
        return super().resolve_filter_field(
            auto_schema, model, filterset_class, field_name, deepcopy(filter_field)
        )


def plain_text(result: dict[str, Any], **_unused: Any) -> dict[str, Any]:
    """The description with its messages as plain strings, which alone YAML can write."""
    return json.loads(json.dumps(result, cls=JSONEncoder))


@cache
def _description() -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)


class SchemaView(views.APIView):
    authentication_classes = ()
    permission_classes = (permissions.AllowAny,)

    @extend_schema(exclude=True)
    def get(self, request: Request) -> Response:
        return Response(_description())
