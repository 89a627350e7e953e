"""A page as lines of texts, with the rules drawn between them. Lengths are in points."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

Box = tuple[float, float, float, float]  # left, top, right, bottom
_NUMBER = re.compile(r"[<>≤≥~]?\s?[-+−–]?\s?(\d[\d.,]*|[.,]\d+)\s?(%|mm|in|\"|°|mils?|m)?\s?\**")
DECIMAL = re.compile(r"[-+−]?\d*[.,]\d+")
KERNING = 0.13  # of the type's size: the widest gap between the letters of one word
MOST_RULES = 1500  # in one direction; more are a drawing


@dataclass(eq=False)
class Text:
    """Words that belong together: one line of one cell."""

    left: float
    top: float
    right: float
    bottom: float
    text: str
    bold: bool = False

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def size(self) -> float:
        return self.bottom - self.top

    @cached_property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text))

    def overlaps(self, left: float, right: float) -> bool:
        return self.left < right and self.right > left


@dataclass(eq=False)
class Line:
    texts: list[Text]
    is_furniture: bool = False  # a running head or foot

    @cached_property
    def text(self) -> str:
        return " ".join(text.text for text in self.texts)

    @cached_property
    def y(self) -> float:
        return sum(text.y for text in self.texts) / len(self.texts)

    @cached_property
    def size(self) -> float:
        return max(text.size for text in self.texts)

    @property
    def is_bold(self) -> bool:
        return all(text.bold for text in self.texts)


class Rule(NamedTuple):
    at: float  # y of a level rule, x of an upright one
    start: float
    end: float


@dataclass(eq=False)
class Page:
    number: int
    width: float  # once it is turned so that its text is upright
    height: float
    turns: int
    is_picture: bool
    levels: list[Rule]
    uprights: list[Rule]
    text_span: tuple[float, float]  # from the leftmost text to the rightmost
    lines: list[Line] = field(default_factory=list)

    def walls(self, y: float) -> list[float]:
        """The upright rules that cross this height, from the left. Two frames count as one."""
        walls = [rule.at for rule in self.uprights if rule.start <= y <= rule.end]
        if len(walls) > 1 and walls[1] < min(self.text_span[0], walls[0] + 18):
            walls.pop(0)
        if len(walls) > 1 and walls[-2] > max(self.text_span[1], walls[-1] - 18):
            walls.pop()
        return walls

    def floors(self, x: float) -> list[float]:
        """The level rules that cross this place, from the top."""
        return [rule.at for rule in self.levels if rule.start <= x <= rule.end]

    def shares(self, box: Box) -> Box:
        """A box as shares of the width and height of the page's picture."""
        shares = (box[0] / self.width, box[1] / self.height)
        shares += (box[2] / self.width, box[3] / self.height)  # type: ignore[assignment]
        left, top, right, bottom = turn([min(max(s, 0), 1) for s in shares], -self.turns, 1, 1)
        return round(left, 4), round(top, 4), round(right, 4), round(bottom, 4)

    def points(self, shares: Box) -> Box:
        left, top, right, bottom = turn(shares, self.turns, 1, 1)
        return left * self.width, top * self.height, right * self.width, bottom * self.height


def turn(box: Sequence[float], turns: int, width: float, height: float) -> Box:
    """The box after a page of this size is turned clockwise by so many quarters."""
    left, top, right, bottom = box
    for _ in range(turns % 4):
        left, top, right, bottom = height - bottom, left, height - top, right
        width, height = height, width
    return left, top, right, bottom


def page_of(number: int, unpacked: dict[str, Any]) -> Page:
    turns, rules = unpacked["turns"], unpacked["rules"]
    width, height = unpacked["size"][::-1] if turns % 2 else unpacked["size"]
    levels = _joined(Rule((b[1] + b[3]) / 2, b[0], b[2]) for b in rules if b[2] - b[0] > 3)
    uprights = _joined(Rule((b[0] + b[2]) / 2, b[1], b[3]) for b in rules if b[3] - b[1] > 3)
    if max(len(levels), len(uprights)) > MOST_RULES:
        levels, uprights = [], []
    level_words = unpacked["words"].get(turns, [])
    span = (
        min((w[0] for w in level_words), default=0),
        max((w[2] for w in level_words), default=0),
    )
    page = Page(number, width, height, turns, unpacked["is_picture"], levels, uprights, span)
    texts = _texts(level_words, page)
    level = list(texts)
    for direction, words in unpacked["words"].items():
        if (direction - turns) % 2:
            texts += _set_on_end(_texts(words, None), turns - direction, level, page)
    page.lines = lines_of(texts)
    return page


