"""Does a POST once for each Idempotency-Key, and keeps its answer."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from apps.core.errors import Conflict

from ..access import signed_in
from ..models import KeptAnswer

KEPT_FOR = timedelta(days=7)
MAX_KEY_LENGTH = 200
KEPT_HEADERS = ("Location", "ETag")
SECRET_FIELDS = {"sign_in_link"}


def _file_sha256(file: File) -> str:
    digest = hashlib.sha256()
    for piece in file.chunks():
        digest.update(piece)
    return digest.hexdigest()


def _request_sha256(request: Request) -> str:
    """Of the content and not the bytes, since a multipart body differs on every try."""
    data: Any = request.data
    content = dict(data.lists()) if hasattr(data, "lists") else data
    text = json.dumps([request.get_full_path(), content], sort_keys=True, default=_file_sha256)
    return hashlib.sha256(text.encode()).hexdigest()


def _without_secrets(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    return {name: None if name in SECRET_FIELDS else value for name, value in data.items()}


def once(
    request: Request,
    key: str,
    answer: Callable[[], Response],
    prepare: Callable[[Request], None] | None = None,
) -> Response:
    """The key is saved with the write: a refused request frees it, and a twin waits for it."""
    if not (0 < len(key) <= MAX_KEY_LENGTH and key.isprintable()):
        message = _("A key has 1 to %d printable characters.") % MAX_KEY_LENGTH
        raise exceptions.ValidationError({"Idempotency-Key": message})
    user, sha256 = signed_in(request), _request_sha256(request)
    KeptAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    if prepare and not KeptAnswer.objects.filter(user=user, key=key).exists():
        prepare(request)
    with transaction.atomic():
        kept, is_new = KeptAnswer.objects.get_or_create(
            user=user, key=key, defaults={"request_sha256": sha256}
        )
        if is_new:
            response = answer()
            kept.status = response.status_code
            kept.body = json.dumps(_without_secrets(response.data), cls=JSONEncoder)
            kept.headers = {name: response[name] for name in KEPT_HEADERS if name in response}
            kept.save()
            return response
    if kept.request_sha256 != sha256:
        raise Conflict({"Idempotency-Key": _("This key was used for another request.")})
    headers = {**kept.headers, "Idempotent-Replayed": "true"}
    return Response(json.loads(kept.body), kept.status, headers=headers)
