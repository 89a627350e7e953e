from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice, optional_measure, past_date
from apps.core.messages import HoldsMessages
from apps.core.names import plate_key
from apps.sites.models import Record

from .component import MAX_THICKNESS_MM, Component


class Repair(HoldsMessages, Record):
    """Covers its plate's readings, from a given loss up, of the last outage that measured it.

    Linings, double bottoms, nozzles, seals and jacking are kinds of `TankRepair`.
    """

    mixed_fields = ("notes",)

    class Kind(models.TextChoices):
        PATCH = "patch", _("Patch")
        WELD = "weld", _("Weld build-up")
        NEW_PLATE = "new_plate", _("New plate")

    site_path = "component__tank__site"
    assessed_through = "components__repairs"

    component = models.ForeignKey(
        Component, models.PROTECT, related_name="repairs", verbose_name=_("component")
    )
    kind = choice(_("repair"), Kind, default=Kind.PATCH)
    repaired_on = past_date(_("repaired"))
    plate = models.CharField(
        _("plate or location"),
        max_length=40,
        blank=True,
        help_text=_("As the survey names it. Empty covers the whole component."),
    )
    covers_from_mm = optional_measure(
        _("covers every loss of at least"),
        0,
        MAX_THICKNESS_MM,
        "mm",
        help_text=_("Empty covers all that was reported on the plate."),
    )
    thickness_mm = optional_measure(
        _("thickness of the patch or new plate"), 1, MAX_THICKNESS_MM, "mm"
    )
    notes = models.CharField(_("notes"), max_length=500, blank=True)

    class Meta:
        verbose_name = _("repair")
        ordering = ["-repaired_on", "id"]

    def __str__(self) -> str:
        return joined((self.get_kind_display(), self.plate or self.component), ": ")

    @property
    def owning_tank_id(self) -> int | None:
        return self.component.tank_id

    def clean(self) -> None:
        if not self.component_id:
            return
        faults: dict[str, Any] = {}
        component = self.component
        if self.repaired_on and self.repaired_on < component.in_service_on:
            faults["repaired_on"] = _("That is before the component entered service.")
        if self.kind == self.Kind.NEW_PLATE and not self.plate:
            faults["plate"] = _("Name the plate. For a whole new component, use Replace.")
        elif not self.plate and self.covers_from_mm is None:
            faults["covers_from_mm"] = _("Name a plate, or the smallest loss that was repaired.")
        if self.plate and component.is_floor:
            known = component.plates.filter(key=plate_key(self.plate)).first()
            if known:
                self.plate = known.name
            else:
                faults["plate"] = _("No survey of this component names that plate.")
        if faults:
            raise ValidationError(faults)
