"""Lets Django read a body that comes in chunks. It would take one of no stated length as empty."""

import json
from collections.abc import Iterable, Iterator
from http import HTTPStatus
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings

from apps.sites.files import MAX_UPLOAD_BYTES

PIECE_BYTES = 2**16
# A file, and the other fields of its form.
MAX_MULTIPART_BYTES = MAX_UPLOAD_BYTES + 2**20


class _Refused(Exception):
    """With its status and its message."""


def _pieces(environ: WSGIEnvironment) -> Iterator[bytes]:
    if not environ.get("wsgi.input_terminated"):
        raise _Refused(HTTPStatus.LENGTH_REQUIRED, "This server needs a Content-Length.")
    try:
        yield from iter(lambda: environ["wsgi.input"].read(PIECE_BYTES), b"")
    except Exception:
        # Each server has its own errors for broken chunks.
        raise _Refused(HTTPStatus.BAD_REQUEST, "The body was cut off or damaged.") from None


def _copy_body(environ: WSGIEnvironment, body: IO[bytes]) -> None:
    limit_bytes = stated_bytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if environ.get("CONTENT_TYPE", "").lower().startswith("multipart/"):
        limit_bytes, stated_bytes = MAX_MULTIPART_BYTES, MAX_UPLOAD_BYTES
    for piece in _pieces(environ):
        body.write(piece)
        if body.tell() > limit_bytes:
            text = f"The request is larger than {stated_bytes >> 20} MB."
            raise _Refused(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, text)


def _refuse(start_response: StartResponse, status: HTTPStatus, message: str) -> list[bytes]:
    content = json.dumps({"error": {"field": "", "message": message}}).encode()
    headers = [("Content-Type", "application/json"), ("Content-Length", str(len(content)))]
    start_response(f"{status.value} {status.phrase}", headers)
    return [content]


def reading_chunks(application: WSGIApplication) -> WSGIApplication:
    """The whole body is read first, so one that is cut off or too large saves nothing."""

    def respond(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        if not is_chunked or environ.get("CONTENT_LENGTH"):
            return application(environ, start_response)
        with SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            try:
                _copy_body(environ, body)
            except _Refused as refusal:
                return _refuse(start_response, *refusal.args)
            environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return application(environ, start_response)

    return respond
