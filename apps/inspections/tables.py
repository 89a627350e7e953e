from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.core.languages.formats import localize
from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table, badge

from .models import Inspection, InspectionKind
from .models.findings import SEVERITY_RANK, WORK_DUE_ON, Finding

NOTICE_DAYS = 90


class InspectionTable(Table):
    """Rows carry `finding_count`, and whether a certificate had `lapsed`."""

    inspected_on = tables.DateColumn(linkify=True, attrs=NOWRAP)
    kind = tables.Column(attrs=NOWRAP)
    effectiveness = tables.Column(_("Effectiveness"), empty_values=())
    inspector = tables.Column(_("Made by"), empty_values=())
    technique = tables.Column()
    file = tables.Column(_("File"), order_by="file__name", empty_values=())
    finding_count = tables.Column(_("Findings"), attrs=RIGHT, empty_values=())
    imported_readings = tables.Column(_("Imported readings"), attrs=RIGHT, empty_values=())
    state = tables.Column()

    # By a row's id, the later files and entries of the same outage.
    parts: Mapping[int, Sequence[Inspection]] = {}

    @classmethod
    def with_parts(cls, parts: Mapping[int, Sequence[Inspection]]) -> type["InspectionTable"]:
        return type(cls.__name__, (cls,), {"parts": parts})

    def _whole(self, record: Inspection) -> list[Any]:
        return [record, *self.parts.get(record.pk, ())]

    def render_file(self, record: Inspection) -> str:
        if self.parts.get(record.pk):
            links = [
                (one.get_absolute_url(), one.file or _("Typed in"), localize(one.inspected_on))
                for one in self._whole(record)
            ]
            line = '<div><a href="{}">{}</a> <span class="aside">{}</span></div>'
            return format_html_join("", line, links)
        if record.file is None:
            return "\N{EM DASH}"
        return format_html('<a href="{}">{}</a>', record.file.get_absolute_url(), record.file)

    def value_file(self, record: Inspection) -> str:
        return ", ".join(one.file.name for one in self._whole(record) if one.file)

    def value_finding_count(self, record: Inspection) -> int | None:
        return sum(one.finding_count for one in self._whole(record)) or None

    def render_finding_count(self, record: Inspection) -> int | str:
        return self.value_finding_count(record) or "\N{EM DASH}"

    def value_imported_readings(self, record: Inspection) -> int | None:
        return sum(one.imported_readings for one in self._whole(record)) or None

    def render_imported_readings(self, record: Inspection) -> int | str:
        return self.value_imported_readings(record) or "\N{EM DASH}"

    def render_inspector(self, record: Inspection) -> str:
        names = [record.inspector, *(member.certificate.holder for member in record.crew.all())]
        return ", ".join(filter(None, dict.fromkeys(names))) or "\N{EM DASH}"

    def render_effectiveness(self, record: Inspection) -> str:
        if record.kind == InspectionKind.ROUTINE:
            return "\N{EM DASH}"
        whole = record.effectiveness or _("%(grade)s, assumed") % {"grade": record.grade}
        return "; ".join([whole, *record.wall_grades()])

    def render_state(self, value: str, record: Any) -> str:
        if record.lapsed:
            return badge(_("Lapsed certificate"), "amber")
        return badge(value, "red") if record.withdrawn else value

    def value_state(self, value: str) -> str:
        return value


class ReadingTable(Table):
    source_row = tables.Column(attrs=RIGHT, default=_("typed in"))
    source_table = tables.Column(_("Read from"), orderable=False, default="")
    flags = tables.Column(empty_values=())
    exclusion = tables.Column(_("Excluded because"), accessor="exclusion__reason", default="")

    def render_source_table(self, record: Any) -> str:
        if not record.source_page:
            return self.value_source_table(record)
        url = reverse("report-page", args=[record.source_table.file_id, record.source_page])
        return format_html('<a href="{}">{}</a>', url, self.value_source_table(record))

    def value_source_table(self, record: Any) -> str:
        table = record.source_table
        if page := record.source_page:
            return _("%(file)s, page %(page)d") % {"file": table.file, "page": page}
        return ", ".join(filter(None, (table.file.name, table.read_options.get("sheet"))))

    def render_flags(self, record: Any) -> str:
        return format_html_join(" ", "{}", [(badge(flag, "amber"),) for flag in record.flag_labels])

    def value_flags(self, record: Any) -> str:
        return ", ".join(record.flag_labels)


