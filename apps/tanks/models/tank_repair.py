from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice, optional_measure, past_date
from apps.sites.models import Record

from .choices import Lining, RoofType
from .component import MAX_THICKNESS_MM
from .tank import Tank


class TankRepair(Record):
    """Work that covers no plate's readings, as a `Repair` does: a lining, a nozzle, jacking."""

    class Kind(models.TextChoices):
        LINING = "lining", _("Floor lining")
        DOUBLE_BOTTOM = "double_bottom", _("Double bottom")
        NOZZLE = "nozzle", _("Nozzle, manway or sump renewed")
        SEAL = "seal", _("Rim seal renewed")
        PONTOON = "pontoon", _("Pontoon or deck repaired")
        JACKING = "jacking", _("Shell jacked and levelled")
        CORNER_WELD = "corner_weld", _("Shell-to-floor weld replaced")
        SHELL_WELD = "shell_weld", _("Vertical shell weld or radial annular weld replaced")
        OTHER_WELD = "other_weld", _("Other weld repaired")
        OTHER = "other", _("Other work")

    site_path = "tank__site"
    assessed_through = "tank_repairs"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="tank_repairs")
    kind = choice(_("repair"), Kind)
    repaired_on = past_date(_("repaired"))
    place = models.CharField(
        _("place"),
        max_length=100,
        blank=True,
        help_text=_("Name a nozzle or pontoon as its readings do, such as N3."),
    )
    thickness_mm = optional_measure(_("thickness of the new steel"), 1, MAX_THICKNESS_MM, "mm")
    size_mm = optional_measure(
        _("nominal size of the nozzle, or length of the weld"),
        1,
        500_000,
        "mm",
        help_text=_("It decides whether a hydrotest is needed. Empty is taken as large."),
    )
    lining = choice(_("kind of lining, to API 652"), Lining, blank=True)
    lining_life_years = optional_measure(_("expected life of the lining (years)"), 1, 50)
    to_api650 = models.BooleanField(_("its leak detection is to API 650"), default=False)
    notes = models.CharField(_("notes"), max_length=500, blank=True)
    # What it changed on the tank's record, so that removing it can take that back.
    effects = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        verbose_name = _("repair of the tank")
        ordering = ["-repaired_on", "id"]

    def __str__(self) -> str:
        return joined(filter(None, (self.get_kind_display(), self.place)), ": ")

    def clean(self) -> None:
        if not self.tank_id:
            return
        kinds = self.Kind
        faults: dict[str, Any] = {}
        self.place = " ".join(self.place.split())
        if self.repaired_on and self.repaired_on < self.tank.built_on:
            faults["repaired_on"] = _("That is before the tank was built.")
        if self.kind == kinds.LINING and self.lining in ("", Lining.NONE):
            faults["lining"] = _("Say which kind of lining was applied.")
        if self.kind == kinds.DOUBLE_BOTTOM and self.thickness_mm is None:
            faults["thickness_mm"] = _("Give the thickness of the new floor.")
        located = (kinds.NOZZLE, kinds.PONTOON, kinds.SHELL_WELD, kinds.OTHER_WELD, kinds.OTHER)
        if self.kind in located and not self.place:
            faults["place"] = _("Say what was repaired.")
        floats = self.tank.roof_type not in (RoofType.FIXED, RoofType.OPEN)
        if self.kind in (kinds.SEAL, kinds.PONTOON) and not floats:
            faults["kind"] = _("This tank has no floating roof.")
        if faults:
            raise ValidationError(faults)
