"""The one error format: `{"error": {"field": ..., "message": ...}}`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core import exceptions as django_errors
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext_lazy as _
from django.views import defaults
from rest_framework import exceptions, serializers, status, views
from rest_framework.response import Response

from ..errors import Conflict
from ..languages.middleware import UnknownLanguage

WHOLE_REQUEST = ("non_field_errors", django_errors.NON_FIELD_ERRORS, "detail")
NOT_FOUND = _("There is no such route or record.")


class FaultSerializer(serializers.Serializer):
    field = serializers.CharField(allow_blank=True, help_text="A path such as 3.tag, or empty")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    error = FaultSerializer()


class PreconditionFailed(exceptions.APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED
    default_detail = _("The record has changed since you read it, so nothing was saved.")


def _first_fault(detail: Any, path: tuple[str, ...] = ()) -> dict[str, str]:
    if isinstance(detail, dict):
        name, inner = next(iter(detail.items()))
        return _first_fault(inner, path if name in WHOLE_REQUEST else (*path, str(name)))
    if isinstance(detail, list):
        index, inner = next((index, item) for index, item in enumerate(detail) if item)
        return _first_fault(inner, (*path, str(index)) if isinstance(inner, dict) else path)
    # A message may quote input that no encoding can carry.
    field, message = (text.encode(errors="replace").decode() for text in (".".join(path), detail))
    return {"field": field, "message": message}


def _as_api_error(error: Exception) -> Exception:
    if isinstance(error, django_errors.ValidationError):
        refusal = exceptions.ValidationError(serializers.as_serializer_error(error))
        if isinstance(error, Conflict):
            refusal.status_code = status.HTTP_409_CONFLICT
        return refusal
    if isinstance(error, UnknownLanguage):
        return exceptions.ValidationError({"language": str(error)})
    if isinstance(error, django_errors.SuspiciousOperation):
        return exceptions.ParseError(str(error))
    if isinstance(error, django_errors.PermissionDenied):
        return exceptions.PermissionDenied(*error.args)
    return exceptions.NotFound(NOT_FOUND) if isinstance(error, Http404) else error


@contextmanager
def in_row(index: int) -> Iterator[None]:
    """Makes a refusal name its row of a bulk write."""
    try:
        yield
    except Exception as error:
        refusal: Any = _as_api_error(error)
        if not isinstance(refusal, exceptions.APIException):
            raise
        refusal.detail = {str(index): refusal.detail}
        raise refusal from None


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    response = views.exception_handler(_as_api_error(error), context)
    if response is not None:
        response.data = {"error": _first_fault(response.data)}
    return response


def _plain_error(message: Any, code: int) -> JsonResponse:
    return JsonResponse({"error": {"field": "", "message": str(message)}}, status=code)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return _plain_error(NOT_FOUND, 404)
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return _plain_error(_("The server failed. Its log has the cause."), 500)
    return defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, UnknownLanguage):
        return HttpResponse(str(exception), "text/plain; charset=utf-8", status=400)
    return defaults.bad_request(request, exception)
