"""Putting each text of a table into its row and its column."""

import re
from bisect import bisect
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from .blocks import is_row
from .columns import Strip, joined, strips_of, under, walled
from .headers import Heading
from .pages import Line, Page, Text


@dataclass
class GridRow:
    cells: list[str]
    page: int
    doubts: set[int] = field(default_factory=set)  # columns whose value may be a neighbour's
    texts: list[tuple[int, Text]] = field(default_factory=list)  # with their columns


def place_rows(
    lines: list[Line], headings: list[Heading], page: Page, is_prose: bool, guides: list[Line]
) -> list[GridRow]:
    """`guides` are rows of the page before, which show where the columns are."""
    column_of, doubtful = _columns(lines, headings, page, guides)
    groups = _ruled_rows(lines, column_of, page, is_prose) or _unruled_rows(
        lines, column_of, is_prose
    )
    rows = []
    for texts in groups:
        by_column: list[list[Text]] = [[] for _ in headings]
        for text in texts:
            by_column[column_of[text]].append(text)
        doubts = {column_of[text] for text in texts if text in doubtful}
        if not is_prose:
            crowded = (sum(text.is_number for text in cell) > 1 for cell in by_column)
            doubts |= {column for column, is_crowded in enumerate(crowded) if is_crowded}
        placed = [(column_of[text], text) for text in texts]
        rows.append(GridRow([joined(cell) for cell in by_column], page.number, doubts, placed))
    return rows


def _columns(
    lines: list[Line], headings: list[Heading], page: Page, guides: list[Line]
) -> tuple[dict[Text, int], set[Text]]:
    """Each text's column, and the numbers that could as well be in another."""
    column_of: dict[Text, int] = {}
    doubtful: set[Text] = set()
    loose = [] if headings[0].walls else list(guides)
    for line in lines:
        rest = []
        for text in line.texts:
            left, right = walled(text, line, page) or (0, 0)
            inside = [index for index, own in enumerate(headings) if left < own.strip.x < right]
            # Under a ruled header, a cell across several columns is merged.
            if len(inside) == 1 or (inside and headings[0].walls and len(page.walls(text.y)) > 2):
                column_of[text] = inside[0]
                if len(inside) > 1 and inside[0] and text.is_number:
                    doubtful.add(text)
            else:
                rest.append(text)
        if rest:
            loose.append(Line(rest))
    strips, across = strips_of(line for line in loose if len(line.texts) > 1)
    for line in loose:
        if len(line.texts) == 1:
            text = line.texts[0]
            met = under(text, strips)
            if len(met) == 1:
                met[0].texts.append(text)
            else:
                across.append(text)
    matched, unsure = _match(
        strips, headings, {t: at for at, line in enumerate(loose) for t in line.texts}
    )
    for strip, column in matched.items():
        column_of |= dict.fromkeys(strip.texts, column)
        doubtful |= {text for text in strip.texts if strip in unsure and text.is_number}
    for text in across:
        met = under(text, strips)
        own = [i for i, h in enumerate(headings) if text.overlaps(h.strip.left, h.strip.right)]
        column_of[text] = matched[met[0]] if met else own[0] if own else _nearest(text.x, headings)
        if text.is_number and (met or len(own) != 1):
            doubtful.add(text)
    return column_of, doubtful


def _nearest(x: float, headings: list[Heading]) -> int:
    return min(range(len(headings)), key=lambda index: abs(headings[index].strip.x - x))


def _match(
    strips: list[Strip], headings: list[Heading], rows_of: dict[Text, int]
) -> tuple[dict[Strip, int], set[Strip]]:
    """Each strip's heading, and the strips whose heading is a guess.

    A spreadsheet sets headers to the left and numbers to the right, so a number can be nearer to
    the next header than to its own. Nearness therefore proves nothing; overlap and order do.
    """
    options: dict[Strip, list[int]] = {}
    apart = []  # under no header at all
    for strip in strips:
        met = [
            index
            for index, heading in enumerate(headings)
            if strip.left < heading.strip.right and strip.right > heading.strip.left
        ]
        if len(met) > 1 and not strip.is_numeric:
            met = met[:1]  # a long text runs on to the right
        if not met:
            apart.append(strip)
        after = sum(heading.strip.x < strip.x for heading in headings)
        options[strip] = met or [i for i in (after - 1, after) if 0 <= i < len(headings)]
    _keep_order(strips, options, rows_of)
    # Where the clear numbers all stand on one side of their headers, so do the others.
    sides = [
        strip.x > headings[some[0]].strip.x
        for strip, some in options.items()
        if len(some) == 1 and some[0] > 0 and strip.is_numeric and strip in apart
    ]
    for strip in apart if len(sides) > 1 and len(set(sides)) == 1 else ():
        if strip.is_numeric and len(options[strip]) == 2:
            options[strip] = options[strip][:1] if True in sides else options[strip][1:]
    matched = {
        strip: min(some, key=lambda index: abs(headings[index].strip.x - strip.x))
        for strip, some in options.items()
    }
    unsure = {strip for strip, some in options.items() if len(some) > 1}
    for one, other in pairwise(strips):
        if matched[one] == matched[other] and one.is_numeric and other.is_numeric:
            unsure |= {one, other}
    return matched, unsure


