"""A script that turns a PDF on standard input into words and rules, or into a page's picture.

It runs as a process of its own, with its memory capped: a damaged PDF can make a parser abort
or allocate without end, which must not take the server with it.
"""

import contextlib
import io
import logging
import marshal
import math
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pypdfium2

MEMORY_BYTES = 1 << 30
RULE_WIDTH_PT = 3.0  # a filled rectangle no thicker than this is a line
MOST_RULES = 20_000  # more are a drawing
UNKNOWN = "\ufffd"
Box = tuple[float, float, float, float]  # left, top, right, bottom


def turned(box: Box, turns: int, width: float, height: float) -> Box:
    """The box after a page of this size is turned clockwise by so many quarters."""
    for _ in range(turns % 4):
        left, top, right, bottom = box
        box = (height - bottom, left, height - top, right)
        width, height = height, width
    return box


def _leaves(container: Any) -> Iterator[Any]:
    for item in container:
        if hasattr(item, "__iter__"):
            yield from _leaves(item)
        else:
            yield item


def _direction(char: Any) -> int | None:
    """Quarter turns anticlockwise of the character's line; None for a slanting watermark."""
    quarters = math.atan2(char.matrix[1], char.matrix[0]) / (math.pi / 2)
    return round(quarters) % 4 if abs(quarters - round(quarters)) < 0.1 else None


def _letter(char: Any) -> str:
    """A font may not say what its glyphs mean. Dropping such a digit would change a figure."""
    text = char.get_text()
    return UNKNOWN if text.startswith("(cid:") or not text.strip(" \t\xa0").isprintable() else text


def _words(chars: list[tuple[Box, str, bool]]) -> list[list[Any]]:
    """Each word's box, text, boldness, and the number of spaces typed before it.

    The order of drawing is kept, so that a text that overflows its cell is not shuffled into
    the next cell's.
    """
    words: list[list[Any]] = []
    seen: dict[tuple[str, int, int], Box] = {}
    spaces = 0
    for box, text, bold in chars:
        left, top, right, bottom = box
        if not text.strip():
            spaces += 1
            continue
        # Some printers make bold type by drawing it twice.
        key = (text, round(left), round(top))
        twin = seen.get(key) or seen.get((text, key[1] - 1, key[2]))
        if twin and abs(twin[0] - left) < 0.3 * (right - left):
            continue
        seen[key] = box
        if words and not spaces:
            word = words[-1]
            size = word[3] - word[1]
            touches = -0.25 * size < left - word[2] < 0.04 * size
            if touches and top < word[3] - 0.2 * size and bottom > word[1] + 0.2 * size:
                if bottom - top < 0.85 * size and text.isdigit() and word[4][-1].isdigit():
                    text = f"[{text}]"  # a footnote's mark is not one more decimal
                word[2] = right
                word[4] += text
                continue
        words.append([left, top, right, bottom, text, bold, spaces])
        spaces = 0
    return words


def _rules(shape: Any, place: Any) -> Iterator[Box]:
    """The level and upright lines of a shape. A shaded cell has none unless it is outlined."""
    box = place(shape.bbox)
    if min(box[2] - box[0], box[3] - box[1]) <= RULE_WIDTH_PT:
        yield box
    elif shape.stroke:
        for (x0, y0), (x1, y1) in zip(shape.pts, [*shape.pts[1:], shape.pts[0]], strict=True):
            if abs(x0 - x1) < 0.5 or abs(y0 - y1) < 0.5:
                yield place((min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))


def _page(layout: Any) -> dict[str, Any] | None:
    width, height = layout.width, layout.height
    items = list(_leaves(layout))
    chars = [(item, _direction(item)) for item in items if hasattr(item, "fontname")]
    if 2 * sum(_letter(char) == UNKNOWN for char, _turns in chars) > len(chars):
        return None
    counts = Counter(direction for _char, direction in chars if direction is not None)
    turns = counts.most_common(1)[0][0] if counts else 0

    def place(bbox: Box, turns: int = turns) -> Box:
        return turned((bbox[0], height - bbox[3], bbox[2], height - bbox[1]), turns, width, height)

    words = {}
    for direction in counts:
        along = [
            (place(char.bbox, direction), _letter(char), "bold" in str(char.fontname).lower())
            for char, its_direction in chars
            if its_direction == direction and 0 <= char.x0 <= width and 0 <= char.y0 <= height
        ]
        words[direction] = _words(along)
        for word in words[direction]:
            word[4] = unicodedata.normalize("NFC", word[4])
    shapes = [item for item in items if getattr(item, "pts", None)]
    rules = [rule for shape in shapes[: MOST_RULES + 1] for rule in _rules(shape, place)]
    pictures = [item for item in items if hasattr(item, "srcsize")]
    return {
        "size": (width, height),
        "turns": turns,
        "words": words,
        "rules": rules if len(rules) <= MOST_RULES else [],
        "is_picture": any(item.width * item.height > 0.8 * width * height for item in pictures),
    }


def _read(document: Any, content: bytes, most_characters: int, most_on_page: int) -> object:
    """Each page's words and rules, None for a page with no text; or the limit that is passed."""
    has_text = []
    for page in document:
        text = page.get_textpage()
        most_characters -= text.count_chars()
        if most_characters < 0:
            return "characters"
        if text.count_chars() > most_on_page:
            return "page_characters"
        has_text.append(bool(text.get_text_range().strip()))
        page.close()
    pages: list[object] = [None] * len(has_text)
    if not any(has_text):
        return pages

    import pdfplumber  # slow to import, and a refusal or a picture does not need it

    with pdfplumber.open(io.BytesIO(content)) as pdf:
        if len(pdf.pages) != len(pages):
            return "damaged"
        for index, parsed in enumerate(pdf.pages):
            if has_text[index]:
                pages[index] = _page(parsed.layout)
                parsed.close()
    return pages


def _draw(document: Any, number: int, most_pixels: int) -> object:
    if not 1 <= number <= len(document):
        return "no_page"
    page = document[number - 1]
    if (whole := page.get_mediabox(fallback_ok=False)) and whole != page.get_cropbox():
        page.set_cropbox(*whole)  # boxes are measured on the whole sheet
        page.close()
        page = document[number - 1]
    picture = io.BytesIO()
    page.render(scale=(most_pixels - 0.01) / max(page.get_size())).to_pil().save(picture, "PNG")
    return picture.getvalue()


def _flattened(document: Any) -> bytes:
    """The file with what was typed into its form printed onto its pages."""
    for page in document:
        pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_NORMALDISPLAY)
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue()


def unpack(content: bytes, task: str, *numbers: int) -> object:
    try:
        document = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        locks = (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)
        return "password" if error.err_code in locks else "damaged"
    if task == "read" and len(document) > numbers[0]:
        return "pages"
    if document.get_formtype():
        content = _flattened(document)
        document = pypdfium2.PdfDocument(content)
    return _draw(document, *numbers) if task == "draw" else _read(document, content, *numbers[1:])


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    logging.disable()
    found = unpack(sys.stdin.buffer.read(), sys.argv[1], *map(int, sys.argv[2:]))
    sys.stdout.buffer.write(marshal.dumps(found))  # type: ignore[arg-type]
