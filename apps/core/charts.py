"""A chart described once, in the site's units, for a page or a report to draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
GREY = "#667382"
LABEL_SHARE_OF_WIDTH = 0.12

Value = float | date | str
Dash = Literal["solid", "dash", "dot"]


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[Value]
    y: Sequence[Value | None]
    kind: Literal["line", "points", "bars"] = "line"
    colour: str = BLUE
    dash: Dash = "solid"
    symbol: Literal["circle", "square", "diamond", "triangle-up", "x"] = "circle"
    labels: Sequence[str] = ()
    in_legend: bool = True
    # False for points drawn at the chart's edge, whose labels say where they belong.
    placed_exactly: bool = True


@dataclass(frozen=True)
class Band:
    name: str
    x: Sequence[Value]
    low: Sequence[float]
    high: Sequence[float]
    colour: str = BLUE


@dataclass(frozen=True)
class Rule:
    """A labelled line across the chart, at a value of one axis."""

    name: str
    axis: Literal["x", "y"]
    at: Value
    colour: str = GREY
    dash: Dash = "dash"


@dataclass(frozen=True)
class Axis:
    title: str = ""
    log: bool = False
    limits: tuple[Any, Any] | None = None
    categories: bool = False
    order: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    bands: Sequence[Band] = ()
    rules: Sequence[Rule] = ()
    height_px: int = 340
    stacked: bool = False

    def crowded(self, rule: Rule) -> bool:
        """Whether another upright line would cross a label on this one's right."""
        upright: list[Any] = [other.at for other in self.rules if other.axis == "x"]
        if rule.axis != "x" or len(upright) < 2:
            return False
        shown: list[Any] = [*upright, *(x for series in self.series for x in series.x)]
        reach = LABEL_SHARE_OF_WIDTH * (max(shown) - min(shown))
        at: Any = rule.at
        return any(other > at and other - at < reach for other in upright)
