from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice, measure, optional_measure
from apps.sites.models import Record, SiteOwned, SiteQuerySet
from apps.tanks.models import Component

from ..readers import Flag
from .inspection import Inspection
from .sources import SourceTable, table_holding


class Side(models.TextChoices):
    UNKNOWN = "unknown", _("Side unknown")
    SOIL = "soil", _("Soil")
    PRODUCT = "product", _("Product")
    BOTH = "both", _("Both")


FLAG_LABELS = {
    Flag.ABOVE_NOMINAL: _("Above nominal"),
    Flag.HOLE: _("Hole"),
    Flag.DUPLICATE: _("Duplicate"),
    Flag.APPARENT_GROWTH: _("Thicker than last time"),
    Flag.UNKNOWN_PLATE: _("Unknown plate"),
}


class ReadingQuerySet(SiteQuerySet[Any]):
    def published(self) -> Self:
        return self.filter(inspection__state=Inspection.State.PUBLISHED)


class Reading(SiteOwned):
    """A reading is never changed. A person may exclude it, and add the right one."""

    site_path = "inspection__tank__site"
    shown = ~Q(inspection__state="draft")

    source_row = models.PositiveIntegerField(_("row in the file"), null=True, editable=False)
    flags = models.PositiveSmallIntegerField(_("flags"), default=0, editable=False)

    objects = ReadingQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        abstract = True

    @property
    def source_table(self) -> SourceTable | None:
        kind = "floor" if isinstance(self, FloorReading) else "thickness"
        inspection: Inspection = self.inspection  # type: ignore[attr-defined]
        return table_holding(inspection.source_tables.all(), kind, self.pk)

    @property
    def source_page(self) -> int | None:
        return table.page_of(self.source_row) if (table := self.source_table) else None

    @property
    def flag_labels(self) -> list[str]:
        return [str(label) for flag, label in FLAG_LABELS.items() if self.flags & flag]


class FloorReading(Reading):
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="floor_readings")
    component = models.ForeignKey(
        Component, models.PROTECT, related_name="floor_readings", verbose_name=_("zone")
    )
    plate = models.CharField(_("plate"), max_length=40)
    side = choice(_("side"), Side, default=Side.UNKNOWN)
    loss_mm = optional_measure(
        _("loss"), -100, 100, "mm", help_text=_("Empty: scanned, and nothing reported.")
    )
    x_mm = optional_measure(_("x on the plate"), -1e6, 1e6, "mm")
    y_mm = optional_measure(_("y on the plate"), -1e6, 1e6, "mm")

    class Meta:
        verbose_name = _("floor reading")

    def __str__(self) -> str:
        return _("Reading on plate %(plate)s") % {"plate": self.plate}

    @property
    def owning_tank_id(self) -> int:
        return self.inspection.tank_id

    def clean(self) -> None:
        if not self.component_id:
            return
        nominal_mm = self.component.nominal_mm
        if nominal_mm is None:
            raise ValidationError({"component": _("Record its nominal thickness first.")})
        if self.loss_mm is not None and not 0 <= self.loss_mm <= nominal_mm:
            message = _("A loss lies between 0 and the nominal thickness, %(nominal).2f mm.")
            raise ValidationError({"loss_mm": message % {"nominal": nominal_mm}})


class ThicknessReading(Reading):
    """A thickness of a shell course or the roof, or the least that a report gives for a floor."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="thickness_readings")
    component = models.ForeignKey(
        Component, models.PROTECT, related_name="thickness_readings", verbose_name=_("component")
    )
    location = models.CharField(_("location"), max_length=100, blank=True)
    thickness_mm = measure(_("remaining thickness"), 0, 150, "mm", help_text=_("0 is a hole."))
    thinned_area = models.CharField(
        _("thinned area"),
        max_length=40,
        blank=True,
        help_text=_("Shell readings that share this name are averaged as one area."),
    )
    above_course_bottom_m = optional_measure(_("height above the course's lower edge"), 0, 10, "m")

    class Meta:
        verbose_name = _("thickness reading")
        constraints = [
            models.CheckConstraint(condition=Q(thickness_mm__gte=0), name="thickness_not_negative")
        ]

    def __str__(self) -> str:
        return _("Reading on %(place)s") % {
            "place": joined(filter(None, (self.component, self.location)), " ")
        }

    @property
    def owning_tank_id(self) -> int:
        return self.inspection.tank_id

    def clean(self) -> None:
        nominal_mm = self.component.nominal_mm if self.component_id else None
        if nominal_mm and self.thickness_mm and self.thickness_mm > 1.5 * nominal_mm:
            message = _("That is far above the nominal thickness, %(nominal).2f mm.")
            raise ValidationError({"thickness_mm": message % {"nominal": nominal_mm}})


class Exclusion(Record):
    """Keeps one reading out of assessments, for a reason."""

    site_path = "inspection__tank__site"
    assessed_through = "inspections__exclusions"

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="exclusions")
    # The database still protects both; Django's own check would load every reading of a draft.
    floor_reading = models.OneToOneField(FloorReading, models.DO_NOTHING, null=True, blank=True)
    thickness_reading = models.OneToOneField(
        ThicknessReading, models.DO_NOTHING, null=True, blank=True
    )
    reason = models.CharField(_("reason"), max_length=500)

    class Meta:
        verbose_name = _("exclusion")
        constraints = [
            models.CheckConstraint(
                condition=Q(floor_reading=None) ^ Q(thickness_reading=None),
                name="excludes_one_reading",
            )
        ]

    def __str__(self) -> str:
        return _("Exclusion: %(reading)s") % {"reading": self.reading}

    @property
    def reading(self) -> FloorReading | ThicknessReading | None:
        return self.floor_reading or self.thickness_reading

    @property
    def owning_tank_id(self) -> int:
        return self.inspection.tank_id
