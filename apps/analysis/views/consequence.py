"""A consequence as pages and reports show it."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.numbers import rounded
from apps.tanks.models import Tank

from ..engine.api581.consequence import Consequence
from ..engine.assess.risk.types import RiskOutlook

# Where the fact that would replace a driving assumption is entered: the page, and its field.
ENTERED_AT = {
    "leak_detection": ("tank-edit", "detectable_loss_m3"),
    "groundwater_depth": ("tank-edit", "groundwater_depth_m"),
    "dike": ("tank-edit", "leaves_dike"),
    "outage_cost": ("tank-edit", "outage_cost_per_day"),
    "fire": ("tank-edit", "people_per_hectare"),
}


def _term(cost: Consequence, name: str, amount: float | None) -> str:
    if name in cost.not_assessed:
        return _("not assessed")
    return "—" if amount is None else rounded(amount)


def _column(cost: Consequence) -> dict[str, str]:
    fire = cost.fire
    equipment = fire.equipment_cost if fire else None
    injury = fire.injury_cost if fire else None
    column = {
        _("Clean-up"): rounded(cost.cleanup),
        _("Fines"): rounded(cost.fines),
        _("Downtime"): _term(cost, "downtime", cost.downtime),
        _("Repair"): rounded(cost.repair),
        _("Fire damage"): _term(cost, "fire_damage", equipment),
        _("Injury"): _term(cost, "injury", injury),
    }
    made_up = cost.fire_and_injury - (equipment or 0) - (injury or 0)
    if made_up >= 1:
        column[_("Fire and injury, by the site's own figure")] = rounded(made_up)
    if cost.calculated_total is not None:
        column[_("Calculated total, which is overridden")] = rounded(cost.calculated_total)
    return column


def consequence_table(risk: RiskOutlook) -> tuple[list[str], list[list[str]]]:
    """The headings of floor and shell, and a row for each term. The last row is the total."""
    parts = {_("Floor"): risk.floor_consequence, _("Shell"): risk.shell_consequence}
    costs = {name: cost for name, cost in parts.items() if cost}
    columns = [_column(cost) for cost in costs.values()]
    labels = dict.fromkeys(label for column in reversed(columns) for label in column)
    rows = [[label, *(column.get(label, "—") for column in columns)] for label in labels]
    return list(costs), [*rows, [_("Total"), *(rounded(cost.total) for cost in costs.values())]]


def consequence_context(tank: Tank, risk: RiskOutlook) -> dict[str, Any]:
    """For `analysis/consequence.html`."""
    explained = []
    for each in risk.beyond_experience:
        url = reverse("policy", args=[tank.site_id])
        if each.driver == "override":
            url = f"{reverse('risk-decisions', args=[tank.site_id])}?tank={tank.pk}"
        elif each.driver in ENTERED_AT:
            route, field = ENTERED_AT[each.driver]
            url = f"{reverse(route, args=[tank.pk])}#id_{field}"
        explained.append((each.text, url))
    headings, rows = consequence_table(risk)
    return {"cost_headings": headings, "cost_rows": rows, "beyond_experience": explained}
