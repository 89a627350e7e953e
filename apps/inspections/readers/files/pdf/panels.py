"""Ruled tables that stand beside something else on their page."""

from .pages import Box, Line, Page, lines_of


def panels(page: Page) -> list[list[Line]]:
    """The lines in the order of reading: a ruled table comes apart from what is beside it."""
    rest = [text for line in page.lines for text in line.texts]
    apart: list[list[Line]] = []
    for left, top, right, bottom in _frames(page):
        level = [text for text in rest if top < text.y < bottom]
        beside = [text for text in level if not text.overlaps(left, right)]
        is_taken = any(top < lines[-1].y and lines[0].y < bottom for lines in apart)
        if len(beside) < len(level) and (beside or is_taken):
            # Its title comes with it.
            own = {t for t in rest if top - 3 * t.size < t.y < bottom and left - 9 < t.x < right}
            apart.append(lines_of(text for text in rest if text in own))
            rest = [text for text in rest if text not in own]
    if not apart:
        return [page.lines]
    furniture = {text for line in page.lines if line.is_furniture for text in line.texts}
    lines = lines_of(rest)
    for line in lines:
        line.is_furniture = line.texts[0] in furniture
    apart = [panel for panel in apart if panel]
    first = min((panel[0].y for panel in apart), default=0)
    above, below = [ln for ln in lines if ln.y < first], [ln for ln in lines if ln.y >= first]
    return [above, *apart, below]


def _frames(page: Page) -> list[Box]:
    """The outlines of grids: level rules that three or more of the same upright rules cross."""
    frames: list[list[float]] = []
    for rule in page.levels[:500]:
        crossing = [
            upright
            for upright in page.uprights
            if rule.start - 2 <= upright.at <= rule.end + 2
            and upright.start - 2 <= rule.at <= upright.end + 2
        ]
        if len(crossing) < 3:
            continue
        top, bottom = min(u.start for u in crossing), max(u.end for u in crossing)
        for frame in frames:
            if rule.start < frame[2] and rule.end > frame[0] and top <= frame[3] + 2:
                frame[0], frame[2] = min(frame[0], rule.start), max(frame[2], rule.end)
                frame[3] = max(frame[3], bottom)
                break
        else:
            frames.append([rule.start, top, rule.end, bottom])
    frames.sort(key=lambda frame: (round(frame[1] / 20), frame[0]))
    return [(left, top, right, bottom) for left, top, right, bottom in frames]
