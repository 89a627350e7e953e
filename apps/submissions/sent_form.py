"""Tells one sending of a form from another, and seals its answer."""

import hashlib
import json
import zlib
from base64 import b64decode, b64encode, urlsafe_b64encode
from dataclasses import dataclass, field

from cryptography.fernet import Fernet
from django.conf import settings
from django.core.files import File
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac

KEY_FIELD = "form_key"


@dataclass(frozen=True)
class SentForm:
    """Two are equal if one browser sent the same page with the same entries."""

    fingerprint: str
    sender: str
    has_key: bool
    # Derived from the request and never stored: an answer may hold a token or a link.
    cipher: Fernet = field(compare=False, repr=False)

    def seal(self, response: HttpResponse) -> bytes:
        answer = {
            "status": response.status_code,
            "headers": dict(response.headers),
            "cookies": [cookie.OutputString() for cookie in response.cookies.values()],
            "content": b64encode(response.content).decode(),
        }
        return self.cipher.encrypt(zlib.compress(json.dumps(answer).encode()))

    def unseal(self, sealed: bytes) -> HttpResponse:
        answer = json.loads(zlib.decompress(self.cipher.decrypt(bytes(sealed))))
        content = b64decode(answer["content"])
        response = HttpResponse(content, status=answer["status"], headers=answer["headers"])
        for cookie in answer["cookies"]:
            response.cookies.load(cookie)
        return response


def _described(file: File) -> list[str | None]:
    digest = hashlib.sha256()
    for piece in file.chunks():
        digest.update(piece)
    file.seek(0)
    return [file.name, digest.hexdigest()]


def _hmac(purpose: str, text: str) -> bytes:
    return salted_hmac(f"submissions.{purpose}", text, algorithm="sha256").digest()


def sent_form(request: HttpRequest) -> SentForm | None:
    """None for the API, which has `Idempotency-Key`, and for a post with no CSRF token."""
    cookies = request.COOKIES
    is_page = not request.path_info.startswith("/api/v1/")
    if not (request.method == "POST" and is_page and settings.CSRF_COOKIE_NAME in cookies):
        return None
    if not (request.POST.get("csrfmiddlewaretoken") or settings.CSRF_HEADER_NAME in request.META):
        return None
    sender = cookies.get(settings.SESSION_COOKIE_NAME) or cookies[settings.CSRF_COOKIE_NAME]
    entries = [dict(request.POST.lists()), dict(request.FILES.lists())]
    whole = [sender, request.get_full_path(), entries]
    text = json.dumps(whole, sort_keys=True, default=_described)
    return SentForm(
        fingerprint=_hmac("fingerprint", text).hex(),
        sender=_hmac("sender", sender).hex(),
        has_key=bool(request.POST.get(KEY_FIELD)),
        cipher=Fernet(urlsafe_b64encode(_hmac("cipher", text))),
    )
