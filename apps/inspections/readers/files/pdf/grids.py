"""The tables of a document, joined across its pages."""

import re
from dataclasses import dataclass, field, replace

from ...words.cells import folded
from .blocks import Block, find_blocks, fits, grow, is_key_header, is_row
from .cells import GridRow, place_rows
from .columns import Strip, strips_of
from .headers import Heading, read_header
from .pages import Box, Line, Page, Text, panels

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

    @property
    def pages(self) -> list[int]:
        return sorted({page for page, _box in self.boxes})

    @property
    def is_form(self) -> bool:
        """Labels and values, such as a tank's data, which tell of the tables after them."""
        is_one_row = len(self.rows) == 1 and not is_key_header(self.header[0])
        return not any(self.header) or is_one_row or self.has_values_on_top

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


def _left_open(grids: list[Grid], page: Page) -> Grid | None:
    """The table that the page before ended with."""
    last = next((grid for grid in reversed(grids[-3:]) if any(grid.header)), None)
    return last if last and last.pages[-1] == page.number - 1 else None


def _moved(line: Line, shift: float) -> Line:
    return Line([replace(t, left=t.left + shift, right=t.right + shift) for t in line.texts])


def _carry_on(grid: Grid, lines: list[Line], page: Page) -> list[Line]:
    """Take the rows with which a page goes on, its header not repeated. Gives the other lines."""
    content = _content(lines)
    start = 0
    while start < min(len(content), 2) and _CONTINUED.search(folded(content[start].text)):
        start += 1
    first = next((line for line in content[start : start + 8] if len(line.texts) > 1), None)
    if first is None or not (grid.is_prose or is_row(first)):
        return lines
    strips, _across = strips_of(grid.lines)
    shifts = [0.0]
    if len(first.texts) == len(strips):  # facing pages have other margins
        shifts.append(first.texts[0].x - grid.lines[-1].texts[0].x)
    for shift in shifts:
        seeds = [_moved(line, shift) for line in grid.lines[-40:]]
        if not fits(first, strips_of(seeds)[0]) and not (grid.is_prose and not shift):
            continue
        if grid.is_prose and not _has_walls_of(grid, content[start], page):
            continue
        end = grow(content, start, seeds, page, grid.is_prose)
        body = content[start:end]
        before = body[: body.index(first)] if first in body else None
        if before is None or any(line.size > 1.1 * first.size or line.is_bold for line in before):
            continue
        if shift:
            grid.headings = [_shifted(heading, shift) for heading in grid.headings]
        _extend(grid, place_rows(body, grid.headings, page, grid.is_prose), body, page, [])
        return [line for line in lines if line.is_furniture or line.y > body[-1].y]
    return lines


def _has_walls_of(grid: Grid, line: Line, page: Page) -> bool:
    walls = page.walls(line.y)
    own = [heading.walls[0] for heading in grid.headings if heading.walls]
    return all(any(abs(x - wall) < 3 for wall in walls) for x in own)


def _shifted(heading: Heading, shift: float) -> Heading:
    strip = Strip(heading.strip.left + shift, heading.strip.right + shift, heading.strip.texts)
    return replace(heading, strip=strip)


def _box(texts: list[Text], page: Page) -> tuple[int, Box]:
    left, right = min(t.left for t in texts), max(t.right for t in texts)
    top, bottom = min(t.top for t in texts), max(t.bottom for t in texts)
    return page.number, page.shares((left - 3, top - 3, right + 3, bottom + 3))


def _extend(grid: Grid, rows: list[GridRow], body: list[Line], page: Page, top: list[Text]) -> None:
    grid.boxes.append(_box([*top, *(text for row in rows for _column, text in row.texts)], page))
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
    rows = place_rows(body, headings, page, block.is_prose)
    if grids and not grids[-1].below:
        grids[-1].below = _content(above)[:3]
    for start, end in _side_by_side([heading.label for heading in headings]):
        own = headings[start:end]
        header = [heading.label for heading in own]
        part = [cut for row in rows if any((cut := _cut(row, start, end)).cells)]
        if not part:
            continue
        last = next((grid for grid in reversed(grids[-3:]) if any(grid.header)), None)
        if last and _repeats(last, header, above, page):
            grid = last
        else:
            if last and not any(header) and _may_go_on(last, part, above, page):
                last.stray_page = page.number
            grid = Grid(header, [], above, [], is_prose=block.is_prose)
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
    """A long list is set in several columns, each under the same header."""
    filled = [index for index, label in enumerate(labels) if label]
    if filled and is_key_header(labels[filled[0]]):
        starts = [index for index in filled if labels[index] == labels[filled[0]]]
        spans = []
        for start, end in zip(starts, [*starts[1:], len(labels)], strict=True):
            spans.append((start, max(index for index in filled if index < end) + 1))
        if len(spans) > 1 and all(end - start > 1 for start, end in spans):
            return spans
    return [(0, len(labels))]


def _plain(lines: list[Line]) -> set[str]:
    return {_CONTINUED.sub("", folded(line.text)) for line in _content(lines)}


def _repeats(last: Grid, header: list[str], above: list[Line], page: Page) -> bool:
    """The same header under no new title is the same table."""
    if last.header != header or page.number - last.pages[-1] > 1:
        return False
    new = [line for line in _content(above) if not _plain([line]) <= _plain(last.above) | {""}]
    return all(_CONTINUED.search(folded(line.text)) for line in new)


def _may_go_on(last: Grid, rows: list[GridRow], above: list[Line], page: Page) -> bool:
    is_near = page.number - last.pages[-1] <= 1 and len(_content(above)) <= 2
    figures = sum(text.is_number for _column, text in rows[0].texts)
    return is_near and figures > 1 and len(rows[0].cells) >= len(last.header) / 2
