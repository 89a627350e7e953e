from typing import Any, NamedTuple

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.tables import NOWRAP, RIGHT, ExportedColumn, Table, badge
from apps.tanks.models import Status

from ...models import Round, Visit
from ...services.rounds.answers import Answered
from ...services.rounds.due import DueCheck


class RoundTable(Table):
    walked_on = tables.DateColumn(verbose_name=_("Day"), linkify=True, attrs=NOWRAP)
    title = tables.Column(_("Round or check"), order_by="checklist_name")
    walked_by = tables.Column(_("Walked by"))
    visited = tables.Column(_("Tanks visited"), attrs=RIGHT)
    not_visited = tables.Column(_("Not visited"), attrs=RIGHT)
    with_defects = tables.Column(_("With defects"), attrs=RIGHT)
    signed_by = tables.Column(_("Signed by"), order_by="signed_by__username")
    signed_at = ExportedColumn(_("Signed"))
    notes = ExportedColumn(_("Notes"))
    withdrawal_reason = ExportedColumn(_("Reason for withdrawal"))

    def render_title(self, record: Round) -> str:
        if not record.withdrawn:
            return record.title
        return format_html(
            "{} {}", record.title, badge(pgettext_lazy("file or round", "Withdrawn"), "red")
        )

    def value_title(self, record: Round) -> str:
        return record.title

    def value_walked_on(self, value: Any) -> Any:
        return value


class DueCheckTable(Table):
    due_on = tables.Column(_("Due"), attrs=NOWRAP)
    state = tables.Column(_("State"), empty_values=(), order_by="overdue")
    tank = tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)
    checklist = tables.Column(_("Check"), linkify=True, order_by="checklist__name")
    how_often = tables.Column(_("Interval"), accessor="checklist__how_often", orderable=False)
    last_done_on = tables.Column(_("Last done"), attrs=NOWRAP)
    record = tables.Column(_("Action"), empty_values=(), orderable=False, exclude_from_export=True)

    def value_state(self, record: DueCheck) -> str:
        if record.tank.status != Status.IN_SERVICE:
            return str(_("Out of service"))
        return str(_("Overdue")) if record.overdue else ""

    def render_state(self, record: DueCheck) -> str:
        state = self.value_state(record)
        return state and badge(state, "red" if record.overdue else "secondary")

    def render_record(self, record: DueCheck) -> str:
        url = reverse("round-grid", args=[record.tank.site_id])
        link = '<a href="{}?check={}&amp;tank={}">{}</a>'
        return format_html(link, url, record.checklist.pk, record.tank.pk, _("Record it"))


class Measured(NamedTuple):
    visit: Visit
    answer: Answered


class ValueTable(Table):
    day = tables.Column(
        _("Day"),
        accessor="visit__round__walked_on",
        linkify=lambda record: record.visit.round.get_absolute_url(),
        attrs=NOWRAP,
    )
    tank = tables.Column(
        _("Tank"), accessor="visit__tank", order_by="visit__tank__tag_key", linkify=True
    )
    item = tables.Column(_("Item"), accessor="answer__question__label")
    value = tables.Column(_("Value"), accessor="answer__value", attrs=RIGHT)
    unit = tables.Column(_("Unit"), accessor="answer__question__unit")
    limits = tables.Column(_("Limits"), accessor="answer__question__limits", orderable=False)
    result = tables.Column(_("Result"), accessor="answer__label")
    walked_by = tables.Column(_("Walked by"), accessor="visit__round__walked_by")

    def render_result(self, record: Measured) -> str:
        return badge(record.answer.label, record.answer.tone)

    def value_result(self, value: str) -> str:
        return value
