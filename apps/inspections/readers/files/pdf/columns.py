"""Columns, as the strips of a page in which texts stand above each other."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...words.phrases import phrase
from .pages import Line, Page, Text


@dataclass(eq=False)
class Strip:
    left: float
    right: float
    texts: list[Text] = field(default_factory=list)

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def is_numeric(self) -> bool:
        return 2 * sum(text.is_number for text in self.texts) > len(self.texts)

    @property
    def label(self) -> str:
        """The texts from the top down, as a wrapped header is read."""
        return joined(self.texts)

    def add(self, text: Text) -> None:
        self.left = min(self.left, text.left)
        self.right = max(self.right, text.right)
        self.texts.append(text)


def joined(texts: Iterable[Text]) -> str:
    whole = ""
    for text in sorted(texts, key=lambda text: (round(text.y / 3), text.left)):
        if _is_one_word(whole, text.text):
            whole = whole.removesuffix("-") + text.text
        elif not whole or (whole.endswith("-") and whole[-2:-1].isalnum()):
            whole += text.text
        else:
            whole += " " + text.text
    return whole


def _is_one_word(before: str, after: str) -> bool:
    """A narrow cell breaks a word anywhere. Only a word of headers can be told to be broken."""
    start = re.search(r"([^\W\d]{3,})-?$", before[-40:])
    end = re.match(r"[^\W\d]+", after)
    if not start or not end or not (end[0].islower() or start[1].isupper()):
        return False
    whole = phrase(start[1] + end[0], True)
    is_half = before.endswith("-") or len(end[0]) == 1 or phrase(start[1], True).unknown
    return bool(is_half or phrase(end[0], True).unknown) and not whole.unknown


def under(text: Text, strips: Iterable[Strip]) -> list[Strip]:
    return [strip for strip in strips if text.overlaps(strip.left, strip.right)]


def add_line(strips: list[Strip], line: Line) -> list[Text]:
    """Widen the strips by a line's texts. Gives those that lie across several and were left out."""
    across = []
    for text in line.texts:
        met = under(text, strips)
        if len(met) > 1:
            across.append(text)
        elif met:
            met[0].add(text)
        else:
            strips.append(Strip(text.left, text.right, [text]))
    strips.sort(key=lambda strip: strip.left)
    return across


def strips_of(lines: Iterable[Line]) -> tuple[list[Strip], list[Text]]:
    """The strips, and the texts that lie across several. The fullest lines set them out."""
    strips: list[Strip] = []
    across = []
    for line in sorted(lines, key=lambda line: (-len(line.texts), -line.y)):
        across += add_line(strips, line)
    return strips, across


def walled(text: Text, line: Line, page: Page) -> tuple[float, float] | None:
    """The rules on both sides of a text that has a ruled cell's width to itself."""
    walls = page.walls(text.y)
    start = text.left + min(text.size, text.right - text.left) / 2
    left = max((x for x in walls if x <= start), default=None)
    right = min((x for x in walls if x > start), default=None)
    if left is None or right is None:
        return None
    if any(other is not text and left < other.left + 1 < right for other in line.texts):
        return None
    return left, right
