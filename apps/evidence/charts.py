from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext as _

from apps.core.charts import GREEN, VERMILION, Axis, Chart, Rule, Series

from .models import ScoreBands


def index_chart(points: Iterable[tuple[date, float]], bands: ScoreBands) -> Chart | None:
    """`points` are oldest first; of several on one day, the last counts."""
    by_day = dict(points)
    if len(by_day) < 2:
        return None
    days, values = list(by_day), [round(value, 2) for value in by_day.values()]
    shown = [*values, bands.index_watch_from, bands.index_good_from]
    return Chart(
        _("Ageing index against time"),
        Axis(),
        Axis(_("Index"), limits=(min(shown) - 0.4, max(shown) + 0.4)),
        [
            Series(_("Index"), days, values, in_legend=False),
            Series(_("Index"), days, values, "points", in_legend=False),
        ],
        rules=[
            Rule(_("In hand"), "y", bands.index_good_from, GREEN),
            Rule(_("Watch"), "y", bands.index_watch_from, VERMILION, "dot"),
        ],
        height_px=240,
    )
