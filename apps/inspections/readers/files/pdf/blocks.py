"""Telling which lines of a page make a table: its rows, and the header above them."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ...words.findings import is_findings_header
from ...words.numbers import Form, parse_number
from ...words.phrases import phrase
from .columns import Strip, add_line, strips_of, under
from .pages import DECIMAL, Line, Page, Text

MOST_HEADER_LINES = 8
MOST_LINES_BETWEEN_ROWS = 3
_NAME = re.compile(r"[^\W\d]{0,3}[-_. ]?\d[\w./-]{0,8}|[^\W\d]{3,10}\.? \d{1,3}[a-zA-Z]?")
_SERIES = re.compile(r"(\D{0,12}?)(\d+(?:[.,]\d+)?)\s?(\D{0,5})")
KEYS = "plate|location|id|course|component|station|tml|angle|radius|direction"


@dataclass(eq=False)
class Block:
    above: list[Line]  # since the block before it
    header: list[Line]  # the topmost may yet turn out to be titles
    body: list[Line]
    is_prose: bool = False  # its rows are sentences, as findings are


def is_key_header(text: str) -> bool:
    """Such as "Plate no." or "Course", which head the names of rows and are no such name."""
    if text in ("N", "NO"):  # north and north-west, though also short for "number"
        return False
    words = phrase(text, True)
    return not words.numbers and words.is_just(KEYS, "floor shell roof tag reading")


def _is_value(text: Text) -> bool:
    if text.is_number:
        return True
    is_short = 1 < len(text.text) < 20 and not phrase(text.text, True).words
    return is_short and parse_number(text.text).form not in (Form.BAD, Form.BLANK)


def _is_series(line: Line) -> bool:
    """Whether the numbers of a line head columns: TML 1, TML 2; 0°, 90°; radii; or years."""
    parts = [part for text in line.texts if (part := _SERIES.fullmatch(text.text))]
    values = [float(part[2].replace(",", ".")) for part in parts]
    if len(parts) < 2 or len({(part[1], part[3]) for part in parts}) > 1:
        return False
    if any(_is_value(text) and not _SERIES.fullmatch(text.text) for text in line.texts):
        return False
    is_rising = all(before < after for before, after in pairwise(values))
    if parts[0][1].strip(" <>≤≥+-−.,") or parts[0][3] == "°":
        return is_rising or len(set(values)) < len(values) - 1
    if all(1950 < value < 2100 for value in values):
        return True
    first = line.texts[0].text
    if is_key_header(first) or phrase(first, True).is_just("radius|direction|distance", "location"):
        return is_rising or all(part[2].isdigit() for part in parts)
    return line.is_bold and _counts(line)


def _counts(line: Line) -> bool:
    """Whether a line's numbers run 1 2 3, or 5 10 15. A row of readings can do so by chance."""
    numbers = [text.text for text in line.texts if text.is_number]
    if len(numbers) < 2 or not all(map(str.isdecimal, numbers)):
        return False
    steps = [int(after) - int(before) for before, after in pairwise(numbers)]
    return steps[0] > 0 and all(step == steps[0] or step < 0 for step in steps)


def _numbers_columns(lines: list[Line], at: int) -> bool:
    """Whether a line of rising numbers is the foot of a header: radii under "Radius", say."""
    line, above = lines[at], lines[max(at - 3, 0) : at]
    if not above or at + 1 == len(lines) or not is_row(lines[at + 1]):
        return False
    if lines[at + 1].texts[0].right > line.texts[0].left:
        return False
    left, right = line.texts[0].left, line.texts[-1].right
    titles = max(sum(text.overlaps(left, right) for text in other.texts) for other in above)
    numbers = [
        float(m[2].replace(",", ".")) for t in line.texts if (m := _SERIES.fullmatch(t.text))
    ]
    is_rising = all(before < after for before, after in pairwise(numbers))
    return 0 < titles < len(numbers) and (is_rising or _counts(line))


