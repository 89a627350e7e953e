"""Shows pages in one browser tab, at each width.

A load costs several times more than a layout, mostly for the style sheets. So of the pages that
have the same style sheets, and no script of their own, one is loaded and the others swapped in.
"""

import json
import re
from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field

WIDTHS_PX = (1366, 390)
_LOOK = """async (asked) => (await import("/static/crawl/survey.js")).look(asked)"""
_STYLES = re.compile(r'<link rel="stylesheet"[^>]*>')
_SHARED_SCRIPTS = re.compile(r'<script [^>]*/js/(?:page|charts)\.js">')
_RUNS_SCRIPT = re.compile(r"<script|data-job=|data-back")


@dataclass
class View:
    """A page in one language, and what was found in it."""

    name: str
    address: str
    language: str
    html: str
    axe_widths_px: Container[int]
    texts: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def _by_shared_load(views: Iterable[View]) -> Iterable[list[View]]:
    groups = defaultdict(list)
    for view in views:
        is_alone = _RUNS_SCRIPT.search(_SHARED_SCRIPTS.sub("", view.html))
        groups[id(view) if is_alone else tuple(_STYLES.findall(view.html))].append(view)
    return groups.values()


class Tab:
    def __init__(self, page, load):
        """`load(view)` opens the view in the page, in its language."""
        self.page, self.load, self.errors = page, load, []
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    def survey(self, views: Iterable[View]) -> None:
        for group in _by_shared_load(views):
            self.load(group[0])
            shown = group[0]
            # It starts at the width that the last page left, which saves a resize.
            left_px = self.page.viewport_size["width"]
            for width_px in sorted(WIDTHS_PX, key=lambda each: each != left_px):
                if width_px != left_px:
                    self.page.set_viewport_size({"width": width_px, "height": 768})
                for view in group:
                    self._look(view, width_px, is_shown=view is shown)
                    shown = view

    def _look(self, view: View, width_px: int, is_shown: bool) -> None:
        asked = {
            "html": "" if is_shown else view.html,
            "withTexts": not view.texts,
            "withAxe": width_px in view.axe_widths_px,
        }
        faults, texts = json.loads(self.page.evaluate(_LOOK, asked))
        view.texts += texts
        view.faults += [f"at {width_px} px, {fault}" for fault in faults]
        view.faults += [f"console: {error}" for error in self.errors]
        self.errors.clear()
