"""The tables and filters of programmes and of the work list."""

from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.stored_messages import restorer
from apps.core.filters import SearchFilterSet
from apps.core.languages.formats import localize, number
from apps.core.messages import render
from apps.core.tables import (
    NOWRAP,
    RIGHT,
    ActionColumn,
    ExportedColumn,
    SentenceColumn,
    Table,
    badge,
)
from apps.tanks.models import Status

from ..models.openings import Opening
from ..models.outages import Outage, OutageJob
from ..models.programme import Programme, Slot

QUARTER_DAYS = 92
SCOPE_WORDS_SHOWN = 28
STATES = {
    "draft": (_("Draft"), "secondary"),
    "adopted": (_("Adopted"), "green"),
    "superseded": (_("Superseded"), "secondary"),
}


def money(amount: float) -> str:
    return number(round(amount), ",")


def _marked(day: date | None, marks: list[tuple[Any, str]]) -> str:
    badges = format_html_join(" ", "{}", ([badge(*mark)] for mark in marks))
    return format_html("{} {}", localize(day) if day else "", badges) if day or marks else "—"


def _in_words(marks: list[tuple[Any, str]]) -> str:
    return ", ".join(str(text) for text, _tone in marks)


def _planned_marks(slot: Slot) -> list[tuple[Any, str]]:
    marks: list[tuple[Any, str]] = []
    if slot.fixed_by:
        marks.append((slot.get_fixed_by_display(), "blue"))
    if slot.missed:
        marks.append((_("Late") if slot.planned_on else _("No place"), "red"))
    return marks


def _due_marks(slot: Slot, starts_on: date) -> list[tuple[Any, str]]:
    marks: list[tuple[Any, str]] = []
    if slot.due_on < starts_on and slot.fixed_by in ("", Slot.Fixed.PIN):
        marks.append((_("Overdue"), "red"))
    if slot.recurring:
        marks.append((_("Projected"), "secondary"))
    if slot.on_measured_date:
        marks.append((_("Measured date"), "amber"))
    return marks


def slot_marks(slot: Slot, starts_on: date) -> list[tuple[Any, str]]:
    """Each badge of an outage's two days, with its tone."""
    return [*_planned_marks(slot), *_due_marks(slot, starts_on)]


class MoneyColumn(tables.Column):
    def __init__(self, verbose_name: Any = None, **kwargs: Any) -> None:
        super().__init__(verbose_name=verbose_name, attrs=RIGHT, **kwargs)

    def render(self, value: float) -> str:
        return money(value)

    def value(self, value: float) -> float:
        return value


class DayColumn(tables.Column):
    """A day that its table renders with badges, even where it is empty."""

    def __init__(self, verbose_name: Any = None, **kwargs: Any) -> None:
        super().__init__(verbose_name=verbose_name, attrs=NOWRAP, empty_values=(), **kwargs)


class PlanColumn(ActionColumn):
    def render(self, value: int, record: Slot) -> Any:  # type: ignore[override]
        return "" if record.recurring else super().render(record.tank_id)


class SlotTable(Table):
    planned_on = DayColumn(_("Planned"))
    tank = tables.Column(
        _("Tank"),
        linkify=lambda record: reverse("tank-outage", args=[record.tank_id]),
        order_by="tank__tag_key",
        attrs=NOWRAP,
    )
    product = tables.Column(_("Product"), accessor="tank__product__name", attrs=NOWRAP)
    due_on = DayColumn(_("Due"))
    outage_days = tables.Column(attrs=RIGHT)
    cost = MoneyColumn()
    cleaning_cost = ExportedColumn()
    inspection_cost = ExportedColumn()
    repair_cost = ExportedColumn()
    jobs_cost = ExportedColumn()
    marks = ExportedColumn(_("Marks"), accessor="pk")
    explanation = SentenceColumn(orderable=False, attrs={"td": {"class": "small"}})
    action = PlanColumn("tank-plan", _("Move or pin"))

    def render_planned_on(self, value: date | None, record: Slot) -> str:
        return _marked(value, _planned_marks(record))

    def render_due_on(self, value: date, record: Slot) -> str:
        return _marked(value, _due_marks(record, record.programme.starts_on))

    def value_marks(self, record: Slot) -> str:
        assumed = [(_("Assumed"), "amber")] if record.assumed else []
        return _in_words([*slot_marks(record, record.programme.starts_on), *assumed])

    def value_cost(self, value: float) -> float:
        return value

    def value_planned_on(self, value: date | None) -> date | None:
        return value

    def value_due_on(self, value: date) -> date:
        return value

    def render_cost(self, value: float, record: Slot) -> str:
        return format_html(
            "{} {}", badge(_("Assumed"), "amber") if record.assumed else "", money(value)
        )


class SlotFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name", "tank__product__name"]

    show = django_filters.ChoiceFilter(
        label=_("Show"),
        method="only",
        choices=[("missed", _("Missed dates")), ("next", _("Next outages")), ("pin", _("Pinned"))],
    )
    year = django_filters.NumberFilter(
        "planned_on", "year", label=_("Year"), min_value=1, max_value=9998, decimal_places=0
    )

    def only(self, slots: QuerySet, _name: str, show: str) -> QuerySet:
        wanted = {"missed": {"missed": True}, "next": {"recurring": False}}
        return slots.filter(**wanted.get(show, {"fixed_by": Slot.Fixed.PIN}))


