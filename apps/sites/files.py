"""Keeps files in the database."""

import hashlib
from pathlib import PureWindowsPath

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from .models import FileChunk, Site, StoredFile, User

CHUNK_BYTES = 2**21
MAX_UPLOAD_BYTES = 200 * 2**20


def check_upload_size(file: File) -> None:
    if file.size > MAX_UPLOAD_BYTES:
        message = _("The file is larger than %(limit)d MB.") % {"limit": MAX_UPLOAD_BYTES >> 20}
        raise ValidationError({"file": message})


@transaction.atomic
def store_file(actor: User | None, site: Site, file: File) -> StoredFile:
    name = "".join(filter(str.isprintable, PureWindowsPath(file.name or "").name))
    stored = StoredFile.objects.create(
        site=site, name=name[-200:] or "file", size_bytes=file.size, stored_by=actor
    )
    digest = hashlib.sha256()
    file.seek(0)
    for index, content in enumerate(iter(lambda: file.read(CHUNK_BYTES), b"")):
        digest.update(content)
        FileChunk.objects.create(file=stored, index=index, content=content)
    stored.sha256 = digest.hexdigest()
    stored.save(update_fields=["sha256"])
    return stored


def file_response(
    file: StoredFile, content_type: str = "application/octet-stream"
) -> StreamingHttpResponse:
    """Always as an attachment, so that no upload is ever shown as a page."""
    headers = {
        "Content-Disposition": content_disposition_header(True, file.name),
        "Content-Length": file.size_bytes,
    }
    return StreamingHttpResponse(file.pieces(), content_type=content_type, headers=headers)
