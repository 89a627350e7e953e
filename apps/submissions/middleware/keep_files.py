import re
from contextlib import suppress
from dataclasses import dataclass, field
from html import unescape
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, connection
from django.http import HttpResponse
from django.template.loader import render_to_string

from apps.core.middleware import View

from .. import held_files
from ..models import HeldFile
from ..writes import WriteWatch

# The name of a held file's checkbox is this and its input's name; its value is "ticket/name".
PREFIX = "held:"
MOST_FILES = 100
FILE_INPUT = re.compile(r'<input(?=[^>]* type="file")[^>]* name="([^"]+)"[^>]*>')


@dataclass
class Brought:
    """What a form brought along for one file input, from its earlier refusal."""

    held: list[HeldFile] = field(default_factory=list)
    lost_names: list[str] = field(default_factory=list)


class KeepFiles:
    """Holds the files of a form that is shown again unsaved, and adds them to its next sending.

    It works on the request and the finished page, so that no view or template need know of it.
    """

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        if request.method != "POST" or request.path_info.startswith("/api/v1/"):
            return self.get_response(request)
        watch = WriteWatch()
        with connection.execute_wrapper(watch):
            response = self.get_response(request)
        brought: dict[str, Brought] | None = getattr(request, "brought_files", None)
        if brought is None:
            return response
        if watch.saved and response.status_code in (302, 303):
            used = [held.pk for files in brought.values() for held in files.held]
            # The form is saved, and must be answered so. The hourly sweep takes what is left.
            with suppress(DatabaseError):
                HeldFile.objects.filter(pk__in=used).delete()
        elif _is_a_form_s_page(response):
            page = response.content.decode()
            response.content = FILE_INPUT.sub(lambda tag: _with_files(request, tag), page)
        return response

    def process_view(self, request: Any, *view: Any) -> None:
        if request.method != "POST" or request.path_info.startswith("/api/v1/"):
            return
        if not request.user.is_authenticated:
            return
        brought = {}
        for key, values in request.POST.lists():
            name = key.removeprefix(PREFIX)
            # A newly chosen file takes the place of those that are held.
            if key.startswith(PREFIX) and name not in request.FILES:
                brought[name] = _bring(request, name, list(dict.fromkeys(values))[:MOST_FILES])
        if request.FILES:
            request.brought_files = brought


def _is_a_form_s_page(response: HttpResponse) -> bool:
    """A page that says the database is busy is none: no file could be held just then."""
    is_html = "text/html" in response.get("Content-Type", "")
    return is_html and not response.streaming and response.status_code < 500


def _bring(request: Any, input_name: str, values: list[str]) -> Brought:
    brought = Brought()
    for value in values:
        ticket, _slash, file_name = value.partition("/")
        held = held_files.find(request.user.pk, ticket)
        upload = held_files.as_upload(held) if held else None
        if held and upload:
            brought.held.append(held)
        else:
            # An empty file is refused, so the form is not saved without it in silence.
            brought.lost_names.append(file_name)
            upload = SimpleUploadedFile("file", b"")
        request.FILES.appendlist(input_name, upload)
    return brought


def _with_files(request: Any, tag: re.Match[str]) -> str:
    """A file input, followed by the files that are held for it."""
    name = unescape(tag[1])
    if name not in request.FILES:
        return tag[0]
    brought = request.brought_files.get(name)
    if brought is None:
        held = (held_files.hold(request.user.pk, file) for file in request.FILES.getlist(name))
        brought = Brought(held=list(filter(None, held)))
    context = {"name": PREFIX + name, "held": brought.held, "lost_names": brought.lost_names}
    element = re.sub(r" required(?=[ >])", "", tag[0]) if brought.held else tag[0]
    return element + render_to_string("submissions/held_files.html", context)
