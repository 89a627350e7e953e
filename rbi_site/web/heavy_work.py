"""Bounds the requests that compute for long, so that a thread is always free for pages."""

import threading
from collections import Counter
from time import monotonic
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from apps.core.middleware import View

# In each web process, which needs at least one thread more.
AT_ONCE = 3
AT_ONCE_FOR_ONE_CLIENT = 2
PATIENCE_SECONDS = 2
RETRY_AFTER_SECONDS = 5

# Routes that run the engine or read a whole file, by their names in pages or the API.
HEAVY_ROUTES = {
    "what-if",
    "stress-strength",
    "upload",
    "delivery",
    "delivery-table",
    "imports-preview",
    "deliveries-preview",
    "repair-plan-export",
    "register-csv",
    "register-xlsx",
}
HEAVY_ENDINGS = (".pdf", ".xlsx")


def is_heavy(request: HttpRequest) -> bool:
    name = (request.resolver_match and request.resolver_match.url_name) or ""
    if name in HEAVY_ROUTES or name.startswith("calc-"):
        return True
    return request.path.endswith(HEAVY_ENDINGS) or "export" in request.GET


class Places:
    """A count of the heavy requests that are running, by client."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._held: Counter[str] = Counter()
        self._last_taken_at: dict[str, float] = {}

    def _has_room(self, client: str) -> bool:
        return self._held.total() < AT_ONCE and self._held[client] < AT_ONCE_FOR_ONE_CLIENT

    def take(self, client: str) -> bool:
        """Waits behind quick work. A waiter holds a thread, so none waits behind long work."""
        with self._changed:
            if not self._has_room(client):
                is_own_work = self._held[client] >= AT_ONCE_FOR_ONE_CLIENT
                times = self._last_taken_at
                since = times[client] if is_own_work else max(times.values())
                left_seconds = since + PATIENCE_SECONDS - monotonic()
                if not self._changed.wait_for(lambda: self._has_room(client), left_seconds):
                    return False
            self._held[client] += 1
            self._last_taken_at[client] = monotonic()
            return True

    def free(self, client: str) -> None:
        with self._changed:
            self._held[client] -= 1
            if not self._held[client]:
                del self._held[client], self._last_taken_at[client]
            self._changed.notify_all()


places = Places()


def _busy(request: HttpRequest) -> HttpResponse:
    response: HttpResponse
    if request.path.startswith("/api/"):
        text = _("The server is busy with other calculations. Try again in a few seconds.")
        response = JsonResponse({"error": {"field": "", "message": text}}, status=429)
    else:
        response = render(request, "429.html", status=429)
    response["Retry-After"] = RETRY_AFTER_SECONDS
    return response


class BoundHeavyWork:
    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        try:
            return self.get_response(request)
        finally:
            if "heavy_work_client" in request.META:
                places.free(request.META.pop("heavy_work_client"))

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        if not is_heavy(request):
            return None
        # The API has not yet checked a token, but it refuses a false one at once.
        session = request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")
        client = request.headers.get("Authorization", session)
        if not places.take(client):
            return _busy(request)
        request.META["heavy_work_client"] = client
        return None
