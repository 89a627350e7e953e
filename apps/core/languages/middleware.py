"""Finds the reader's language: their own choice, or else their browser's."""

from typing import Any

from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers
from django.utils.translation import gettext as _
from django.utils.translation.trans_real import parse_accept_lang_header

from ..middleware import View
from .reader import ENGLISH, LANGUAGES, reader_language, recording, switch

API_PREFIX = "/api/v1/"


def _chosen_before_sign_in(request: HttpRequest) -> str:
    chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
    return chosen if chosen in LANGUAGES else ""


def _of_browser(request: HttpRequest) -> str:
    accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    codes = (code.partition("-")[0] for code, weight in accepted if weight)
    return next((code for code in codes if code in LANGUAGES), ENGLISH)


def _use(request: HttpRequest, language: str) -> None:
    switch(language, shows=request.method in ("GET", "HEAD"))


def browser_language(get_response: View) -> View:
    """Outermost, so that a refusal made before the user is known is translated too."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with recording(ENGLISH):
            if request.path_info.startswith(API_PREFIX):
                return get_response(request)
            _use(request, _chosen_before_sign_in(request) or _of_browser(request))
            response = get_response(request)
            patch_vary_headers(response, ["Accept-Language"])
            if response.get("Content-Type", "").startswith("text/html"):
                response.setdefault("Content-Language", reader_language())
            return response

    return middleware


def user_language(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        user: Any = request.user
        if request.path_info.startswith((API_PREFIX, "/healthz")) or not user.is_authenticated:
            return get_response(request)
        if chosen := _chosen_before_sign_in(request):
            user.choose_language(chosen)
        if user.language in LANGUAGES:
            _use(request, user.language)
        response = get_response(request)
        if chosen:
            # The next person at this computer has a language of their own.
            response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
        return response

    return middleware


class UnknownLanguage(BadRequest):
    pass


def unknown_language() -> str:
    return _("Choose one of these languages: %s.") % ", ".join(LANGUAGES)


def report_language(request: Any) -> str:
    """`?language=`, or else the reader's. That of the API is English."""
    language = request.GET.get("language") or reader_language()
    if language not in LANGUAGES:
        raise UnknownLanguage(unknown_language())
    return language
