"""The tables of a document, joined across its pages."""

import re
from dataclasses import dataclass, field, replace
from itertools import dropwhile, pairwise

from ...sorting import component_named
from ...words.cells import folded
from .blocks import Block, find_blocks, fits, grow, is_key_header, is_row
from .cells import GridRow, place_rows
from .columns import Strip, strips_of, under
from .headers import Heading, read_header
from .pages import Box, Line, Page, Text
from .panels import panels

MOST_LINES_ABOVE = 25
_VALUE = re.compile(r"\d[./-]\d\d?[./-]\d|\d,? (\w+ )?(19|20)\d\d$|^[A-Z]{1,4}-\d+\w?$")
_CONTINUED = re.compile(r"\W*\b(cont|continu\w+|cont'?d|segue|seguito|suite|forts\w*|sigue)\b\W*")


@dataclass(eq=False)
class Grid:
    """A table as it is printed, before anything is known of its meaning."""

    header: list[str]  # blank if it has none
    rows: list[GridRow]
    above: list[Line]
    boxes: list[tuple[int, Box]]  # by page, in shares of its picture
    below: list[Line] = field(default_factory=list)
    is_prose: bool = False
    stray_page: int | None = None  # where figures follow that may be more of its rows
    # Its last piece, which the next page may go on from:
    headings: list[Heading] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    is_ruled: bool = False

    @property
    def pages(self) -> list[int]:
        return sorted({page for page, _box in self.boxes})

    @property
    def is_form(self) -> bool:
        """Labels and values, such as a tank's data, which tell of the tables after them."""
        is_one_row = len(self.rows) == 1 and not is_key_header(self.header[0])
        return self.is_loose or is_one_row

    @property
    def is_loose(self) -> bool:
        return not any(self.header) or self.has_values_on_top

    @property
    def has_values_on_top(self) -> bool:
        """Whether what was taken for its header is the first row of a form."""
        pairs = list(zip(self.header[::2], self.header[1::2], strict=False))
        is_labelled = all(label and not re.search(r"\d", label) for label, _value in pairs)
        has_value = any(_VALUE.search(value) for _label, value in pairs)
        return len(self.header) <= 6 and is_labelled and has_value


def find_grids(pages: list[Page], lines_by_page: dict[int, list[Line]] | None = None) -> list[Grid]:
    """The tables of whole pages, or of the lines given for each."""
    grids: list[Grid] = []
    carried: list[Line] = []
    for page in pages:
        parts = [lines_by_page[page.number]] if lines_by_page else panels(page)
        open_grid = _left_open(grids, page)
        # A title may be the last line of the page before.
        carried = [line for line in carried if not line.is_furniture][-2:]
        above: list[Line] = []
        for lines in parts:
            if open_grid and lines is parts[0]:
                lines = _carry_on(open_grid, lines, page)
            blocks, rest = find_blocks(lines, page)
            for block in blocks:
                block.above = above + block.above
                is_first = not grids or grids[-1].pages[-1] < page.number
                if is_first and not _content(block.above) and len(block.header) < 3:
                    block.above = [*(carried if not open_grid else []), *block.above]
                above = _add(grids, block, page)
            if grids and blocks:
                grids[-1].below = _content(rest)[:3]
            above += rest
        carried = above
    return grids


def _content(lines: list[Line]) -> list[Line]:
    return [line for line in lines if not line.is_furniture]


def _last_headed(grids: list[Grid]) -> Grid | None:
    """A footnote or a box for signatures may follow a table that goes on overleaf."""
    return next((grid for grid in reversed(grids[-3:]) if not grid.is_loose), None)


def _left_open(grids: list[Grid], page: Page) -> Grid | None:
    """The table that the page before ended with."""
    last = _last_headed(grids)
    return last if last and last.pages[-1] == page.number - 1 else None


def _moved(line: Line, shift: float) -> Line:
    return Line([replace(t, left=t.left + shift, right=t.right + shift) for t in line.texts])


def _carry_on(grid: Grid, lines: list[Line], page: Page) -> list[Line]:
    """Take the rows with which a page goes on, its header not repeated. Gives the other lines."""
    content = list(dropwhile(lambda line: _CONTINUED.search(folded(line.text)), _content(lines)))
    first = next((line for line in content[:8] if len(line.texts) > 1), None)
    if first is None or not (grid.is_prose or is_row(first)):
        return lines
    if any(_starts_anew(grid, line, first) for line in lines if line.y < first.y):
        return lines
    shift = _shift(grid, first, page)
    if shift is None:
        return lines
    guides = [_moved(line, shift) for line in grid.lines[-40:]]
    start = 0 if grid.is_prose else content.index(first) + 1
    seeds = guides if grid.is_prose else [*guides, first]
    body = content[: grow(content, start, seeds, page, grid.is_prose)]
    if first not in body:
        return lines
    grid.headings = [_shifted(heading, shift) for heading in grid.headings]
    grid.lines = guides
    _extend(grid, place_rows(body, grid.headings, page, grid.is_prose, guides), body, page, [])
    return [line for line in lines if line.is_furniture or line.y > body[-1].y]