def is_row(line: Line) -> bool:
    """Whether a line could be a row of figures."""
    texts = line.texts
    if len(texts) < 2 or line.is_furniture or texts[0].text.endswith(":"):
        return False
    if not any(map(_is_value, texts)) and not _NAME.fullmatch(texts[0].text):
        return False
    has_decimals = any(DECIMAL.fullmatch(text.text) for text in texts)
    if is_key_header(texts[0].text) and len(texts) > 2 and not has_decimals:
        return False
    return not _is_series(line)


def _is_header(line: Line) -> bool:
    if len(line.texts) < 2 or is_row(line):
        return False
    named = sum(
        bool(phrase(text.text, True).words or phrase(text.text, True).units) for text in line.texts
    )
    if any(is_key_header(text.text) for text in line.texts[:2]) and named > 1:
        return True
    return line.is_bold or _is_series(line) or _is_findings_header(line)


def _is_findings_header(line: Line) -> bool:
    return is_findings_header([text.text for text in line.texts], loosely=True)


def find_blocks(lines: list[Line], page: Page) -> tuple[list[Block], list[Line]]:
    """The blocks, and the lines left after the last."""
    blocks = []
    done = at = 0
    while at < len(lines):
        is_prose = not is_row(lines[at]) and _is_findings_header(lines[at])
        start = _after_header(lines, at, page) if is_prose else at
        if start == len(lines) or not (is_prose or is_row(lines[at])):
            at += 1
            continue
        if not is_prose and _numbers_columns(lines, at):
            at += 1
            start += 1
        # A merged cell or a wrapped remark may stand higher than the first row's figures.
        while not is_prose and start > done + 1 and _opens_row(lines, start, page):
            start -= 1
        top = _header_top(lines, done, start, page)
        seeds = [lines[at]]
        end = grow(lines, start if is_prose else at + 1, seeds, page, is_prose)
        if end > start:
            blocks.append(Block(lines[done:top], lines[top:start], lines[start:end], is_prose))
            done = end
        at = max(end, at + 1)
    return blocks, lines[done:]


def _is_ruled_between(upper: Line, lower: Line, page: Page) -> bool:
    x = min(upper, lower, key=lambda line: len(line.texts)).texts[0].x
    return any(upper.y < y < lower.y for y in page.floors(x))


def _opens_row(lines: list[Line], start: int, page: Page) -> bool:
    line, before = lines[start - 1], lines[start - 2]
    if (
        _is_header(line)
        or is_row(line)
        or line.is_bold
        or _is_ruled_between(line, lines[start], page)
    ):
        return False
    is_close = lines[start].y - line.y < 0.9 * line.size
    is_under_rule = _is_ruled_between(before, line, page) and _is_header(before)
    return is_close or (is_under_rule and len(line.texts) < len(lines[start].texts) / 2)


def _after_header(lines: list[Line], at: int, page: Page) -> int:
    """Where the rows start under a header of sentences, which may itself be wrapped."""
    end = at + 1
    while end < len(lines) and end - at < 3:
        line, before = lines[end], lines[end - 1]
        is_wrapped = line.y - before.y < 1.5 * line.size and not is_row(line)
        is_alike = line.is_bold if lines[at].is_bold else len(line.text.split()) < 3
        if not is_wrapped or not is_alike or _is_ruled_between(before, line, page):
            break
        end += 1
    return end


def _header_top(lines: list[Line], least: int, start: int, page: Page) -> int:
    top = start
    while top > least and start - top < MOST_HEADER_LINES:
        line = lines[top - 1]
        is_ruled = len(page.walls((line.y + lines[top].y) / 2)) > 2  # so its cells may be tall
        if lines[top].y - line.y > (15 if is_ruled else 4.5) * line.size:
            break
        if any(re.search(r":( |$)", text.text) for text in line.texts):
            break
        top -= 1
    return top


def fits(line: Line, strips: list[Strip]) -> bool:
    """Whether each text stands in a column of its own, and is of that column's sort."""
    met = [under(text, strips) for text in line.texts]
    if any(len(some) > 1 for some in met):
        return False
    taken = [some[0] for some in met if some]
    if len(set(taken)) < len(taken) or 2 * len(taken) <= len(met):
        return False
    strangers = [
        text
        for text, some in zip(line.texts, met, strict=True)
        if some
        and all(re.search(r"\d", other.text) for other in some[0].texts[-20:])
        and not re.search(r"\d", text.text)
        and not _is_value(text)
        and len(text.text) > 3
    ]
    return not strangers