def _keep_order(
    strips: list[Strip], options: dict[Strip, list[int]], rows_of: dict[Text, int]
) -> None:
    """Narrow the options: neighbours are different columns, unless a word fills a number's gap."""
    rows = {strip: {rows_of[text] for text in strip.texts} for strip in strips}
    pairs = [
        (one, other)
        for one, other in pairwise(strips)
        if (one.is_numeric and other.is_numeric) or rows[one] & rows[other]
    ]
    for one, other in pairs:
        options[other] = [at for at in options[other] if at > options[one][0]] or options[other]
    for one, other in reversed(pairs):
        options[one] = [at for at in options[one] if at < options[other][-1]] or options[one]


def _ruled_rows(
    lines: list[Line], column_of: dict[Text, int], page: Page, is_prose: bool
) -> list[list[Text]]:
    """The texts of each row, if rules part the rows. A merged cell is in each of its rows."""
    texts = [text for line in lines for text in line.texts]
    floors = {text: page.floors(text.x) for text in texts}
    edges = sorted({y for some in floors.values() for y in some})
    band_of = {text: bisect(edges, text.y) for text in texts}
    bands = sorted(set(band_of.values()))
    is_key = {text: text.is_number and not (is_prose and column_of[text]) for text in texts}
    figures = Counter((band_of[text], column_of[text]) for text in texts if is_key[text])
    full_lines = Counter(bisect(edges, line.y) for line in lines if is_row(line))
    if len(bands) == 1 and not (0 < bands[0] < len(edges) and len(page.walls(lines[0].y)) > 2):
        return []
    if any(count > 1 and full_lines[band] > 1 for (band, _column), count in figures.items()):
        return []
    if not is_prose and any(count > 2 for count in full_lines.values()):
        return []
    cells: dict[tuple[int, int, int], list[Text]] = {}
    for text in texts:
        at = bisect(floors[text], text.y)
        first = last = band_of[text]
        if 0 < at < len(floors[text]):
            first, last = bisect(edges, floors[text][at - 1]), bisect(edges, floors[text][at]) - 1
        cells.setdefault((column_of[text], first, last), []).append(text)
    rows: dict[int, list[Text]] = {}
    merged = []
    for (_column, first, last), own in cells.items():
        is_list = sum(bool(re.search(r"\d", text.text)) for text in own) > 1 and not is_prose
        if first == last or is_list:
            for text in own:
                rows.setdefault(band_of[text], []).append(text)
        else:
            merged.append((first, last, own))
    for first, last, own in merged:
        for band in [band for band in rows if first <= band <= last] or [first]:
            rows.setdefault(band, []).extend(own)
    return [rows[band] for band in sorted(rows)]


def _unruled_rows(
    lines: list[Line], column_of: dict[Text, int], is_prose: bool
) -> list[list[Text]]:
    """Each line that starts a row, with the lines of its wrapped cells."""

    def starts_row(line: Line) -> bool:
        has_key = column_of[line.texts[0]] == 0
        if is_prose:
            return (
                has_key and (len(line.texts) > 1 or line is lines[0]) and not line.text[0].islower()
            )
        return has_key or is_row(line) or line.texts[0].is_number

    starts = [index for index, line in enumerate(lines) if starts_row(line)] or [0]
    cuts = [0]
    for start, following in pairwise(starts):
        # Cells set in the middle of their row begin above its name: cut at the widest gap.
        gaps = {at: lines[at].y - lines[at - 1].y for at in range(start + 1, following + 1)}
        widest = max(gaps, key=lambda at: gaps[at])
        cuts.append(widest if gaps[widest] > gaps[following] + 1 else following)
    if is_prose and starts[0] and lines[starts[0]].y - lines[starts[0] - 1].y > lines[0].size:
        cuts.insert(1, starts[0])  # the end of a row from the page before
    return [
        [text for line in lines[start:end] for text in line.texts]
        for start, end in pairwise([*cuts, len(lines)])
    ]