def _set_on_end(texts: list[Text], turns: int, level: list[Text], page: Page) -> list[Text]:
    """Headers that are turned to save width, as texts in line with the `level` ones beside them."""
    turned: list[Text] = []
    for text in texts:
        box = (text.left, text.top, text.right, text.bottom)
        left, top, right, bottom = turn(box, turns, page.height, page.width)
        if text.is_number or not 0.06 * page.width < left < 0.94 * page.width:
            continue  # a chart's scale, or a note along the margin
        last = turned[-1] if turned else None
        if last and top < last.bottom and bottom > last.top:
            start, end = sorted((last.x, (left + right) / 2))
            is_walled = any(start < x < end for x in page.walls(last.y))
            if not is_walled and max(left - last.right, last.left - right) < 0.5 * text.size:
                last.left, last.right = min(last.left, left), max(last.right, right)
                last.text += " " + text.text
                continue
        turned.append(Text(left, top, right, bottom, text.text, text.bold))
    for text in turned:
        floors = page.floors(text.x)
        top = max((y for y in floors if text.top - 50 < y < text.y), default=text.top)
        bottom = min((y for y in floors if text.y < y < text.bottom + 50), default=text.bottom)
        beside = max((t for t in level if top < t.y < bottom), key=lambda t: t.y, default=None)
        text.bottom = beside.bottom if beside else bottom
        text.top = beside.top if beside else bottom - texts[0].size
    return turned


def _joined(rules: Iterable[Rule]) -> list[Rule]:
    """Borders are drawn cell by cell, and some are double: make whole lines of them."""
    tracks: list[list[Rule]] = []
    for rule in sorted(rules):
        if tracks and rule.at - tracks[-1][0].at < 2:
            tracks[-1].append(rule)
        else:
            tracks.append([rule])
    whole: list[Rule] = []
    for track in tracks:
        at = track[0].at
        for rule in sorted(track, key=lambda rule: rule.start):
            if whole and whole[-1].at == at and rule.start <= whole[-1].end + 2.5:
                whole[-1] = whole[-1]._replace(end=max(whole[-1].end, rule.end))
            else:
                whole.append(rule._replace(at=at))
    return whole


def _texts(words: list[list[Any]], page: Page | None) -> list[Text]:
    types_spaces = any(word[6] for word in words)
    texts: list[Text] = []
    for left, top, right, bottom, letters, bold, spaces in words:
        word = Text(left, top, right, bottom, letters, bold)
        if word.size <= 0:
            continue
        if texts and _runs_on(texts[-1], word, spaces if types_spaces else None, page):
            is_kerned = not spaces and left - texts[-1].right < KERNING * word.size
            texts[-1].right = right
            texts[-1].text += letters if is_kerned else " " + letters
        else:
            texts.append(word)
    return texts


def _runs_on(before: Text, word: Text, spaces: int | None, page: Page | None) -> bool:
    """Whether a space parts two words, and not the edge of a cell."""
    gap = (word.left - before.right) / word.size
    are_figures = before.text[-1].isdigit() or word.text[0].isdigit()
    if spaces is None:
        widest = 0.45
    elif spaces == 0:
        widest = KERNING
    else:
        widest = 0.7 if are_figures or spaces > 1 else 0.9
    if not -0.1 < gap < widest or abs(word.y - before.y) > 0.4 * word.size:
        return False
    if DECIMAL.fullmatch(word.text) and DECIMAL.fullmatch(before.text):
        return False
    return not page or not any(before.right - 1 < x < word.left + 1 for x in page.walls(word.y))


def lines_of(texts: Iterable[Text]) -> list[Line]:
    groups: list[list[Text]] = []
    for text in sorted(texts, key=lambda text: text.y):
        if groups and text.y - groups[-1][0].y < 0.4 * min(text.size, groups[-1][0].size):
            groups[-1].append(text)
        else:
            groups.append([text])
    return [Line(sorted(group, key=lambda text: text.left)) for group in groups]
