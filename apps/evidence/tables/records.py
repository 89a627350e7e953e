from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.template.defaultfilters import filesizeformat
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.languages.formats import number
from apps.core.tables import NOWRAP, RIGHT, ActionColumn, ExportedColumn, Table, badge

from ..models import AuditNote, EvidencePack, ScoreBands
from ..services.scorecards import bands_of, signed

HASH = {"td": {"class": "formula"}}


def tank_column() -> tables.Column:
    return tables.Column(_("Tank"), linkify=True, order_by="tank__tag_key", attrs=NOWRAP)


def evidence_url(record: Any) -> str:
    return reverse("tank-evidence", args=[record.pk])


class MeanColumn(tables.Column):
    def render(self, value: float) -> str:
        return number(value, ".2f")

    def value(self, value: float) -> float:
        return round(value, 2)


class IndexColumn(MeanColumn):
    def render(self, value: float) -> str:
        return signed(value)


class ScoredTankTable(Table):
    tag = tables.Column(linkify=evidence_url, order_by="tag_key", attrs=NOWRAP)
    product = tables.Column(order_by="product__name")
    scored_on = tables.DateColumn(verbose_name=_("Scored"))
    speeding_mean = MeanColumn(_("Speeding"), attrs=RIGHT)
    slowing_mean = MeanColumn(_("Slowing"), attrs=RIGHT)
    index = IndexColumn(_("Index"), attrs=RIGHT)
    earlier_index = IndexColumn(_("Index before"), attrs=RIGHT)
    band = tables.Column(_("Band"), empty_values=(), order_by="index")

    @cached_property
    def bands(self) -> ScoreBands:
        return bands_of(self.data.data[0].site)

    def value_band(self, record: Any) -> str:
        return str(_("Not scored")) if record.index is None else self.bands.verdict(record.index)[0]

    def render_band(self, record: Any) -> str:
        if record.index is None:
            return badge(_("Not scored"))
        return badge(*self.bands.verdict(record.index))


class NoteTable(Table):
    subject = tables.Column(linkify=True)
    tank = tank_column()
    state = tables.Column()
    raised_by = tables.Column(_("Raised by"), order_by="raised_by__username")
    raised_at = tables.Column(attrs=NOWRAP)
    closed_at = tables.Column(attrs=NOWRAP)

    def render_state(self, value: str, record: AuditNote) -> str:
        return badge(value, record.tone)

    def value_state(self, value: str) -> str:
        return value


class DocumentTable(Table):
    kind = tables.Column()
    tank = tank_column()
    title = tables.Column()
    file = tables.Column(_("File"), linkify=True, order_by="file__name")
    kept_at = tables.Column()
    filed_at = tables.Column(attrs=NOWRAP)
    withdraw = ActionColumn("document-withdraw", _("Withdraw"))


class PackTable(Table):
    as_of = tables.Column(attrs=NOWRAP)
    file = tables.Column(_("ZIP"), order_by="file__size_bytes", attrs=NOWRAP)
    created_at = tables.Column(attrs=NOWRAP)
    made_by = tables.Column(_("Asked for by"), accessor="job__created_by")
    sha256 = tables.Column(_("SHA-256 of the ZIP"), accessor="file__sha256", attrs=HASH)
    head_sequence = tables.Column(attrs=RIGHT)
    head_sha256 = tables.Column(attrs=HASH, orderable=False)
    delete = ActionColumn("pack-delete", _("Delete"))

    def render_file(self, record: EvidencePack) -> str:
        size = filesizeformat(record.file.size_bytes)
        return format_html('<a href="{}">{}</a> {}', record.get_absolute_url(), _("Download"), size)

    def value_file(self, record: EvidencePack) -> str:
        return record.file.name


class DeletedPackTable(Table):
    as_of = tables.Column(attrs=NOWRAP)
    made_at = tables.Column(attrs=NOWRAP)
    deleted_at = tables.Column(attrs=NOWRAP)
    deleted_by = tables.Column()
    reason = tables.Column()
    sha256 = tables.Column(attrs=HASH)
    head_sequence = ExportedColumn(_("Last change"))
    head_sha256 = ExportedColumn(_("Head of the change log"))
