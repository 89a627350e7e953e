from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice, optional_measure
from apps.sites.models import Record, Site

from . import choices
from .shell_choices import JOINT_CHOICES, MATERIAL_CHOICES


class TankDefaults(Record):
    """What a site's new tanks and courses take where nothing else is given. Empty gives nothing."""

    site = models.OneToOneField(Site, models.PROTECT, related_name="tank_defaults")

    soil = choice(_("soil"), choices.Soil, blank=True)
    groundwater_depth_m = optional_measure(_("depth to groundwater"), 0, 1000, "m")
    soil_resistivity_ohm_cm = optional_measure(_("soil resistivity (Ω·cm)"), 1, 1e8)
    pad = choice(_("pad"), choices.Pad, blank=True)
    drainage = choice(_("drainage"), choices.Drainage, blank=True)
    temperature_c = optional_measure(
        _("operating temperature"),
        -200,
        300,
        "°C",
        help_text=_("Not for a tank with a steam coil or insulation."),
    )

    release_barrier = models.BooleanField(_("release prevention barrier"), null=True, blank=True)
    detection_days = optional_measure(_("days to detect a floor leak"), 0.01, 3650)
    detectable_loss_m3 = optional_measure(_("smallest detectable leak"), 0.001, 500_000, "m³")
    detection_reason = models.CharField(_("how leaks are detected"), max_length=300, blank=True)

    equal_courses = models.BooleanField(
        _("courses are equal, up to the shell's height"), default=False
    )
    plate_width_m = optional_measure(
        _("plate width"), 0.5, 4, "m", help_text=_("The top course takes what is left.")
    )
    material = models.CharField(
        _("steel of the courses"), max_length=40, blank=True, choices=MATERIAL_CHOICES
    )
    joint = models.CharField(_("vertical joints"), max_length=80, blank=True, choices=JOINT_CHOICES)

    class Meta:
        verbose_name = _("defaults for new tanks")

    def __str__(self) -> str:
        return str(_("Defaults for new tanks"))

    def clean(self) -> None:
        faults: dict[str, Any] = {}
        if (self.detection_days or self.detectable_loss_m3) and not self.detection_reason:
            faults["detection_reason"] = _("Say how leaks are detected.")
        if self.equal_courses and self.plate_width_m:
            faults["plate_width_m"] = _("Choose equal courses or a plate width, not both.")
        if faults:
            raise ValidationError(faults)