class FloorReadingTable(ReadingTable):
    plate = tables.Column()
    component = tables.Column()
    loss_mm = QuantityColumn(default=_("nothing reported"))
    side = tables.Column()
    x_mm = QuantityColumn(_("x"))
    y_mm = QuantityColumn(_("y"))
    edit = ActionColumn("floor-reading-edit", _("Exclude or correct"))

    class Meta:
        sequence = ["plate", "component", "loss_mm", "side", "x_mm", "y_mm", "..."]


class ThicknessReadingTable(ReadingTable):
    component = tables.Column()
    location = tables.Column()
    thickness_mm = QuantityColumn()
    thinned_area = tables.Column()
    edit = ActionColumn("thickness-reading-edit", _("Exclude or correct"))

    class Meta:
        sequence = ["component", "location", "thickness_mm", "thinned_area", "..."]


class FindingTable(Table):
    severity = tables.Column()
    location = tables.Column(linkify=True)
    description = tables.Column()
    proposed_repair = tables.Column()
    found_on = tables.DateColumn(attrs=NOWRAP)
    due_on = tables.Column(empty_values=(), attrs=NOWRAP)
    state = tables.Column(_("State"), accessor="closed_on", empty_values=(), attrs=NOWRAP)

    def render_severity(self, value: str, record: Finding) -> str:
        return badge(value, record.tone)

    def value_severity(self, value: str) -> str:
        return value

    def value_due_on(self, record: Finding) -> date | None:
        return record.work_due_on if record.is_open else record.due_on

    def render_due_on(self, record: Finding) -> str:
        day = self.value_due_on(record)
        return localize(day) if day else "—"

    def order_due_on(self, findings: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        return findings.order_by(WORK_DUE_ON.desc() if is_descending else WORK_DUE_ON, "id"), True

    def order_severity(self, findings: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        return findings.order_by(
            SEVERITY_RANK.desc() if is_descending else SEVERITY_RANK, "id"
        ), True

    def render_description(self, value: str) -> str:
        return Truncator(value).chars(120)

    def value_description(self, value: str) -> str:
        return value

    render_proposed_repair, value_proposed_repair = render_description, value_description

    def render_state(self, record: Finding) -> str:
        text = self.value_state(record)
        return badge(text, "red") if record.is_overdue else text

    def value_state(self, record: Finding) -> str:
        if record.closed_on:
            return _("Closed %s") % localize(record.closed_on)
        return str(_("Overdue") if record.is_overdue else _("Open"))


class SiteFindingTable(FindingTable):
    tank = tables.Column(
        _("Tank"),
        linkify=("tank-findings", [tables.A("tank_id")]),
        order_by="tank__tag_key",
        attrs=NOWRAP,
    )

    class Meta:
        sequence = ["tank", "..."]


class CertificateTable(Table):
    """Rows say whether they are `uncovered` today."""

    holder = tables.Column(linkify=True)
    kind = tables.Column()
    scope = tables.Column()
    number = tables.Column()
    issuer = tables.Column()
    valid_from = tables.DateColumn(attrs=NOWRAP)
    expires_on = tables.DateColumn(attrs=NOWRAP)
    state = tables.Column(_("Today"), accessor="expires_on")

    def _state(self, record: Any) -> tuple[Any, str]:
        today = timezone.localdate()
        days_left = (record.expires_on - today).days
        if record.valid_from > today:
            return _("Not yet valid"), "secondary"
        if days_left < 0:
            return (_("Lapsed"), "red") if record.uncovered else (_("Renewed"), "secondary")
        return (_("Expires soon"), "amber") if days_left < NOTICE_DAYS else (_("Valid"), "green")

    def render_state(self, record: Any) -> str:
        return badge(*self._state(record))

    def value_state(self, record: Any) -> str:
        return str(self._state(record)[0])