def grow(lines: list[Line], at: int, seeds: list[Line], page: Page, is_prose: bool) -> int:
    """The end of the rows that go on from `seeds`, looking from the line `at`."""
    if at == len(lines):
        return at
    strips, _across = strips_of(seeds)
    model = seeds[-1] if seeds[-1] in lines else lines[at]
    walls = set(page.walls(model.y))
    pitch = 2.2 * model.size
    end = at
    for index in range(at, len(lines)):
        line = lines[index]
        if line.is_furniture or _is_header(line):
            break
        gap = line.y - lines[index - 1].y if index else 0
        is_next = index == end and gap <= 1.3 * pitch
        own_walls = set(page.walls(line.y))
        # A row may merge two cells, or have one more rule, and still be in the same grid.
        in_grid = len(walls & own_walls) > 2 and len(walls ^ own_walls) <= 1
        if gap > 10 * model.size and not in_grid:
            break
        if in_grid and (index == end or is_row(line)):
            belongs = True
        elif len(walls) > 2 and own_walls != walls and (is_prose or len(line.texts) > 1):
            is_inside = len(own_walls) > 2 and own_walls < walls and index == end
            belongs = (
                not is_prose
                and is_row(line)
                and (fits(line, strips) or (is_inside and _has_figures_in(line, strips)))
            )
        elif is_prose:
            belongs = _goes_on_in_prose(line, strips, model.size) and gap < 3.5 * model.size
        elif is_row(line):
            belongs = fits(line, strips) or (is_next and _has_figures_in(line, strips))
        else:
            belongs = is_next and _is_within_row(line, strips, gap)
        if belongs:
            if index == end and is_row(line):
                pitch = max(pitch, min(gap, 4 * model.size))
            if len(line.texts) > 1 or is_prose:
                add_line(strips, line)
            end = index + 1
            continue
        is_next_table = any(_heads_figures(text, strips) for text in line.texts)
        if is_prose or is_row(line) or is_next_table or index - end >= MOST_LINES_BETWEEN_ROWS:
            break
    return end


def _heads_figures(text: Text, strips: list[Strip]) -> bool:
    """A word such as "Thickness" over a column of figures belongs to the next table."""
    words = phrase(text.text, True)
    is_of_header = bool(words.units) or words.has("thickness", "loss", "reading", "level", "height")
    return is_of_header and any(strip.is_numeric for strip in under(text, strips[1:]))


def _has_figures_in(line: Line, strips: list[Strip]) -> bool:
    """A row that is out of line is still a row, if it has figures where the table has them."""
    span = [strip for strip in strips[1:] if strip.is_numeric]
    numbers = [text for text in line.texts[1:] if text.is_number]
    is_named = bool(_NAME.fullmatch(line.texts[0].text)) and bool(under(line.texts[0], strips[:1]))
    inside = [t for t in numbers if span and t.overlaps(span[0].left, span[-1].right)]
    return is_named or (bool(inside) and 2 * len(numbers) >= len(line.texts))


def _is_within_row(line: Line, strips: list[Strip], gap: float) -> bool:
    """The rest of a wrapped cell, or a row that has only a name or only words."""
    met = [under(text, strips) for text in line.texts]
    if any(len(some) > 1 for some in met) or line.is_bold:
        return False
    if len(line.texts) > 1:
        return fits(line, strips)
    if line.texts[0].is_number:
        return True
    if line.texts[0].left < strips[0].right:
        return bool(re.fullmatch(r"\S*\d\S*", line.text))
    return gap < 1.5 * line.size and not any(strip.is_numeric for strip in met[0])


def _goes_on_in_prose(line: Line, strips: list[Strip], size: float) -> bool:
    if line.size > 1.15 * size or any(len(under(text, strips)) > 1 for text in line.texts):
        return False
    is_heading = len(line.texts) == 1 and line.texts[0].left < strips[0].right
    return not (is_heading and (line.is_bold or len(line.text.split()) > 3))
