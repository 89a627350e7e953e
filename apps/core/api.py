"""What every API route shares: paging and the one error format."""

from typing import Any

from django.core import exceptions as django_errors
from rest_framework import exceptions, negotiation, pagination, serializers, status, views
from rest_framework.response import Response

from .errors import Conflict

WHOLE_REQUEST = ("non_field_errors", django_errors.NON_FIELD_ERRORS, "detail")


class Pagination(pagination.CursorPagination):
    ordering = "id"
    page_size = 200
    page_size_query_param = "page_size"
    max_page_size = 1000


class AnyAccept(negotiation.DefaultContentNegotiation):
    """For a route that sends a file: whatever the client accepts, its errors are JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class FaultSerializer(serializers.Serializer):
    field = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    error = FaultSerializer()


def _first_fault(detail: Any, path: tuple[str, ...] = ()) -> dict[str, str]:
    if isinstance(detail, dict):
        name, inner = next(iter(detail.items()))
        return _first_fault(inner, path if name in WHOLE_REQUEST else (*path, str(name)))
    if isinstance(detail, list):
        index, inner = next((index, item) for index, item in enumerate(detail) if item)
        return _first_fault(inner, (*path, str(index)) if isinstance(inner, dict) else path)
    return {"field": ".".join(path), "message": str(detail)}


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    conflict = isinstance(error, Conflict)
    if isinstance(error, django_errors.ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    elif isinstance(error, django_errors.SuspiciousOperation):
        error = exceptions.ParseError(str(error))
    response = views.exception_handler(error, context)
    if response is not None:
        response.data = {"error": _first_fault(response.data)}
        if conflict:
            response.status_code = status.HTTP_409_CONFLICT
    return response
