"""A site's schedule and findings, with each row's site and in that site's units."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.tables import ExportedColumn, Table, badge
from apps.inspections.tables import SiteFindingTable
from apps.inspections.views.rounds.tables import DueCheckTable
from apps.planning.tables.schedule import ScheduleTable


class _OfSites(Table):
    site = tables.Column(
        _("Site"),
        accessor="tank__site",
        linkify=True,
        order_by=("tank__site__name", "tank__site_id"),
    )


class _OfTanks(_OfSites):
    # The page shows this as a badge under the tag.
    fit_for_service = ExportedColumn(_("Fit for service"), accessor="tank__state")

    def value_fit_for_service(self, value: Any) -> Any:
        if not value.fit_for_service:
            return _("No")
        return _("Not yet assessed") if value.stale else _("Yes")

    def tank_cell(self, tank: Any, route: str) -> str:
        link = format_html('<a href="{}">{}</a>', reverse(route, args=[tank.pk]), tank.tag)
        if tank.state.fit_for_service:
            return link
        return format_html("{}<br>{}", link, badge(_("Not fit"), "red"))


def _tank_column() -> tables.Column:
    attrs = {"td": {"class": "text-nowrap"}}
    return tables.Column(_("Tank"), accessor="tank", order_by="tank__tag_key", attrs=attrs)


class JointScheduleTable(_OfTanks, ScheduleTable):
    tag = _tank_column()

    class Meta:
        sequence = ["due_on", "state", "measured_due_on", "site", "tag", "fit_for_service", "..."]

    def units_of(self, record: Any) -> str:
        return record.tank.site.units

    def render_tag(self, value: Any) -> str:
        return self.tank_cell(value, "tank")

    def value_tag(self, value: Any) -> str:
        return value.tag


class JointFindingTable(_OfTanks, SiteFindingTable):
    tank = _tank_column()

    class Meta:
        sequence = ["site", "tank", "fit_for_service", "..."]

    def render_tank(self, value: Any) -> str:
        return self.tank_cell(value, "tank-findings")

    def value_tank(self, value: Any) -> str:
        return value.tag


class JointCheckTable(_OfSites, DueCheckTable):
    class Meta:
        sequence = ["due_on", "state", "site", "..."]
        # Whether one may record a check differs from site to site.
        exclude = ["record"]