class ProgrammeTable(Table):
    number = tables.Column(_("Programme"), linkify=True)
    state = tables.Column(_("State"), orderable=False)
    created_at = tables.Column()
    created_by = tables.Column(_("By"))
    total_cost = MoneyColumn(_("Cost of outages"))
    missed_dates = tables.Column(attrs=RIGHT)
    adopted_at = tables.Column()

    def render_number(self, record: Programme) -> str:
        return str(record)

    @staticmethod
    def _marks(record: Any) -> list[tuple[Any, str]]:
        stale = [(_("Needs review"), "red")] if getattr(record, "stale", False) else []
        return [STATES[record.state], *stale]

    def render_state(self, record: Programme) -> str:
        return _marked(None, self._marks(record))

    def value_state(self, record: Programme) -> str:
        return _in_words(self._marks(record))


class ProgrammeFilter(SearchFilterSet):
    search_fields = ["number", "created_by__username", "adoption_note"]

    adopted = django_filters.BooleanFilter("adopted_at", "isnull", exclude=True, label=_("Adopted"))


class OutageTable(Table):
    tank = tables.Column(
        _("Tank"),
        accessor="tank__tag",
        order_by="tank__tag_key",
        linkify=lambda record: record.get_absolute_url(),
        attrs=NOWRAP,
    )
    due_on = DayColumn(_("Due"))
    lateness = ExportedColumn(_("State"), accessor="pk")
    plan_by = ExportedColumn(_("Plan for"))
    planned_on = DayColumn(_("Planned"))
    opened_on = tables.Column(_("Out of service from"), attrs=NOWRAP)
    inspected_on = tables.Column(_("Inspected"), accessor="inspection__inspected_on", attrs=NOWRAP)
    order_number = tables.Column(_("Order"))
    open_findings = tables.Column(_("Open findings"), attrs=RIGHT)
    jobs_left = tables.Column(_("Jobs to do"), attrs=RIGHT)
    jobs_cost = MoneyColumn(_("Cost of jobs"))
    scope = SentenceColumn(_("Scope"), orderable=False, attrs={"td": {"class": "small"}})

    @staticmethod
    def _due_marks(record: Any) -> list[tuple[Any, str]]:
        marks: list[tuple[Any, str]] = []
        if record.state != Outage.State.NEXT:
            marks.append((record.get_state_display(), "secondary"))
        elif record.tank.status == Status.OPEN:
            marks.append((_("Out of service"), "blue"))
        elif record.is_late:
            marks.append((_("Overdue"), "red"))
        elif record.awaits_data:
            marks.append((_("Needs data"), "amber"))
        if record.ending == Opening.Ending.UNSIGNED:
            marks.append((Opening.Ending.UNSIGNED.label, "amber"))
        return marks

    def render_due_on(self, value: date | None, record: Any) -> str:
        marked = _marked(value, self._due_marks(record))
        if not record.awaits_data:
            return marked
        measured = _("measured: %(day)s") % {"day": localize(record.plan_by)}
        return format_html('{}<div class="aside">{}</div>', marked, measured)

    def value_lateness(self, record: Any) -> str:
        return _in_words([*self._due_marks(record), *self._planned_marks(record)])

    def value_plan_by(self, value: date) -> date:
        return value

    @staticmethod
    def _planned_marks(record: Any) -> list[tuple[Any, str]]:
        day = record.planned_on
        late = day and record.plan_by and day > record.plan_by
        marks: list[tuple[Any, str]] = [(_("After its date"), "red")] if late else []
        waiting = record.due_on and record.tank.status == Status.IN_SERVICE
        if waiting and day and (timezone.localdate() - day).days > QUARTER_DAYS:
            marks.append((_("Not begun"), "amber"))
        return marks

    def render_planned_on(self, value: date | None, record: Any) -> str:
        return _marked(value, self._planned_marks(record))

    def value_planned_on(self, value: date | None) -> date | None:
        return value

    def value_due_on(self, value: date | None) -> date | None:
        return value

    def render_scope(self, value: str, record: Any) -> str:
        return Truncator(self.value_scope(value, record)).words(SCOPE_WORDS_SHOWN)

    def value_scope(self, value: str, record: Any) -> str:
        # An annotation brings only the English. A scope names nothing that a person typed.
        return render(restorer(record.scope_messages_json)(value), self.units)


class OutageFilter(SearchFilterSet):
    search_fields = ["tank__tag", "tank__name", "tank__product__name", "order_number"]

    state = django_filters.ChoiceFilter(label=_("State"), choices=Outage.State.choices)
    due_by = django_filters.DateFilter("due_on", "lte", label=_("Due by"))


class JobTable(Table):
    tank = tables.Column(
        _("Tank"),
        accessor="outage__tank__tag",
        order_by="outage__tank__tag_key",
        linkify=lambda record: record.outage.get_absolute_url(),
        attrs=NOWRAP,
    )
    title = tables.Column()
    trade = tables.Column()
    priority = tables.Column()
    cost = MoneyColumn()
    location = tables.Column()
    standards = tables.Column(orderable=False)
    tests = tables.Column(_("Tests"), orderable=False)
    handover = tables.Column(_("Handover"), orderable=False)
    done = tables.Column()
    action = ActionColumn("outage-job-edit")

    def render_done(self, value: bool) -> str:
        return str(_("Yes") if value else _("No"))


class JobFilter(SearchFilterSet):
    search_fields = ["title", "location", "outage__tank__tag"]

    class Meta:
        model = OutageJob
        fields = ["trade", "priority", "done"]