def _starts_anew(grid: Grid, line: Line, first: Line) -> bool:
    """Whether a line above a page's first row is a title, or the header once more."""
    if sum(any(text.text in label for label in grid.header) for text in line.texts) > 1:
        return not grid.is_prose or line.texts[0].text in grid.header[0]
    if _plain(line) in map(_plain, grid.above) or _CONTINUED.search(folded(line.text)):
        return False
    is_named = bool(component_named(line.text)) and not grid.is_prose
    if line.is_furniture:
        return is_named and len(line.text.split()) <= 3  # another sheet's name
    is_wrapped = line.texts[0].left > first.texts[0].right
    return line.is_bold or line.size > 1.1 * first.size or (is_named and not is_wrapped)


def _shift(grid: Grid, first: Line, page: Page) -> float | None:
    """How far the columns have moved on this page, as on facing pages; None if they are others."""
    walls = page.walls(first.y)
    edges = sorted({x for heading in grid.headings for x in heading.walls or ()})
    if edges and len(walls) > 2:
        shifts = [0.0, walls[0] - edges[0]]
        alike = (s for s in shifts if all(any(abs(x + s - w) < 3 for w in walls) for x in edges))
        return next(alike, None)
    if grid.is_ruled and len(walls) <= 2:
        return None
    if grid.is_prose:
        return 0.0
    strips, _across = strips_of(grid.lines)
    if fits(first, strips):
        return 0.0
    shift = first.texts[0].x - grid.lines[-1].texts[0].x
    if len(first.texts) == len(strips):
        moved, _across = strips_of(_moved(line, shift) for line in grid.lines)
        if fits(first, moved) and all(under(text, moved) for text in first.texts):
            return shift
    # The rows so far may have left some of its columns empty.
    is_clear = all(len(under(text, strips)) <= 1 for text in first.texts)
    is_narrower = len(strips) < len(grid.headings) >= len(first.texts)
    return 0.0 if is_clear and is_narrower and under(first.texts[0], strips[:1]) else None


def _shifted(heading: Heading, shift: float) -> Heading:
    strip = Strip(heading.strip.left + shift, heading.strip.right + shift, heading.strip.texts)
    walls = (heading.walls[0] + shift, heading.walls[1] + shift) if heading.walls else None
    return replace(heading, strip=strip, walls=walls)


def _box(texts: list[Text], page: Page) -> tuple[int, Box]:
    left, right = min(t.left for t in texts), max(t.right for t in texts)
    top, bottom = min(t.top for t in texts), max(t.bottom for t in texts)
    return page.number, page.shares((left - 3, top - 3, right + 3, bottom + 3))


def _extend(grid: Grid, rows: list[GridRow], body: list[Line], page: Page, top: list[Text]) -> None:
    grid.boxes.append(_box([*top, *(text for row in rows for _column, text in row.texts)], page))
    grid.is_ruled = len(page.walls(body[-1].y)) > 2
    grid.lines = body if len(body) > 3 or top else grid.lines + body
    if grid.is_prose and grid.rows and not rows[0].cells[0]:  # one row, broken by the page
        pairs = zip(grid.rows[-1].cells, rows.pop(0).cells, strict=True)
        grid.rows[-1].cells = [f"{start} {end}".strip() for start, end in pairs]
    grid.rows += rows


