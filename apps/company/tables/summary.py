"""One row for each site."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from apps.core.tables import ExportedColumn, Table, badge

from ..services.summary import SiteSummary, total_of
from ..wording import in_words, programme_marks

FIGURES = {"th": {"class": "text-end"}, "td": {"class": "text-end"}}
# Under a count, what is among it or missing from it.
ASIDES = {
    "tanks": {"awaiting_assessment": _("%(count)d to assess")},
    "unfit": {"restricted": _("and %(count)d restricted")},
    "overdue": {"rounds_overdue": _("rounds: %(count)d")},
    "serious_findings": {"critical_findings": _("%(count)d critical")},
    "over_target": {
        "over_target_on_open_facts": _("%(count)d on missing facts"),
        "risk_not_assessed": _("and %(count)d not assessed"),
    },
}


class CountColumn(tables.Column):
    """Leads to the site's own list. A site with no tank has no count, which is not a zero."""

    def __init__(self, label: Any, name: str, route: str, query: str = "", urgent: bool = False):
        super().__init__(label, accessor=f"counts__{name}", attrs=FIGURES)
        self.name, self.route, self.query, self.urgent = name, route, query, urgent

    def value(self, value: int, record: SiteSummary) -> int | None:
        return value if record.counts.tanks or self.name == "tanks" else None

    def render(self, value: int, record: SiteSummary) -> str:
        if self.value(value, record) is None:
            return "\N{EM DASH}"
        url = reverse(self.route, args=[record.site.pk]) + self.query
        shown = badge(value, "red") if self.urgent else value
        cell = format_html('<a href="{}">{}</a>', url, shown) if value else "0"
        asides = (
            [text % {"count": count}]
            for name, text in ASIDES.get(self.name, {}).items()
            if (count := getattr(record.counts, name))
        )
        lines = format_html_join("", '<div class="aside text-nowrap">{}</div>', asides)
        return format_html("{}{}", cell, lines)


class _ExportedCount(ExportedColumn):
    def __init__(self, label: Any, name: str) -> None:
        super().__init__(label, accessor=f"counts__{name}")
        self.name = name

    def value(self, value: int, record: SiteSummary) -> int | None:
        return value if record.counts.tanks else None


class SummaryTable(Table):
    site = tables.Column(_("Site"), linkify=True, order_by="site__name")
    tanks = CountColumn(_("Tanks"), "tanks", "tanks")
    out_of_service = _ExportedCount(_("Out of service"), "out_of_service")
    awaiting_assessment = _ExportedCount(_("Waiting to be assessed"), "awaiting_assessment")
    unfit = CountColumn(_("Not fit for service"), "unfit", "site", urgent=True)
    restricted = _ExportedCount(_("Restricted"), "restricted")
    overdue = CountColumn(_("Inspections overdue"), "overdue", "schedule", "?when=overdue", True)
    rounds_overdue = _ExportedCount(_("Of which rounds"), "rounds_overdue")
    checks_overdue = CountColumn(
        _("Checks overdue"), "checks_overdue", "due-checks", "?show=overdue", urgent=True
    )
    awaiting_data = CountColumn(_("Need data"), "awaiting_data", "schedule", "?when=awaiting_data")
    due_soon = CountColumn(_("Due within a year"), "due_soon", "schedule", "?when=soon")
    open_findings = _ExportedCount(_("Open findings"), "open_findings")
    serious_findings = CountColumn(
        _("Critical or high findings"), "serious_findings", "due-repairs", "?severity=serious"
    )
    critical_findings = _ExportedCount(_("Of which critical"), "critical_findings")
    findings_overdue = CountColumn(
        _("Findings overdue"),
        "findings_overdue",
        "due-repairs",
        "?when=overdue&source=finding",
        urgent=True,
    )
    over_target = CountColumn(_("Over the risk target"), "over_target", "matrix", "?cell=over")
    on_open_facts = _ExportedCount(
        _("Of which on facts not yet entered"), "over_target_on_open_facts"
    )
    risk_not_assessed = _ExportedCount(_("Not assessed for risk"), "risk_not_assessed")
    awaiting_approval = CountColumn(
        _("Waiting for approval"), "awaiting_approval", "approvals", "?standing=submitted"
    )
    plan = tables.Column(_("Programme"), order_by=("plan__state", "plan__stale"))
    policy = ExportedColumn(_("Policy"), accessor="site__policy")
    simulated = _ExportedCount(_("Simulated tanks"), "simulated")

    def render_plan(self, record: SiteSummary) -> str:
        marks = format_html_join(" ", "{}", ([badge(*m)] for m in programme_marks(record.plan)))
        return format_html(
            '<a href="{}">{}</a>', reverse("programme", args=[record.site.pk]), marks
        )

    def value_plan(self, record: SiteSummary) -> str:
        return in_words(programme_marks(record.plan))

    def value_policy(self, value: Any) -> str:
        return pgettext("policy", "Adopted") if value.adopted else pgettext("policy", "Assumed")

    def as_values(self, exclude_columns: Any = None) -> Iterator[list[Any]]:
        yield from super().as_values(exclude_columns)
        total = total_of(list(self.data))
        columns = [bound.column for bound in self.columns.iterall()][1:]
        counts = (getattr(total, getattr(column, "name", ""), None) for column in columns)
        yield [gettext("All sites"), *counts]
