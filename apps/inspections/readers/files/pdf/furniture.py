"""Running heads and feet, and page numbers."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ...words.cells import folded
from ...words.phrases import phrase
from .pages import DECIMAL, Line, Page

_PAGE_NUMBER = re.compile(r"\b(page|pag|pagina|seite|blatt|sheet|foglio|hoja|folio)\W+\d")
MARGIN = 0.2  # of the page's height: where running heads and feet stand


def mark_furniture(pages: Sequence[Page]) -> None:
    """Mark page numbers, and the lines that stand at one place in the margins of most pages."""
    places: dict[str, list[float]] = defaultdict(list)
    in_margins = []
    for page in pages:
        for line in page.lines:
            from_edge = min(line.y, page.height - line.y)
            if from_edge < MARGIN * page.height:
                wording = line.text
                if from_edge < 60 and not phrase(wording).has("course", "plate"):
                    wording = re.sub(rf"(?<= ){page.number}$", "#", wording)
                places[wording].append(from_edge)
                in_margins.append((page, line, wording, from_edge))
    for page, line, wording, from_edge in in_margins:
        numbers = [text.text for text in line.texts if text.is_number]
        # Rows of readings can be alike on two pages by chance.
        is_like_row = len(numbers) > 1 or re.search(r"\d", line.text[:3])
        least = max(4 if is_like_row and wording == line.text else 2, len(pages) / 2)
        repeats = sum(abs(place - from_edge) < 3 for place in places[wording]) >= least
        has_decimals = any(map(DECIMAL.fullmatch, numbers))
        line.is_furniture = (repeats and not has_decimals) or _numbers_page(line, page)


def _numbers_page(line: Line, page: Page) -> bool:
    is_outermost = line in (page.lines[0], page.lines[-1])
    if _PAGE_NUMBER.search(folded(line.text)):
        return is_outermost or not any(text.is_number for text in line.texts)
    if is_outermost and re.fullmatch(rf"\W*{page.number}(\s?/\s?\d+)?\W*", line.text):
        return True
    return bool(re.search(rf"\b{page.number} (of|di|de|von|sur) \d+$", line.text))
