"""Gives links and redirects the public address's port, which proxies leave out of `Host`."""

from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port

from apps.core.middleware import View

LOOPBACK = ("127.0.0.1", "localhost")
PROXY_HEADERS = ("HTTP_X_FORWARDED_PROTO", "HTTP_X_FORWARDED_FOR", "HTTP_FORWARDED")


def _is_public(request: HttpRequest, public_host: str) -> bool:
    """False of a visit to the server's own port on its own machine, and of an unknown host."""
    host, port = split_domain_port(request.META.get("HTTP_HOST", ""))
    if host not in LOOPBACK:
        return host == public_host
    is_proxied = any(name in request.META for name in PROXY_HEADERS)
    return is_proxied or (host == public_host and not port)


def public_address(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        public = urlsplit(settings.PUBLIC_URL)
        if public.hostname and _is_public(request, public.hostname):
            request.META["HTTP_HOST"] = public.netloc
        return get_response(request)

    return middleware
