from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.languages.formats import number
from apps.core.numbers import rounded
from apps.core.tables import NOWRAP, RIGHT, ActionColumn, QuantityColumn, Table, badge
from apps.core.units import unit_of
from apps.tanks.models import Tank

from .models import ExplosionSource
from .sections import NO_VALUE
from .wording import frequency, unexposed

LATEST = "domino__latest"


class FrequencyColumn(tables.Column):
    """Two figures on the page and all in an export. Rows without a figure sort last."""

    def __init__(self, verbose_name: Any, accessor: str) -> None:
        super().__init__(verbose_name=verbose_name, accessor=accessor, attrs=RIGHT)

    def render(self, value: float) -> str:
        return frequency(value)

    def value(self, value: float) -> float | str:
        # No failed sample is not a frequency of 0.
        return value or frequency(value)

    def order(self, queryset: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        field = F(str(self.accessor))
        by = field.desc(nulls_last=True) if is_descending else field.asc(nulls_last=True)
        return queryset.order_by(by, "pk"), True


class ResultFrequencyColumn(FrequencyColumn):
    """Of a tank's latest result, which says nothing once its sources are all removed."""

    def render(self, value: float, record: Any) -> str:  # type: ignore[override]
        return frequency(value if record.has_source else None)

    def value(self, value: float, record: Any) -> float | str | None:  # type: ignore[override]
        return super().value(value) if record.has_source else None


class ResultTextColumn(tables.Column):
    def render(self, value: str, record: Any) -> str:
        return value if record.has_source else NO_VALUE

    def value(self, value: str, record: Any) -> str | None:
        return value if record.has_source else None


class SizeColumn(QuantityColumn):
    """A bolt is a small part of a foot, and needs more places than a tank."""

    def render(self, value: float, bound_column: Any, table: Table) -> str:
        size = unit_of(bound_column.name, table.units).from_si(value)
        return rounded(size) if size < 1 else super().render(value, bound_column, table)


class StandingTable(Table):
    tag = tables.Column(
        _("Tank"), linkify=("tank-domino", [tables.A("pk")]), order_by="tag_key", attrs=NOWRAP
    )
    built = ResultFrequencyColumn(_("Damage a year, as built"), f"{LATEST}__built_per_year")
    measured = ResultFrequencyColumn(_("As measured"), f"{LATEST}__measured_per_year")
    forecast = ResultFrequencyColumn(_("At next inspection"), f"{LATEST}__forecast_per_year")
    high = ResultFrequencyColumn(_("Its upper bound"), f"{LATEST}__forecast_high_per_year")
    scenario = ResultTextColumn(_("Governing scenario"), f"{LATEST}__governing_scenario")
    mode = ResultTextColumn(_("Governing mode"), f"{LATEST}__governing_mode", attrs=NOWRAP)
    stale = tables.Column(_("Result"))
    edit = ActionColumn("tank-exposure", _("Position"))

    def _standing(self, tank: Any, stale: bool) -> tuple[Any, str, str]:
        latest = tank.domino.latest if hasattr(tank, "domino") else None
        if latest is None:
            return _("Not assessed"), "amber", ""
        if why := unexposed(latest, stale=stale, has_source=tank.has_source):
            return why.word, "secondary", ""
        if latest.lacks:
            needs = _("Needed %s.") if stale else _("Needs %s.")
            return _("Not assessed"), "amber", needs % latest.lacks
        return (_("Out of date"), "red", "") if stale else (_("Current"), "secondary", "")

    def render_stale(self, record: Tank, value: bool) -> str:
        word, tone, more = self._standing(record, value)
        return format_html("{} {}", badge(word, tone), more)

    def value_stale(self, record: Tank, value: bool) -> str:
        word, _tone, more = self._standing(record, value)
        return f"{word}. {more}" if more else str(word)


class SourceTable(Table):
    name = tables.Column()
    frequency_per_year = FrequencyColumn(_("Times a year"), "frequency_per_year")
    east_m = QuantityColumn()
    north_m = QuantityColumn()
    tank = tables.Column(_("Acts on"), default=_("Every tank"), order_by="tank__tag_key")


class ExplosionTable(SourceTable):
    described_by = tables.Column(_("Size"))
    notes = tables.Column(_("Basis"))
    edit = ActionColumn("explosion-edit")

    def render_described_by(self, record: ExplosionSource) -> str:
        def show(name: str) -> str:
            return unit_of(name, self.units).show(getattr(record, name))

        if record.described_by == record.Way.TNT:
            unit = unit_of("kg", self.units)
            return (
                _("%s of TNT") % f"{number(unit.from_si(record.tnt_kg or 0), ',.6g')} {unit.symbol}"
            )
        if record.described_by == record.Way.CLOUD:
            cloud = {"volume": show("cloud_m3"), "strength": record.strength}
            return _("Cloud of %(volume)s at strength %(strength)d") % cloud
        blast = {"pressure": show("overpressure_kpa"), "ms": record.duration_ms}
        return _("%(pressure)s for %(ms)g ms") % blast


class FragmentTable(SourceTable):
    diameter_m = SizeColumn()
    length_m = SizeColumn()
    wall_mm = QuantityColumn(default=_("Solid"))
    speed_m_s = QuantityColumn()
    reach_m = QuantityColumn()
    hit_probability = tables.Column(default=_("By position"), attrs=RIGHT)
    notes = tables.Column(_("Basis"))
    edit = ActionColumn("fragment-edit")
