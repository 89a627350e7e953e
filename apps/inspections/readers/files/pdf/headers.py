"""A header of several lines and merged cells, as one label for each column."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from ...sorting import component_named
from ...words.phrases import phrase
from .blocks import is_key_header
from .columns import Strip, joined, strips_of, under, walled
from .pages import Line, Page, Text


@dataclass(eq=False)
class Heading:
    """The header of one column."""

    strip: Strip
    walls: tuple[float, float] | None = None
    groups: list[Text] = field(default_factory=list)  # titles that it shares with others

    @property
    def label(self) -> str:
        return joined([*self.groups, *self.strip.texts])


def _is_point(label: str) -> bool:
    """One of a series: North, Top, A, 1, 90°."""
    words = phrase(label, True)
    if re.fullmatch(r"[A-Z]{1,2}|\D{0,6}\d+([.,]\d+)?\s?\D{0,4}", label):
        return label not in ("ID", "CZ", "X", "Y")
    return words.is_just("place|top|bottom|centre") and not words.units


def _is_qualifier(label: str) -> bool:
    """A word that needs a title above it: Nominal, Measured, Min, X."""
    words = phrase(label, True)
    return words.is_just("nominal|measured|min|max|mean|remaining|other|x|y") and not words.units


def read_header(lines: list[Line], page: Page) -> tuple[list[Heading], list[Line]]:
    """The headings from the left, and those of the lines that are titles or notes instead."""

    def breadth(line: Line) -> int:
        # Cells that are centred from top to bottom set their lines half a line apart.
        near = (other for other in lines if abs(other.y - line.y) < 0.75 * line.size)
        return len(strips_of(near)[0])

    candidates = [line for line in lines[-6:] if breadth(line) > 1]
    if not candidates:
        return [], lines
    main = max(candidates, key=lambda line: (breadth(line), len(line.texts), line.y))
    top = lines.index(main)
    while top and _is_upper_part(lines[top - 1], lines[top:], main, page):
        top -= 1
    bottom = lines.index(main) + 1
    while bottom < len(lines) and not _is_section(lines[bottom], main, page):
        bottom += 1
    own = lines[top:bottom]
    headings = _ruled(own, page) or _unruled(own)
    return headings, [line for line in lines if line not in own]


def _is_section(line: Line, main: Line, page: Page) -> bool:
    """A line such as "Annular plates" between the header and the first row."""
    if len(line.texts) > 1:
        return False
    if len(page.walls(main.y)) > 2:
        return len(page.walls(line.y)) <= 2
    is_first = line.texts[0].left < main.texts[0].right
    return is_first and main.is_bold != line.is_bold


def _is_upper_part(line: Line, lower: list[Line], main: Line, page: Page) -> bool:
    walls, main_walls = set(page.walls(line.y)), set(page.walls(main.y))
    if len(main_walls) > 2:
        outer = {min(main_walls), max(main_walls)}
        is_boxed = all(walled(text, line, page) for text in line.texts)
        lower_walls = {x for other in lower for x in page.walls(other.y)}
        if is_key_header(lower[0].texts[0].text) and _is_cut_off(line, lower[0], page):
            # The first column has its name already, so only titles of groups can follow.
            is_boxed = is_boxed and line.texts[0].left > sorted(main_walls)[1]
        return bool(walls - outer) and walls <= lower_walls and is_boxed
    if abs(line.size - main.size) > 0.1 * main.size or lower[0].y - line.y > 2.3 * main.size:
        return False
    if len(line.texts) > 1 and all(component_named(text.text) for text in line.texts):
        return False  # the titles of tables that stand side by side
    strips, _across = strips_of(lower)
    if line.texts[0].left < strips[0].right and is_key_header(strips[0].label):
        is_wrapped = is_key_header(f"{line.texts[0].text} {strips[0].label}")
        if not is_wrapped or len(line.texts) == 1:
            return False
    for text in line.texts:
        met = under(text, strips)
        is_title = len(met) > 1 or (len(line.texts) == 1 and len(text.text.split()) > 2)
        if is_title and not _span(text, line, strips) and len(line.texts) == 1:
            return False
    return True


def _is_cut_off(upper: Line, lower: Line, page: Page) -> bool:
    return any(upper.y < y < lower.y for y in page.floors(lower.texts[0].x))


def _ruled(lines: list[Line], page: Page) -> list[Heading]:
    """The headings, if each text has a ruled cell of its own."""
    cells: dict[tuple[float, float], list[Text]] = {}
    for line in lines:
        for text in line.texts:
            walls = walled(text, line, page)
            if walls is None:
                return []
            cells.setdefault(walls, []).append(text)
    edges = sorted({x for line in lines for x in page.walls(line.y)})
    headings = []
    for left, right in pairwise(edges):
        if right - left < 6:
            continue  # between the boxes of two cells
        over = [t for (a, b), texts in cells.items() if a <= left and right <= b for t in texts]
        own = cells.get((left, right), [])
        groups = [text for text in over if text not in own]
        headings.append(Heading(Strip(left, right, list(own)), (left, right), groups))
    # A title that was not merged, but overflows into the blank cells beside it.
    strips = [Strip(h.strip.left, h.strip.right, h.strip.texts[-1:]) for h in headings]
    for line in lines[:-1]:
        for text in line.texts:
            owner = next((h for h in headings if text in h.strip.texts[:-1]), None)
            span = _span(text, line, [s for s in strips if s.texts]) if owner else []
            for heading, strip in zip(headings, strips, strict=True):
                if strip in span and heading is not owner and len(heading.strip.texts) == 1:
                    heading.groups += [] if heading.groups else [text]
    return headings


def _unruled(lines: list[Line]) -> list[Heading]:
    groups: dict[Text, list[Text]] = {}
    lower: list[Line] = []
    for line in reversed(lines):
        strips, _across = strips_of(lower)
        own = []
        for text in line.texts:
            met = under(text, strips)
            if span := _span(text, line, strips) or (met if len(met) > 1 else []):
                groups[text] = [strip.texts[0] for strip in span]
            else:
                own.append(text)
        if own:
            lower.append(Line(own))
    strips, across = strips_of(lower)
    groups |= {text: [strip.texts[0] for strip in under(text, strips)] for text in across}
    return [
        Heading(strip, None, [title for title, of in groups.items() if set(of) & set(strip.texts)])
        for strip in strips
    ]


def _span(title: Text, line: Line, strips: list[Strip]) -> list[Strip]:
    """The series of columns that an unruled title stands over; none if it heads just one."""
    words = phrase(title.text, True)
    is_general = bool(words.units) or words.has("thickness", "reading", "coordinate", "location")
    for is_member in (_is_point, _is_qualifier) if is_general else (_is_point,):
        for run in _runs(strips, is_member):
            titles = [t for t in line.texts if t.overlaps(run[0].left, run[-1].right)]
            if title not in titles or len(titles) >= len(run):
                continue
            if len(titles) == 1:
                return run
            if len(run) % len(titles) == 0:
                each = len(run) // len(titles)
                own = run[titles.index(title) * each :][:each]
                if title.overlaps(own[0].left, own[-1].right):
                    return own
            return [s for s in run if min(titles, key=lambda t: abs(t.x - s.x)) is title]
    return []


def _runs(strips: list[Strip], is_member: Callable[[str], bool]) -> list[list[Strip]]:
    """Neighbours of one sort. A label that comes again starts a new run."""
    runs: list[list[Strip]] = [[]]
    for strip in strips:
        if not is_member(strip.label):
            runs.append([])
        elif any(other.label == strip.label for other in runs[-1]):
            runs.append([strip])
        else:
            runs[-1].append(strip)
    return [run for run in runs if len(run) > 1]
