"""A report as plain blocks, which report.typ sets. Data reaches typst as JSON, never as markup."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext as _

from apps.core.charts import Chart
from apps.core.languages.formats import localize
from apps.core.languages.reader import active_language
from apps.core.messages import render, render_within
from apps.core.text import printable
from apps.core.units import UnitSystem

from .drawing import chart_svg
from .typesetting import characters_without_font, typeset

CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
class Cell:
    """Text with a style. A tone (red, amber or green) only ever stresses what the words say."""

    text: Any
    note: Any = ""
    tone: str = ""
    strong: bool = False
    mono: bool = False


@dataclass(frozen=True)
class Column:
    title: Any
    width: float = 1
    right: bool = False


def _plain(value: Any) -> str:
    text = localize(value) if isinstance(value, date) else render(value)
    return printable(CONTROL_CHARACTERS.sub("", text))


def _cell(value: Any) -> Any:
    if isinstance(value, Cell):
        return {**vars(value), "text": _cell(value.text), "note": _plain(value.note)}
    return "\N{EM DASH}" if value is None or value == "" else _plain(value)


def labelled(label: Any, text: Any) -> str:
    """French sets a space before the colon."""
    return gettext("%(label)s: %(text)s") % {"label": label, "text": text}


class Report:
    def __init__(self, title: str, author: str, footer: str, units: str) -> None:
        self.units = units
        self._blocks: list[dict[str, Any]] = []
        self._settings: dict[str, Any] = {
            "title": _plain(title),
            "running_title": _plain(title),
            "author": _plain(author),
            "footer": _plain(footer),
            "language": active_language(),
            "paper": "us-letter" if units == UnitSystem.US else "a4",
        }

    def _add(self, kind: str, **content: Any) -> None:
        self._blocks.append({"kind": kind, **content})

    def title(self, kicker: str, text: str, subtitle: str) -> None:
        self._add("title", kicker=kicker, text=_plain(text), subtitle=_plain(subtitle))

    def answer(
        self, label: str, text: str, marks: Iterable[Cell], reason: str, note: str, action: str = ""
    ) -> None:
        words = {"label": label, "text": text, "reason": _plain(reason), "note": _plain(note)}
        self._add("answer", marks=list(map(_cell, marks)), action=_plain(action), **words)

    def heading(self, text: Any, level: int = 1, *, numbered: bool = True) -> None:
        self._add("heading", text=_plain(text), level=level, numbered=numbered and level < 3)

    def paragraph(self, text: Any, *, leads: bool = False) -> None:
        """One that `leads` stays on the page of what follows it."""
        self._add("paragraph", text=_cell(text), leads=leads)

    def note(self, text: Any) -> None:
        self._add("note", text=_plain(text))

    def bullets(self, items: Iterable[Any]) -> None:
        if cells := list(map(_cell, items)):
            self._add("bullets", items=cells)

    def facts(self, pairs: Iterable[tuple[Any, Any]], columns: int = 1) -> None:
        if cells := [[_plain(name), _cell(value)] for name, value in pairs]:
            self._add("facts", pairs=cells, columns=columns)

    def terms(self, pairs: Iterable[tuple[Any, Any]]) -> None:
        """As `facts`, for short names with long texts."""
        if cells := [[_plain(name), _cell(value)] for name, value in pairs]:
            self._add("facts", pairs=cells, columns=1, widths=[1, 3.4])

    def table(
        self, columns: Sequence[Column], rows: Iterable[Sequence[Any]], if_empty: str = ""
    ) -> None:
        if cells := [list(map(_cell, row)) for row in rows]:
            heads = [{**vars(column), "title": _plain(column.title)} for column in columns]
            self._add("table", columns=heads, rows=cells)
        elif if_empty:
            self.paragraph(if_empty)

    def turn_sideways(self) -> None:
        """For a form that is filled in by hand: wide pages with narrow margins."""
        self._settings["sideways"] = True

    def boxes(
        self, columns: Sequence[Column], rows: Iterable[Sequence[Any]], *, upright: bool = False
    ) -> None:
        """A ruled table to write in. None is a grey box; `upright` turns the later heads."""
        heads = [{**vars(column), "title": _plain(column.title)} for column in columns]
        cells = [[None if text is None else _plain(text) for text in row] for row in rows]
        self._add("boxes", columns=heads, rows=cells, upright=upright)

    def picture(self, caption: str, svg: str, width: float = 1) -> None:
        self._add(
            "pictures", items=[{"caption": _plain(caption), "svg": _plain(svg), "width": width}]
        )

    def picture_pair(self, pictures: Sequence[tuple[str, str]]) -> None:
        """One or two captions with their SVG, each half of the page wide."""
        width = len(pictures) / 2
        items = [
            {"caption": _plain(text), "svg": _plain(svg), "width": width} for text, svg in pictures
        ]
        self._add("pictures", items=items)

    def charts(self, *charts: Chart | None, label_points: bool = False) -> None:
        """Side by side; None is left out."""
        shown = [chart for chart in charts if chart]
        items = [
            {
                "caption": _plain(c.title),
                "svg": _plain(chart_svg(c, 1 / len(shown), label_points=label_points)),
                "width": 1,
            }
            for c in shown
        ]
        if items:
            self._add("pictures", items=items)

    def matrix(
        self, columns: Sequence[str], rows: Sequence[tuple[str, Sequence[tuple[int, str]]]]
    ) -> None:
        """Each row is its name, and each cell's count and level: low, medium or high."""
        names = {
            "low": pgettext("risk", "low"),
            "medium": pgettext("risk", "medium"),
            "high": pgettext("risk", "high"),
        }
        self._add("matrix", columns=columns, rows=rows, level_names=names)

    def contents(self, title: str, depth: int = 1) -> None:
        self._add("contents", text=title, depth=depth)

    def page_break(self) -> None:
        self._add("page_break")

    @contextmanager
    def one_page(self) -> Iterator[None]:
        """What is added within gets a page of its own, and shrinks if it would not fit."""
        first = len(self._blocks)
        yield
        self._blocks[first:] = [{"kind": "one_page", "blocks": self._blocks[first:]}]

    def pdf(self) -> bytes:
        if missing := characters_without_font(json.dumps(self._blocks, ensure_ascii=False)):
            text = _(
                "The server may lack a font for these characters, which then print as boxes: %s."
            )
            self.note(text % ", ".join(f"U+{ord(character):04X}" for character in missing[:40]))
        return typeset(
            json.dumps({**self._settings, "blocks": render_within(self._blocks, UnitSystem.METRIC)})
        )
