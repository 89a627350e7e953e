"""Turns a chart's description into the figure that plotly.js draws."""

import math
from collections.abc import Iterator
from html import escape
from typing import Any

from django.utils.translation import gettext as _

from .charts import Axis, Band, Chart, Rule, Series, Value
from .languages.reader import ENGLISH, active_language
from .messages import render

Json = dict[str, Any]


def _text(value: Any) -> Any:
    """Plotly reads a subset of HTML in every label."""
    return escape(render(value), quote=False) if isinstance(value, str) else value


def _trace(series: Series) -> Json:
    trace: Json = {
        "name": _text(series.name),
        "x": [_text(value) for value in series.x],
        "y": [_text(value) for value in series.y],
        "hovertext": [_text(label) for label in series.labels],
        "showlegend": series.in_legend,
    }
    if not series.placed_exactly:
        trace["hoverinfo"] = "text"
    if series.kind == "bars":
        return {**trace, "type": "bar", "marker": {"color": series.colour}}
    if series.kind == "points":
        marker = {"color": series.colour, "symbol": series.symbol, "size": 8}
        return {**trace, "mode": "markers", "marker": marker}
    return {**trace, "mode": "lines", "line": {"color": series.colour, "dash": series.dash}}


def _band_traces(band: Band) -> Iterator[Json]:
    edge = {"x": list(band.x), "mode": "lines", "line": {"width": 0}, "name": _text(band.name)}
    yield {**edge, "y": list(band.low), "showlegend": False}
    yield {**edge, "y": list(band.high), "fill": "tonexty", "fillcolor": f"{band.colour}2e"}


def _position(axis: Axis, value: Value) -> Value:
    return math.log10(value) if axis.log and isinstance(value, int | float) else value


def _axis(axis: Axis) -> Json:
    layout: Json = {"title": {"text": _text(axis.title)}, "automargin": True, "zeroline": False}
    if axis.log:
        layout |= {"type": "log", "exponentformat": "power", "dtick": 1}
    if axis.categories:
        layout["type"] = "category"
    if axis.order:
        layout["categoryarray"] = [_text(name) for name in axis.order]
    if axis.limits:
        layout["range"] = [_position(axis, limit) for limit in axis.limits]
    return layout


def _shape(chart: Chart, rule: Rule, index: int) -> Json:
    along = "y" if rule.axis == "x" else "x"
    # Upright lines that lie close together keep their labels apart by height.
    place = ("end", "start", "middle")[index % 3] if rule.axis == "x" else "start"
    return {
        "type": "line",
        f"{rule.axis}0": rule.at,
        f"{rule.axis}1": rule.at,
        f"{along}ref": "paper",
        f"{along}0": 0,
        f"{along}1": 1,
        "line": {"color": rule.colour, "dash": rule.dash, "width": 1.5},
        "label": {
            "text": _text(rule.name),
            "textposition": place,
            "textangle": 0,
            "xanchor": "right" if chart.crowded(rule) else "left",
            "yanchor": "top" if place == "end" else "bottom",
            "font": {"color": rule.colour, "size": 12},
        },
    }


def _words() -> Json:
    """Plotly's own English, as its keys, in the active language."""
    if active_language() == ENGLISH:
        return {}
    words = {
        "Download plot as a PNG": _("Save the chart as a picture"),
        "Zoom": _("Zoom in on an area"),
        "Pan": _("Move the chart"),
        "Reset axes": _("Show the whole chart"),
        "Double-click to zoom back out": _("Double-click to show the whole chart"),
        "Double-click on legend to isolate one trace": _("Double-click a name to show it alone"),
        "Image download succeeded": _("The picture is saved"),
    }
    return {"words": words}


def figure(chart: Chart) -> Json:
    upright = [rule for rule in chart.rules if rule.axis == "x"]
    level = [rule for rule in chart.rules if rule.axis == "y"]
    return {
        **_words(),
        "data": [
            *(trace for band in chart.bands for trace in _band_traces(band)),
            *map(_trace, chart.series),
        ],
        "layout": {
            "height": chart.height_px,
            "xaxis": _axis(chart.x),
            "yaxis": _axis(chart.y),
            "shapes": [_shape(chart, rule, index) for index, rule in enumerate([*upright, *level])],
            "barmode": "stack" if chart.stacked else "group",
        },
    }
