"""Keeps the uploads of a refused form, since no page can fill in a file input."""

import secrets
from datetime import timedelta

from django.core.files.uploadedfile import TemporaryUploadedFile, UploadedFile
from django.utils import timezone

from apps.sites.files import CHUNK_BYTES, MAX_UPLOAD_BYTES

from .models import HeldChunk, HeldFile

HELD_FOR = timedelta(days=1)
MOST_BYTES_PER_USER = 2 * MAX_UPLOAD_BYTES


def hold(user_id: int, file: UploadedFile) -> HeldFile | None:
    """None for a file that no form would take. Each chunk is a write of its own, and so brief."""
    if not file.size or file.size > MAX_UPLOAD_BYTES or file.closed:
        return None
    _make_room(user_id, file.size)
    held = HeldFile.objects.create(
        user_id=user_id, ticket=secrets.token_hex(16), name=file.name or "", size_bytes=file.size
    )
    file.seek(0)
    while content := file.read(CHUNK_BYTES):
        HeldChunk.objects.create(file=held, content=content)
    return held


def _make_room(user_id: int, needed_bytes: int) -> None:
    for held in HeldFile.objects.filter(user_id=user_id).order_by("-pk"):
        needed_bytes += held.size_bytes
        if needed_bytes > MOST_BYTES_PER_USER:
            held.delete()


def find(user_id: int, ticket: str) -> HeldFile | None:
    if not (ticket.isascii() and ticket.isalnum()):
        return None
    return HeldFile.objects.filter(user_id=user_id, ticket=ticket).first()


def as_upload(held: HeldFile) -> UploadedFile | None:
    """None if it was dropped while it was read."""
    upload = TemporaryUploadedFile(held.name, "application/octet-stream", held.size_bytes, None)
    for pk in list(held.chunks.order_by("pk").values_list("pk", flat=True)):
        for content in HeldChunk.objects.filter(pk=pk).values_list("content", flat=True):
            upload.write(bytes(content))
    if upload.tell() != held.size_bytes:
        upload.close()
        return None
    upload.seek(0)
    return upload


def forget_old() -> None:
    HeldFile.objects.filter(held_at__lt=timezone.now() - HELD_FOR).delete()
