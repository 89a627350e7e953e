"""Answers 503 when other work holds the database's lock, and hands a form's entries back."""

import logging
from typing import Any

from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.core.locks import BoundedWait, has_timed_out
from apps.core.middleware import View

logger = logging.getLogger(__name__)

RETRY_AFTER_SECONDS = 5


def _form_again(request: HttpRequest) -> dict[str, Any]:
    """No password is ever written into a page, and no page can choose a file."""
    entries = [(name, value) for name, values in request.POST.lists() for value in values]
    return {
        "is_form": request.method == "POST",
        "address": request.get_full_path(),
        "entries": [(name, value) for name, value in entries if "password" not in name],
        "passwords": [name for name, _value in entries if "password" in name],
        "files": [(name, [file.name for file in files]) for name, files in request.FILES.lists()],
    }


def _busy(request: HttpRequest) -> HttpResponse:
    logger.warning("A request gave up waiting for the database's lock")
    response: HttpResponse
    if request.path_info.startswith("/api/v1/"):
        text = _("Other work is being saved, so nothing of this was. Send it again in a moment.")
        response = JsonResponse({"error": {"field": "", "message": text}}, status=503)
    else:
        # Without the request: the session may not have been opened, or may be what is locked.
        response = HttpResponse(render_to_string("503.html", _form_again(request)), status=503)
    response["Retry-After"] = RETRY_AFTER_SECONDS
    response["Cache-Control"] = "no-store"
    # Django would log its path, which for a sign-in link holds a secret that is still good.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


class AnswerHeldLock:
    """It stands outside each middleware that writes."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.lock_wait = BoundedWait()
        with connection.execute_wrapper(request.lock_wait):
            response = self.get_response(request)
        # The session's middleware answers 400 when it cannot save.
        is_unanswered = has_timed_out(request) and response.status_code in (400, 500, 503)
        return _busy(request) if is_unanswered else response

    def process_exception(self, request: Any, error: Exception) -> HttpResponse | None:
        """Keeps it from being logged as a crash. The answer is filled in on its way out."""
        is_ours = isinstance(error, OperationalError) and has_timed_out(request)
        return HttpResponse(status=503) if is_ours else None
