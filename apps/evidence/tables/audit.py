from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.analysis.assumed_inputs import assumed_names, grouped_names
from apps.analysis.models import TankState
from apps.analysis.open_facts import fact_labels
from apps.analysis.views.standing import what_would_settle
from apps.core.languages.reader import ENGLISH, active_language
from apps.core.messages import render
from apps.core.tables import NOWRAP, SentenceColumn, Table, badge
from apps.inspections.models.findings import SEVERITY_RANK

from ..wording import reading_text
from .records import tank_column


def working_url(record: Any) -> str:
    return record.working_url()


def _assessment_url(record: Any) -> str | None:
    return record.assessment_id and reverse("assessment", args=[record.assessment_id])


class OverdueTable(Table):
    tank = tank_column()
    kind = tables.Column(attrs=NOWRAP)
    due_on = tables.DateColumn(linkify=working_url, attrs=NOWRAP)
    reason = SentenceColumn(orderable=False)


class NeedsDataTable(Table):
    tank = tank_column()
    kind = tables.Column(attrs=NOWRAP)
    due_on = tables.DateColumn(verbose_name=_("Cautious date"), linkify=working_url, attrs=NOWRAP)
    measured_due_on = tables.Column(_("Measured date"), attrs=NOWRAP)
    overdue_from = tables.Column(_("Overdue from"), order_by="data_awaited_until", attrs=NOWRAP)
    open_facts = tables.Column(_("What would settle it"), orderable=False, empty_values=())

    def render_open_facts(self, record: Any) -> str:
        return what_would_settle(record)

    def value_open_facts(self, value: list[str]) -> str:
        return fact_labels(value)


class OwnDateTable(OverdueTable):
    measured_due_on = tables.Column(_("Measured date"), attrs=NOWRAP)

    class Meta:
        sequence = ("tank", "kind", "due_on", "measured_due_on", "reason")


class DeferralTable(Table):
    tank = tank_column()
    kind = tables.Column(attrs=NOWRAP)
    original_due_on = tables.Column(attrs=NOWRAP)
    deferred_to = tables.DateColumn(linkify=True, attrs=NOWRAP)
    state = tables.Column()
    decided_by = tables.Column(_("Granted by"), order_by="decided_by__username")
    reason = tables.Column(_("Reason"), orderable=False)


class StandingTable(Table):
    tank = tank_column()
    assessment_id = tables.Column(_("Assessment"), linkify=_assessment_url)
    standing = tables.Column()
    stale = tables.Column(_("Records changed since it ran"), orderable=False)

    def render_stale(self, value: bool) -> str:
        return str(_("Yes") if value else _("No"))


class AssumedTable(Table):
    tank = tank_column()
    assessment_id = tables.Column(_("Assessment"), linkify=_assessment_url)
    assumed_inputs = tables.Column(pgettext_lazy("inputs", "Assumed"), orderable=False)

    def render_assumed_inputs(self, value: str, record: TankState) -> str:
        if active_language() != ENGLISH and record.assessment:
            # The column holds only their English.
            return render(assumed_names(record.assessment.result.sources), self.units)
        return render(grouped_names(value.split("; ")), self.units)


class ExclusionTable(Table):
    tank = tables.Column(
        _("Tank"), accessor="inspection__tank", order_by="inspection__tank__tag_key", linkify=True
    )
    inspection = tables.Column(_("Inspection"), linkify=True, order_by="inspection__inspected_on")
    reading = tables.Column(_("Reading"), orderable=False)
    reason = tables.Column(orderable=False)

    def render_reading(self, record: Any) -> str:
        return reading_text(record, self.units)


class InspectionTable(Table):
    tank = tank_column()
    kind = tables.Column()
    inspected_on = tables.DateColumn(linkify=True, attrs=NOWRAP)
    inspector = tables.Column()


class WithdrawnTable(InspectionTable):
    withdrawal_reason = tables.Column(orderable=False)


class CertificateTable(Table):
    holder = tables.Column(linkify=True)
    kind = tables.Column()
    scope = tables.Column()
    number = tables.Column()
    expires_on = tables.Column(attrs=NOWRAP)


class FindingTable(Table):
    tank = tank_column()
    severity = tables.Column()
    location = tables.Column(linkify=True)
    found_on = tables.Column(attrs=NOWRAP)
    due_on = tables.Column(_("Repair due"), accessor="work_due_on", order_by="due_on", attrs=NOWRAP)
    is_overdue = tables.Column(_("State"), orderable=False)

    def order_severity(self, rows: Any, descending: bool) -> tuple[Any, bool]:
        return rows.order_by(SEVERITY_RANK.desc() if descending else SEVERITY_RANK), True

    def value_is_overdue(self, value: bool) -> str:
        return str(_("Overdue") if value else _("Open"))

    def render_is_overdue(self, value: bool) -> str:
        return badge(self.value_is_overdue(value), "red" if value else "secondary")


class MadeTable(Table):
    tank = tank_column()
    kind = tables.Column()
    was_due_on = tables.DateColumn(verbose_name=_("Was due"))
    counted_from = tables.Column(_("Made"))
    days_late = tables.Column(_("Days late"), empty_values=(), orderable=False)

    def render_days_late(self, record: Any) -> int:
        return max((record.counted_from - record.was_due_on).days, 0)
