import logging
from collections.abc import Callable
from time import monotonic

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger(__name__)

View = Callable[[HttpRequest], HttpResponse]

# Plotly writes its styles inline and exports pictures as blobs; scripts are never inline.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def log_requests(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        started_at = monotonic()
        response = get_response(request)
        match = request.resolver_match
        if match and match.url_name != "healthz" and logger.isEnabledFor(logging.INFO):
            # A sign-in, reset or calendar link holds a secret, so only numbers are filled in.
            route = match.route
            ids = [value for value in match.kwargs.values() if str(value).isdecimal()]
            milliseconds = 1000 * (monotonic() - started_at)
            user = getattr(request, "user", None) if response.status_code < 500 else None
            line = (request.method, route, ids, response.status_code, milliseconds)
            logger.info("%s /%s %s %d %.0f ms user=%s", *line, getattr(user, "pk", None))
        return response

    return middleware
