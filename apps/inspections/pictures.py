"""Shows attached photos. What a browser gets is drawn afresh, never the uploaded bytes."""

from collections.abc import Iterable
from io import BytesIO

from django.db.models import BinaryField
from django.db.models.functions import Substr
from PIL import Image, ImageOps

from apps.sites.models import Attachment, FileChunk, StoredFile

FORMATS = ("JPEG", "PNG", "GIF", "WEBP")
SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG\r\n\x1a\n", b"GIF87a", b"GIF89a")
MAX_PICTURE_BYTES = 30 * 2**20
MAX_DECODED_PIXELS = 25_000_000
LONG_SIDE_PIXELS = 1600


def _starts_as_picture(head: bytes) -> bool:
    return head.startswith(SIGNATURES) or (head[:4], head[8:12]) == (b"RIFF", b"WEBP")


def pictures_among(attachments: Iterable[Attachment]) -> list[Attachment]:
    small = [each for each in attachments if each.file.size_bytes <= MAX_PICTURE_BYTES]
    chunks = FileChunk.objects.filter(file__in=[each.file_id for each in small], index=0)
    heads = dict(chunks.values_list("file", Substr("content", 1, 12, output_field=BinaryField())))
    return [each for each in small if _starts_as_picture(bytes(heads.get(each.file_id, b"")))]


def as_jpeg(file: StoredFile) -> bytes | None:
    """Upright and fit for a screen; None if it is damaged, too large or no raster picture."""
    if file.size_bytes > MAX_PICTURE_BYTES:
        return None
    size, drawn = (LONG_SIDE_PIXELS, LONG_SIDE_PIXELS), BytesIO()
    try:
        with Image.open(BytesIO(file.read()), formats=FORMATS) as image:
            # A JPEG can be decoded at a fraction of its size.
            image.draft("RGB", size)
            if image.width * image.height > MAX_DECODED_PIXELS:
                return None
            image.thumbnail(size)
            upright = ImageOps.exif_transpose(image).convert("RGBA")
        paper = Image.new("RGB", upright.size, "white")
        paper.paste(upright, mask=upright)
        paper.save(drawn, "JPEG", quality=85)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return drawn.getvalue()
