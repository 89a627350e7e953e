"""A programme as one row a tank and one column a year, and its budget by year."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import django_tables2 as tables
from django.db.models import F
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.filters import SearchFilterSet
from apps.core.tables import NOWRAP, RIGHT, ExportedColumn, QuantityColumn, Table, badge
from apps.tanks.models import Tank

from ..models.programme import OtherWork, Programme, Slot
from ..optimiser.problem import season_of
from ..services.programmes.budget import Budget, YearSpend
from .programme import money, slot_marks

# Each kind's code on the page, and its name in the legend and in exports.
KINDS = {
    "internal": (_("INT"), _("Internal inspection")),
    "external_thickness": (_("UT"), _("External thickness")),
    "external_visual": (_("VIS"), _("External visual")),
    "jobs": (_("JOB"), _("Open jobs")),
}
# As the programme counts it: the capacity on record, or else that of the tank's size.
HOLDS_M3 = Coalesce(
    "capacity_m3",
    F("diameter_m") * F("diameter_m") * Coalesce("fill_height_m", "height_m") * (math.pi / 4),
)
NO_PLACE = 0  # The column of outages that no year holds.
BUDGET_LINES = {
    "outages": _("Number of outages"),
    "external_inspections": _("Number of external inspections"),
    "cleaning": _("Cleaning"),
    "inspection": _("Internal inspection"),
    "repair": _("Usual repairs"),
    "not_split": _("Outages and their jobs"),
    "jobs": _("Open jobs"),
    "external": _("External inspection"),
    "total": _("Total"),
    "placeholders": _("Of which placeholders"),
    "limit": _("Budget"),
}


@dataclass(frozen=True)
class Work:
    kind: str
    quarter: int | None
    cost: float
    assumed: bool
    marks: list[tuple[Any, str]]

    def _when(self) -> str:
        return gettext("Q%d") % self.quarter if self.quarter else ""

    def on_page(self) -> str:
        code = str(KINDS[self.kind][0])
        if self.kind != "internal":
            is_late = any(tone == "red" for _text, tone in self.marks)
            # A printed page may have no colour.
            tone, code = ("text-danger", f"{code}*") if is_late else ("", code)
            return format_html('<span class="{}" title="{}">{}</span>', tone, self.in_words(), code)
        marks = ", ".join(str(text) for text, _tone in self.marks)
        tone = "red" if any(tone == "red" for _text, tone in self.marks) else "blue"
        label = badge(f"{code} {self._when()}".strip(), tone)
        return format_html('{}<div class="aside text-wrap">{}</div>', label, marks)

    def in_words(self) -> str:
        text = f"{KINDS[self.kind][1]} {self._when()}".strip()
        marks = ", ".join(str(text) for text, _tone in self.marks)
        return f"{text} ({marks})" if marks else text


def work_by_tank(programme: Programme) -> dict[int, dict[int, list[Work]]]:
    """By tank id and year."""
    found: dict[int, dict[int, list[Work]]] = defaultdict(lambda: defaultdict(list))
    for slot in programme.slots.filter(Slot.shown):
        day = slot.planned_on
        assumed = slot.assumed if slot.cost_assumed is None else slot.cost_assumed
        marks = slot_marks(slot, programme.starts_on)
        work = Work("internal", season_of(day) if day else None, slot.cost, assumed, marks)
        found[slot.tank_id][day.year if day else NO_PLACE].append(work)
    for other in programme.other_work.filter(OtherWork.shown):
        marks = [(_("Overdue"), "red")] if other.due_on < programme.starts_on else []
        if other.recurring:
            marks.append((_("Projected"), "secondary"))
        work = Work(other.kind, season_of(other.planned_on), other.cost, other.assumed, marks)
        found[other.tank_id][other.planned_on.year].append(work)
    return found


class TankYearsFilter(SearchFilterSet):
    search_fields = ["tag", "name", "product__name"]

    class Meta:
        model = Tank
        fields = ["roof_type"]


class _TankFacts(Table):
    tag = tables.Column(
        _("Tank"),
        linkify=lambda record: reverse("tank-outage", args=[record.pk]),
        order_by="tag_key",
        attrs=NOWRAP,
    )
    diameter_m = QuantityColumn(_("Diameter"))
    height_m = QuantityColumn(_("Height"))
    capacity_m3 = QuantityColumn(_("Capacity"), accessor="holds_m3")
    roof_type = tables.Column(_("Roof"))
    product = tables.Column(_("Product"), accessor="product__name")
    built_on = tables.Column(_("Built"), attrs=RIGHT)

    def render_built_on(self, value: Any) -> str:
        return str(value.year)

    def value_built_on(self, value: Any) -> int:
        return value.year


class _YearColumn(tables.Column):
    def __init__(self, year: int) -> None:
        name = str(year) if year else _("No place")
        super().__init__(name, accessor="pk", orderable=False, attrs=NOWRAP)
        self.year = year

    def render(self, value: int, table: Any) -> str:
        own = table.work[value][self.year]
        return format_html_join("", "<div>{}</div>", ([work.on_page()] for work in own))

    def value(self, value: int, table: Any) -> str:
        return "; ".join(work.in_words() for work in table.work[value][self.year])


def tank_years_table(budget: Budget, state_in_words: str) -> type[Table]:
    """The table of one programme. Its export ends with the budget by year and the state."""

    class TankYearsTable(_TankFacts):
        work = work_by_tank(budget.programme)

        def _placed(self, tank_id: int) -> list[Work]:
            years = self.work[tank_id].items()
            return [work for year, own in years if year != NO_PLACE for work in own]

        def value_spend(self, value: int) -> float:
            return sum(work.cost for work in self._placed(value))

        def value_assumed(self, value: int) -> str:
            return gettext("Assumed") if any(work.assumed for work in self._placed(value)) else ""

        def render_spend(self, value: int) -> str:
            spend, mark = money(self.value_spend(value)), self.value_assumed(value)
            return format_html('{}<div class="aside">{}</div>', spend, mark)

        def as_values(self, exclude_columns: Any = None) -> Iterator[list[Any]]:
            yield from super().as_values(exclude_columns)
            yield []
            yield [gettext("Whole site, in %(currency)s") % {"currency": budget.currency}]
            gap = [None] * (len(_TankFacts.base_columns) - 1)
            unplaced = [None] if budget.unplaced_outages else []
            for _name, label, values in budget_lines(budget):
                yield [label, *gap, *values[:-1], *unplaced, values[-1]]
            yield [state_in_words]

    years = [each.year for each in budget.years] + [NO_PLACE] * bool(budget.unplaced_outages)
    columns: dict[str, tables.Column] = {f"year_{year}": _YearColumn(year) for year in years}
    spend = _("Spend (%(currency)s)") % {"currency": budget.currency}
    columns["spend"] = tables.Column(spend, accessor="pk", orderable=False, attrs=RIGHT)
    columns["assumed"] = ExportedColumn(_("Price"), accessor="pk")
    return type("TankYearsTable", (TankYearsTable,), columns)


def budget_lines(budget: Budget) -> list[tuple[str, str, list[float | None]]]:
    """Each line's name, label and figures: one a year, then their sum. Empty lines are left out."""
    columns: list[YearSpend] = [*budget.years, budget.overall]
    lines = []
    for name, label in BUDGET_LINES.items():
        values = [getattr(column, name) for column in columns]
        has_limit = name == "limit" and any(value is not None for value in values)
        if any(values) or has_limit or name in ("outages", "total"):
            lines.append((name, str(label), values))
    return lines
