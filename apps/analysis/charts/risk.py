from datetime import date

from django.utils.translation import gettext as _

from apps.core.charts import BLUE, GREY, ORANGE, VERMILION, Axis, Chart, Dash, Rule, Series

from ..engine.assess.policy import Policy
from ..engine.assess.verdict import RiskPoint, Verdict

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
    return Chart(
        _("Risk against time"),
        Axis(),
        _risk_axis(policy, total),
        series,
        rules=rules,
        height_px=300,
    )


def compared_risk_chart(
    before: Verdict, after: Verdict, policy: Policy, today: date
) -> Chart | None:
    """A tank's risk as assessed, and with changes that are made today."""
    last_year = today.year + 2 * YEARS_AHEAD
    old = [point for point in before.risk if point.on.year <= last_year]
    new = [point for point in after.risk if today <= point.on and point.on.year <= last_year]
    if not (old or new):
        return None
    sides: tuple[tuple[str, list[RiskPoint], str, Dash], ...] = (
        (_("As last assessed"), old, GREY, "solid"),
        (_("With the changes"), new, BLUE, "dash"),
    )
    series = [
        Series(name, [p.on for p in points], [p.risk_per_year for p in points], "line", hue, dash)
        for name, points, hue, dash in sides
        if points
    ]
    target = policy.risk_target_per_year
    return Chart(
        _("Risk against time"),
        Axis(),
        _risk_axis(policy, [point.risk_per_year for point in (*old, *new)]),
        series,
        rules=[
            Rule(_("Target"), "y", target, VERMILION),
            Rule(_("Today"), "x", today, GREY, "dot"),
        ],
        height_px=300,
    )


def _risk_axis(policy: Policy, risks: list[float]) -> Axis:
    shown = [policy.risk_target_per_year, *(risk for risk in risks if risk > 0)]
    limits = (min(shown) / 2, max(shown) * 3)
    return Axis(_("%s a year") % policy.currency, log=True, limits=limits)
