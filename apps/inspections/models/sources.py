"""Where in which file each part of an inspection was read."""

from collections.abc import Iterable

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.sites.models import Record, StoredFile

from .inspection import Inspection


class TableKind(models.TextChoices):
    FLOOR = "floor", _("Floor readings")
    THICKNESS = "thickness", _("Shell or roof readings")
    SETTLEMENT = "settlement", _("Settlement survey")
    CHECKS = "checks", _("Nozzles, floating roof, shape or pits")
    FINDINGS = "findings", _("Findings")


class SourceTable(Record):
    """One table that an inspection was read from. It never changes.

    Its readings, or findings, are those of its inspection with ids from `first_id` to `last_id`.
    """

    site_path = "inspection__tank__site"

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="source_tables")
    kind = choice(_("holds"), TableKind)
    title = models.CharField(_("table"), max_length=200, blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    file_sha256 = models.CharField(max_length=64)
    read_options = models.JSONField(default=dict, blank=True)
    row_count = models.PositiveIntegerField(help_text="Readings, stations or findings")
    first_id = models.PositiveBigIntegerField(null=True, blank=True)
    last_id = models.PositiveBigIntegerField(null=True, blank=True)
    parts = models.JSONField(default=list, blank=True, help_text="Of floor, shell and roof")
    page_starts = models.JSONField(
        default=list, blank=True, help_text="Of a PDF: pairs of a row and the page that it begins"
    )
    corrections = models.JSONField(
        default=list, blank=True, help_text="Each with row, column, page, was and text"
    )

    class Meta:
        verbose_name = _("source table")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title or str(self.get_kind_display())

    @property
    def owning_tank_id(self) -> int:
        return self.inspection.tank_id

    @property
    def pages(self) -> list[int]:
        return sorted({page for _row, page in self.page_starts})

    def page_of(self, row: int | None) -> int | None:
        begun = [page for first_row, page in self.page_starts if row and first_row <= row]
        return begun[-1] if begun else None


def table_holding(tables: Iterable[SourceTable], kind: str, pk: int) -> SourceTable | None:
    """Among an inspection's tables, the one that gave this reading or finding."""
    for table in tables:
        if table.kind == kind and (table.first_id or 0) <= pk <= (table.last_id or 0):
            return table
    return None
