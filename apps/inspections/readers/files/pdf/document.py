"""Opening a PDF: its limits, its refusals, and the process that parses it."""

import marshal
import subprocess
import sys
from pathlib import Path
from typing import Any

from apps.analysis.engine.messages import Message, message

from ...errors import ReadError
from ...limits import MAX_PAGE_CHARACTERS, MAX_PDF_BYTES, MAX_PDF_CHARACTERS, MAX_PDF_PAGES

READ_SECONDS = 180
DRAW_SECONDS = 30
PICTURE_PIXELS = 1400
MOST_PICTURE_PIXELS = 2400
NO_TEXT = "pdf.no_text"


class PdfError(ReadError):
    """A refusal of the whole file. Its `code` tells a page what to offer instead."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.code = cause.code


def is_pdf(content: bytes) -> bool:
    # Mail programs and scanners put a few bytes before the mark.
    return content.startswith(b"%PDF-") or (
        b"%PDF-" in content[:1024] and b"%%EOF" in content[-1024:] and content[:2] != b"PK"
    )


def unpack_pages(content: bytes) -> list[dict[str, Any] | None]:
    limits = (MAX_PDF_PAGES, MAX_PDF_CHARACTERS, MAX_PAGE_CHARACTERS)
    return _run(content, READ_SECONDS, "read", *limits)


def page_png(content: bytes, page: int, pixels: int = PICTURE_PIXELS) -> bytes:
    """A picture of a page, counted from 1, whose longer side has so many pixels."""
    return _run(content, DRAW_SECONDS, "draw", page, max(16, min(pixels, MOST_PICTURE_PIXELS)))


def no_text() -> PdfError:
    return PdfError(
        message(
            "pdf.no_text",
            "The PDF has no text: its pages are pictures, as from a scanner. Attach it to the "
            "inspection and paste or type its tables, or ask for the original file.",
        )
    )


def no_page(page: int) -> PdfError:
    return PdfError(message("pdf.no_page", "The PDF has no page {page}.", page=page))


def _run(content: bytes, seconds: int, task: str, *numbers: int) -> Any:
    if len(content) > MAX_PDF_BYTES:
        raise _too_large(message("pdf.megabytes", "{count} MB", count=MAX_PDF_BYTES // 10**6))
    script = str(Path(__file__).with_name("unpack.py"))
    command = [sys.executable, "-P", script, task, *map(str, numbers)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=seconds, check=True
        )
    except subprocess.TimeoutExpired:
        raise _too_large(message("pdf.seconds", "{count} seconds", count=seconds)) from None
    except subprocess.SubprocessError:
        raise _damaged() from None
    found = marshal.loads(done.stdout)
    if found == "password":
        raise PdfError(
            message("pdf.password", "The PDF is protected by a password. Save a copy without one.")
        )
    if found == "pages":
        raise _too_large(message("pdf.pages", "{count} pages", count=MAX_PDF_PAGES))
    if found == "characters":
        raise _too_large(
            message("pdf.characters", "{count:,} characters", count=MAX_PDF_CHARACTERS)
        )
    if found == "page_characters":
        most = MAX_PAGE_CHARACTERS
        raise _too_large(message("pdf.page_characters", "{count:,} characters a page", count=most))
    if found == "no_page":
        raise no_page(numbers[0])
    if found == "damaged":
        raise _damaged()
    return found


def _too_large(limit: Message) -> PdfError:
    return PdfError(
        message(
            "pdf.too_large",
            "The PDF is past the limit of {limit}. Print its pages of readings to a new one.",
            limit=limit,
        )
    )


def _damaged() -> PdfError:
    return PdfError(
        message("pdf.damaged", "The PDF is damaged or cut short. Ask for it to be sent again.")
    )
