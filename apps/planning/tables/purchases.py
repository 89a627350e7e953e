"""What to buy, as rows of a tank's ranking and of a site's list."""

from collections.abc import Iterable
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.assess.purchases.choice import Purchase
from apps.analysis.open_facts import fact_labels, fact_links
from apps.core.languages.formats import number
from apps.core.messages import render
from apps.core.numbers import rounded
from apps.core.tables import NOWRAP, RIGHT, ExportedColumn, Table, badge

from ..services.purchases.records import measure_in_words
from ..services.purchases.verdicts import Line, TankVerdict, Verdict

FIGURES = (
    "cost",
    "cost_per_year",
    "loss_avoided_per_year",
    "upkeep_saved_per_year",
    "gain_per_year",
    "years_gained",
)
TONES = {Verdict.BUY: "green", Verdict.FACTS_FIRST: "amber"}


def choice_of(of_tank: TankVerdict, purchase: Purchase) -> str:
    """The value that a form posts to accept it."""
    return f"{of_tank.tank.pk}:{','.join(purchase.measures)}"


def purchase_row(of_tank: TankVerdict, purchase: Purchase | None, units: str) -> dict[str, Any]:
    row: dict[str, Any] = {"of_tank": of_tank, "by_api581": of_tank.by_api581}
    if purchase is None or of_tank.advice is None:
        return row | dict.fromkeys(FIGURES) | {"measures": "", "placeholder": False}
    names = (measure_in_words(each, of_tank.advice, units) for each in purchase.measures)
    return row | {
        **{name: getattr(purchase, name) for name in FIGURES},
        "measures": " + ".join(names),
        "placeholder": of_tank.has_placeholder(purchase),
        "pays": purchase.pays,
        "choice": choice_of(of_tank, purchase),
    }


def site_rows(lines: Iterable[Line], units: str) -> list[dict[str, Any]]:
    return [
        {
            **purchase_row(line.of_tank, line.purchase, units),
            "tank": line.of_tank.tank,
            "product": line.of_tank.tank.product.name,
            "verdict": line.verdict,
            "outage_year": line.of_tank.terms.outage_year,
        }
        for line in lines
    ]


class AmountColumn(tables.Column):
    """Three figures on the page, since none of these sums is surer than that."""

    def __init__(self, verbose_name: Any) -> None:
        super().__init__(verbose_name=verbose_name, attrs=RIGHT)

    def render(self, value: float) -> str:
        return rounded(round(value)) if abs(value) >= 100 else str(round(value))

    def value(self, value: float) -> int:
        return round(value)


class _ExportedAmountColumn(ExportedColumn):
    def value(self, value: float) -> int:
        return round(value)


class PurchaseTable(Table):
    measures = tables.Column(_("Measure"), empty_values=())
    cost = AmountColumn(_("Cost"))
    cost_per_year = AmountColumn(_("Cost a year"))
    loss_avoided_per_year = AmountColumn(_("Loss avoided a year"))
    years_gained = tables.Column(_("Years gained"), attrs=RIGHT)
    upkeep_saved_per_year = AmountColumn(_("Outages and patches saved a year"))
    gain_per_year = AmountColumn(_("Net gain a year"))
    placeholder = ExportedColumn(_("Rests on a placeholder price"))
    by_api581 = ExportedColumn(_("Loss by API 581, far above real losses"))
    facts = ExportedColumn(_("Facts that the loss rests on"), accessor="of_tank")

    def render_measures(self, value: str, record: dict[str, Any]) -> str:
        marks = [[badge(_("placeholder price"))]] if record["placeholder"] else []
        if value and record["by_api581"]:
            marks.append([badge(_("by API 581"), "amber")])
        return format_html("{} {}", value, format_html_join(" ", "{}", marks))

    def value_measures(self, value: str) -> str:
        return value

    def render_years_gained(self, value: float) -> str:
        return number(round(value, 1) + 0, "g")

    def value_years_gained(self, value: float) -> float:
        return value

    def value_placeholder(self, value: bool) -> str:
        return str(_("Yes") if value else _("No"))

    value_by_api581 = value_placeholder

    def value_facts(self, value: TankVerdict) -> str:
        lacks = value.advice.lacks if value.advice else ()
        return ", ".join(render(each, self.units) for each in lacks) or fact_labels(
            value.open_facts
        )


class SitePurchaseTable(PurchaseTable):
    tank = tables.Column(
        _("Tank"),
        linkify=lambda value: reverse("tank-purchases", args=[value.pk]),
        order_by="tank__tag_key",
        attrs=NOWRAP,
    )
    product = tables.Column(_("Product"))
    outage_year = tables.Column(_("Next outage"))
    verdict = tables.Column(_("Advice"))
    cost_per_year = _ExportedAmountColumn(_("Cost a year"))
    upkeep_saved_per_year = _ExportedAmountColumn(_("Outages and patches saved a year"))

    class Meta:
        sequence = ("tank", "product", "outage_year", "verdict", "...")

    def render_outage_year(self, value: int) -> str:
        return str(value)

    def render_verdict(self, value: Verdict) -> str:
        return badge(value.label, TONES.get(value, "secondary"))

    def value_verdict(self, value: Verdict) -> str:
        return str(value.label)

    def render_measures(self, value: str, record: dict[str, Any]) -> str:
        of_tank = record["of_tank"]
        if record["verdict"] == Verdict.FACTS_FIRST:
            links = (
                (fact.url, fact.label) for fact in fact_links(of_tank.tank, of_tank.open_facts)
            )
            return format_html_join(", ", '<a href="{}">{}</a>', links) or self.value_facts(of_tank)
        accepted = format_html_join(
            "", '<div class="aside">{} {}</div>', ((_("Accepted:"), j) for j in of_tank.accepted)
        )
        return format_html("{}{}", super().render_measures(value, record), accepted)
