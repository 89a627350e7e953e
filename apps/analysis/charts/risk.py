from datetime import date

from django.utils.translation import gettext as _

from apps.core.charts import BLUE, GREY, ORANGE, VERMILION, Axis, Chart, Rule, Series

from ..engine.assess.policy import Policy
from ..engine.assess.verdict import Verdict

YEARS_AHEAD = 12


def risk_chart(result: Verdict, policy: Policy, due_on: date | None, today: date) -> Chart | None:
    if not result.risk:
        return None
    last_year = max(today, due_on or today).year + YEARS_AHEAD
    points = [point for point in result.risk if point.on.year <= last_year]
    days = [point.on for point in points]
    total = [point.risk_per_year for point in points]
    floor = [point.floor_risk_per_year for point in points]
    target = policy.risk_target_per_year
    series = [Series(_("Whole tank"), days, total)]
    if any(part < 0.9 * whole for part, whole in zip(floor, total, strict=True)):
        series.append(Series(_("Floor alone"), days, floor, colour=ORANGE, dash="dot"))
    rules = [Rule(_("Target"), "y", target, VERMILION), Rule(_("Today"), "x", today, GREY, "dot")]
    if due_on:
        rules.append(Rule(_("Internal due"), "x", due_on, BLUE))
    shown = [target, *(risk for risk in total if risk > 0)]
    return Chart(
        _("Risk against time"),
        Axis(),
        Axis(_("%s a year") % policy.currency, log=True, limits=(min(shown) / 2, max(shown) * 3)),
        series,
        rules=rules,
        height_px=300,
    )