def _add(grids: list[Grid], block: Block, page: Page) -> list[Line]:
    """Make a table of a block, or more rows of the last. Gives the lines that bear on the next."""
    headings, others = read_header(block.header, page)
    header_y = max((text.y for heading in headings for text in heading.strip.texts), default=1e9)
    above = (block.above + [line for line in others if line.y < header_y])[-MOST_LINES_ABOVE:]
    body = [line for line in others if line.y > header_y] + block.body
    strips, _across = strips_of(line for line in body if len(line.texts) > 1)
    if not headings:
        headings = [Heading(Strip(strip.left, strip.right)) for strip in strips]
    elif strips and strips[0].right < headings[0].strip.left and not strips[0].is_numeric:
        headings.insert(0, Heading(Strip(strips[0].left, strips[0].right)))  # a blank corner
    if not headings:
        return above + body
    headings = _without_blank_ends(headings, body)
    last = _last_headed(grids)
    is_in_line = last and [h.strip.left for h in last.headings] == [h.strip.left for h in headings]
    rows = place_rows(
        body, headings, page, block.is_prose, last.lines if last and is_in_line else []
    )
    if grids and not grids[-1].below:
        grids[-1].below = _content(above)[:3]
    spans = _side_by_side([heading.label for heading in headings])
    for start, end in spans:
        own = headings[start:end]
        header = [heading.label for heading in own]
        part = [cut for row in rows if any((cut := _cut(row, start, end)).cells)]
        if not part:
            continue
        titles = _over(above, own) if len(spans) > 1 else above
        last = _last_headed(grids)
        if last and _repeats(last, header, titles, page):
            grid = last
        else:
            if last and _may_go_on(last, header, part, above, page):
                last.stray_page = page.number
            grid = Grid(header, [], titles, [], is_prose=block.is_prose)
            grids.append(grid)
        top = [text for heading in own for text in (*heading.groups, *heading.strip.texts)]
        grid.headings = own
        _extend(grid, part, body, page, top)
    if grids and grids[-1].is_form:
        return [*block.above, *block.header, *block.body]
    return [line for line in above if line.is_furniture]


def _without_blank_ends(headings: list[Heading], body: list[Line]) -> list[Heading]:
    """A form's frame, or a table beside this one, leaves empty ruled columns at its sides."""
    places = [text.x for line in body for text in line.texts]
    used = [
        index
        for index, heading in enumerate(headings)
        if heading.label or any(heading.strip.left <= x <= heading.strip.right for x in places)
    ]
    return headings[used[0] : used[-1] + 1] if used else headings


def _cut(row: GridRow, start: int, end: int) -> GridRow:
    doubts = {column - start for column in row.doubts if start <= column < end}
    texts = [(column - start, text) for column, text in row.texts if start <= column < end]
    return GridRow(row.cells[start:end], row.page, doubts, texts)


def _side_by_side(labels: list[str]) -> list[tuple[int, int]]:
    """The columns of each table, where several stand side by side.

    A second starts at a header of names, if the headers after it repeat one from before it.
    """
    starts = [0]
    for index, label in enumerate(labels):
        before = [other for other in labels[starts[-1] : index] if other]
        after = set(labels[index:])
        if len(before) > 1 and is_key_header(label) and is_key_header(before[0]):
            is_late = label != before[0] and before[0] in after
            if after & set(before) and not is_late and index < len(labels) - 1:
                starts.append(index)
    if len(starts) == 1:
        return [(0, len(labels))]
    return [
        (start, max(index for index in range(start, end) if labels[index]) + 1)
        for start, end in pairwise([*starts, len(labels)])
    ]


def _over(above: list[Line], headings: list[Heading]) -> list[Line]:
    """The lines above tables that stand side by side, with just this one's title."""
    if (
        not above
        or len(above[-1].texts) < 2
        or not any(component_named(t.text) for t in above[-1].texts)
    ):
        return above
    left, right = headings[0].strip.left - 10, headings[-1].strip.right
    own = [text for text in above[-1].texts if text.overlaps(left, right)]
    return [*above[:-1], Line(own)] if own else above[:-1]


def _plain(line: Line) -> str:
    return _CONTINUED.sub("", folded(line.text))


def _new_lines(last: Grid, above: list[Line]) -> list[Line]:
    """What stands above a table and did not above the last. A running head may name a new sheet."""
    known = set(map(_plain, last.above))
    return [
        line
        for line in above
        if _plain(line) not in known and not _CONTINUED.search(folded(line.text))
        if not line.is_furniture or (component_named(line.text) and len(line.text.split()) <= 3)
    ]


def _repeats(last: Grid, header: list[str], above: list[Line], page: Page) -> bool:
    """The same header under no new title is the same table."""
    is_near = page.number - last.pages[-1] <= 1
    return last.header == header and is_near and not _new_lines(last, above)


def _may_go_on(
    last: Grid, header: list[str], rows: list[GridRow], above: list[Line], page: Page
) -> bool:
    """Whether figures with no header of their own to speak of may be more of the last table."""
    if page.number - last.pages[-1] > 1 or any(map(is_key_header, header[:2])):
        return False
    if len(_new_lines(last, above)) > (0 if any(header) else 2):
        return False
    has_figures = any(text.is_number for _column, text in rows[0].texts)
    is_named = bool(re.search(r"\d", rows[0].cells[0])) or len(header) > 2
    return has_figures and is_named and not last.is_prose
