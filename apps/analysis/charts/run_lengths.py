"""What each length of run costs a year."""

from django.utils.translation import gettext as _

from apps.core.charts import BLUE, GREEN, GREY, ORANGE, VERMILION, Axis, Chart, Series

from ..engine.assess.repairs.schema import RunCost, RunLengths

# A run of one year costs so much that it would flatten the rest.
TOP_TIMES_LEAST = 3


def run_length_chart(runs: RunLengths, best: RunCost, currency: str) -> Chart:
    years = [cost.years for cost in runs.costs]

    def amounts(name: str) -> list[float]:
        return [round(getattr(cost, name)) for cost in runs.costs]

    least = round(best.total_per_year)
    return Chart(
        _("Cost a year by length of run"),
        Axis(_("Length of run (years)")),
        Axis(_("%s a year") % currency, limits=(0, TOP_TIMES_LEAST * max(least, 1))),
        [
            Series(_("Total"), years, amounts("total_per_year"), colour=BLUE),
            Series(_("Outage"), years, amounts("outage_per_year"), colour=GREY, dash="dash"),
            Series(_("Repairs"), years, amounts("repairs_per_year"), colour=GREEN, dash="dot"),
            Series(_("Expected loss"), years, amounts("loss_per_year"), colour=ORANGE, dash="dash"),
            Series(_("Lowest cost"), [best.years], [least], "points", VERMILION, symbol="diamond"),
        ],
        height_px=320,
    )
