from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.core.charts import BLUE, ORANGE, Axis, Chart, Series

from .services.budget import JointSpend


def spend_by_year(currency: str, years: Sequence[JointSpend], height_px: int = 240) -> Chart | None:
    names = [str(each.year) for each in years]
    parts = (
        (_("At entered prices"), BLUE, [each.total - each.placeholders for each in years]),
        (_("At placeholder prices"), ORANGE, [each.placeholders for each in years]),
    )
    series = [
        Series(name, names, [round(amount / 1000, 1) for amount in amounts], "bars", colour)
        for name, colour, amounts in parts
        if any(map(round, amounts))
    ]
    if not series:
        return None
    return Chart(
        _("Planned spend in %(currency)s") % {"currency": currency},
        Axis(categories=True),
        Axis(_("Thousand %(currency)s") % {"currency": currency}),
        series,
        height_px=height_px,
        stacked=True,
    )
