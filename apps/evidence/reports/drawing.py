"""Draws a chart's description as SVG, for a PDF."""

import io
import threading
import warnings
from dataclasses import replace
from datetime import date
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, ScalarFormatter

from apps.core.charts import Axis, Chart, Rule, Series
from apps.core.languages.formats import local_marks, number
from apps.core.languages.reader import ENGLISH, active_language
from apps.core.messages import render

FULL_WIDTH_IN = 6.7
PX_PER_IN = 130
MAX_LABELS = 60
DASHES = {"solid": "-", "dash": "--", "dot": ":"}
MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "x": "x"}
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "tankrbi",
    # Without this, a label that holds two dollar signs would be read as a formula.
    "text.parse_math": False,
    "font.family": "DejaVu Sans",
    "font.size": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#667382",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e2e6ec",
    "lines.linewidth": 1.2,
    "legend.frameon": False,
}
# Matplotlib's settings are global, and pages are served on several threads.
_drawing = threading.Lock()


def _numbers(values: Any) -> list[Any]:
    return [np.nan if value is None else value for value in values]


def _draw_series(axes: Axes, series: Series, x: list[Any], label_points: bool) -> Any:
    if series.kind == "points":
        marker = MARKERS[series.symbol]
        if 0 < len(series.labels) <= MAX_LABELS and label_points:
            for label, across, up in zip(series.labels, x, series.y, strict=False):
                axes.annotate(
                    render(label), (across, up), (3, 3), textcoords="offset points", fontsize=6
                )
        return axes.plot(x, _numbers(series.y), marker, color=series.colour, markersize=3)[0]
    return axes.plot(x, _numbers(series.y), DASHES[series.dash], color=series.colour)[0]


def _draw_bars(axes: Axes, chart: Chart) -> list[tuple[Any, Series]]:
    bars = [series for series in chart.series if series.kind == "bars"]
    places = [np.asarray(axes.convert_xunits(list(series.x)), float) for series in bars]
    gaps: Any = np.diff(np.unique(np.concatenate(places))) if bars else []
    width = 0.8 * min(gaps, default=1) / (1 if chart.stacked else max(len(bars), 1))
    tops: dict[float, float] = {}
    drawn = []
    for index, (series, x) in enumerate(zip(bars, places, strict=True)):
        heights = np.nan_to_num(_numbers(series.y))
        bottoms = np.array([tops.get(place, 0) for place in x])
        if chart.stacked:
            tops.update(zip(x, bottoms + heights, strict=True))
        shift = 0 if chart.stacked else (index - (len(bars) - 1) / 2) * width
        drawn.append((axes.bar(x + shift, heights, width, bottoms, color=series.colour), series))
    return drawn


def _draw_rule(axes: Axes, chart: Chart, rule: Rule, index: int) -> None:
    line: dict[str, Any] = {"color": rule.colour, "linestyle": DASHES[rule.dash], "linewidth": 0.9}
    at: Any = rule.at
    if rule.axis == "y":
        axes.axhline(at, **line)
        point, frame = (0.005, at), ("axes fraction", "data")
    else:
        axes.axvline(at, **line)
        # Upright lines that lie close together keep their labels apart by height.
        point, frame = (at, (0.93, 0.02, 0.12)[index % 3]), ("data", "axes fraction")
    gap, align = (-2, "right") if chart.crowded(rule) else (2, "left")
    axes.annotate(
        render(rule.name), point, (gap, 2), frame, "offset points", color=rule.colour, ha=align
    )


def _tick(value: float, _position: int) -> str:
    return number(value, ".0e" if 0 < abs(value) < 1e-4 else ",.10g").replace("e-0", "e-")


class _LocalNumbers(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return local_marks(super().__call__(x, pos))

    def get_offset(self) -> str:
        return local_marks(super().get_offset())


def _date_formatter(locator: AutoDateLocator) -> ConciseDateFormatter:
    if active_language() == ENGLISH:
        return ConciseDateFormatter(locator)
    # Matplotlib knows only English months. One format each for years, months, days and less.
    formats = ["%Y", "%m/%Y", "%d/%m/%Y", *["%H:%M"] * 3]
    return ConciseDateFormatter(locator, None, formats, None, formats, show_offset=False)


def _label_axis(axis: Any, described: Axis, sample: Any) -> None:
    axis.set_label_text(render(described.title))
    if isinstance(sample, date):
        locator = AutoDateLocator(minticks=3, maxticks=9)
        axis.set_major_locator(locator)
        axis.set_major_formatter(_date_formatter(locator))
    elif described.log:
        axis.set_major_formatter(FuncFormatter(_tick))
        axis.set_minor_formatter(NullFormatter())
    elif isinstance(axis.get_major_formatter(), ScalarFormatter):
        axis.set_major_formatter(_LocalNumbers())


def _legend_width_in(label_lengths: list[int]) -> float:
    """Roughly: each column has a mark, and then its letters."""
    return sum(0.5 + 0.06 * length for length in label_lengths)


def _draw(figure: Figure, chart: Chart, label_points: bool) -> None:
    axes = figure.subplots()
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    if chart.x.categories:
        chart = replace(chart, series=[replace(s, x=list(map(render, s.x))) for s in chart.series])
    for series in chart.series:
        axes.xaxis.update_units(list(series.x))
    legend: list[tuple[Any, str]] = []
    for band in chart.bands:
        x: Any = list(band.x)
        area = axes.fill_between(x, band.low, band.high, color=band.colour, alpha=0.18, linewidth=0)
        legend.append((area, render(band.name)))
    others = [
        (_draw_series(axes, s, list(s.x), label_points), s)
        for s in chart.series
        if s.kind != "bars"
    ]
    legend += [
        (mark, render(s.name)) for mark, s in [*_draw_bars(axes, chart), *others] if s.in_legend
    ]
    for index, rule in enumerate(sorted(chart.rules, key=lambda rule: rule.axis)):
        _draw_rule(axes, chart, rule, index)
    first = next((series for series in chart.series if len(series.x)), None)
    _label_axis(axes.xaxis, chart.x, first and first.x[0])
    _label_axis(axes.yaxis, chart.y, first and first.y[0])
    if not chart.y.log and all(type(y) is int for series in chart.series for y in series.y):
        axes.locator_params("y", integer=True)
    if chart.x.categories and first and len(first.x) > 1.5 * figure.get_figwidth():
        axes.tick_params("x", labelrotation=40)
    if chart.x.limits:
        axes.set_xlim(*chart.x.limits)
    if chart.y.limits:
        axes.set_ylim(*chart.y.limits)
    if len(legend) > 1:
        lengths = sorted((len(str(label)) for _handle, label in legend), reverse=True)
        columns = min(len(legend), round(figure.get_figwidth() / 1.7))
        while columns > 1 and _legend_width_in(lengths[:columns]) > figure.get_figwidth():
            columns -= 1
        figure.legend(*zip(*legend, strict=True), loc="outside lower center", ncols=columns)


def chart_svg(chart: Chart, share_of_width: float = 1.0, *, label_points: bool = False) -> str:
    size = (FULL_WIDTH_IN * share_of_width, chart.height_px / PX_PER_IN)
    text = io.StringIO()
    with _drawing, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        # The text stays text in the SVG, and the PDF finds it a font.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(size, layout="constrained")
        _draw(figure, chart, label_points)
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()
