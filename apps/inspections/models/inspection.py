from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.formats import localize
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice, optional_measure, past_date
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, SiteQuerySet, StoredFile
from apps.sites.typed_names import FILE_NAMES, typed_names
from apps.tanks.models import Component, Tank

LIKE_CENTRE = _("Empty takes that of the centre plates.")


class InspectionKind(models.TextChoices):
    INTERNAL = "internal", _("Internal")
    EXTERNAL_THICKNESS = "external_thickness", _("External thickness")
    EXTERNAL_VISUAL = "external_visual", _("External visual")
    ROUTINE = "routine", _("Routine")


class Grade(models.TextChoices):
    A = "A", _("A: highly effective")
    B = "B", _("B: usually effective")
    C = "C", _("C: fairly effective")
    D = "D", _("D: poorly effective")
    E = "E", _("E: ineffective")


class InspectionQuerySet(SiteQuerySet["Inspection"]):
    def published(self) -> Self:
        return self.filter(state=Inspection.State.PUBLISHED)


class Inspection(HoldsMessages, Record):
    """One inspection, with at most one file. Those of a kind on one day count as one."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Being imported")
        PUBLISHED = "published", _("Recorded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Technique(models.TextChoices):
        MFL_UT = "mfl_ut", _("Magnetic flux leakage, proved up by ultrasound")
        MFL = "mfl", _("Magnetic flux leakage alone")
        UT_SCAN = "ut_scan", _("Ultrasonic scan")
        UT_SPOT = "ut_spot", _("Ultrasonic spot readings")
        VISUAL = "visual", _("Visual, with pit gauge")
        OTHER = "other", _("Other")

    site_path = "tank__site"
    message_fields = ("import_warnings",)
    assessed_through = "inspections"
    attached_by = Role.INSPECTOR
    shown = ~Q(state="draft")

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="inspections")
    kind = choice(_("kind"), InspectionKind)
    inspected_on = past_date(_("inspected"))
    state = choice(_("state"), State, default=State.PUBLISHED, editable=False)
    withdrawal_reason = models.CharField(_("reason for withdrawal"), max_length=500, blank=True)

    effectiveness = choice(
        _("effectiveness"),
        Grade,
        blank=True,
        help_text=_(
            "Empty is taken as D, or as C for a survey that covers more than half of the plates."
        ),
    )
    assumed_effectiveness = choice(
        _("assumed effectiveness"), Grade, default=Grade.D, editable=False
    )
    inspector = models.CharField(_("inspector"), max_length=100, blank=True)
    technique = choice(_("technique"), Technique, blank=True)
    tool = models.CharField(_("tool"), max_length=100, blank=True)
    coverage_percent = optional_measure(_("coverage (%)"), 0, 100)
    sizing_sd_mm = optional_measure(_("sizing error, one standard deviation"), 0, 5, "mm")
    threshold_centre_mm = optional_measure(
        _("reporting threshold"), 0, 50, "mm", help_text=_("The least loss that was reported.")
    )
    threshold_annular_mm = optional_measure(
        _("threshold in the annular ring"), 0, 50, "mm", help_text=LIKE_CENTRE
    )
    threshold_critical_zone_mm = optional_measure(
        _("threshold in the critical zone"), 0, 50, "mm", help_text=LIKE_CENTRE
    )
    unlisted_plates_clean = models.BooleanField(
        _("plates without a row were scanned, and clean"),
        default=False,
        help_text=_("Otherwise they count as not scanned."),
    )
    notes = models.TextField(_("notes"), max_length=5000, blank=True)

    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    file_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    read_options = models.JSONField(default=dict, blank=True, editable=False)
    import_warnings = models.JSONField(default=list, blank=True, editable=False)
    imported_readings = models.PositiveIntegerField(_("readings"), default=0, editable=False)
    readings_sha256 = models.CharField(max_length=64, blank=True, editable=False)

    # A register's history gave it, which a register's "last inspection" does not correct.
    from_history = models.BooleanField(default=False, editable=False)

    objects = InspectionQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("inspection")
        ordering = ["-inspected_on", "-id"]

    def __str__(self) -> str:
        names = {"kind": self.get_kind_display(), "day": localize(self.inspected_on)}
        return _("%(kind)s inspection of %(day)s") % names

    def typed_names(self) -> list[str]:
        return typed_names(FILE_NAMES, tanks=self.tank_id)

    def get_absolute_url(self) -> str:
        return reverse("inspection", args=[self.pk])

    @property
    def grade(self) -> str:
        return self.effectiveness or self.assumed_effectiveness

    @property
    def withdrawn(self) -> bool:
        return self.state == self.State.WITHDRAWN

    def threshold_mm(self, zone: str) -> float | None:
        own = getattr(self, f"threshold_{zone}_mm")
        return self.threshold_centre_mm if own is None else own

    def measured_components(self) -> models.QuerySet[Component]:
        if not self.pk:
            return Component.objects.none()
        return self.tank.components.filter(
            Q(pk__in=self.floor_readings.values("component"))
            | Q(pk__in=self.thickness_readings.values("component"))
        )

    def clean(self) -> None:
        # The name is matched with certificates' holders.
        self.inspector = " ".join(self.inspector.split())
        if not self.inspected_on or self.withdrawn:
            return
        faults: dict[str, Any] = {}
        in_service = list(self.tank.components.in_service(self.inspected_on))
        if self.inspected_on < self.tank.built_on:
            faults["inspected_on"] = _(
                "The inspection date %(day)s is before the tank was built (%(built)s)."
            ) % {"day": self.inspected_on, "built": self.tank.built_on}
        elif any(component not in in_service for component in self.measured_components()):
            faults["inspected_on"] = _("What it measured was not in service on that day.")
        for zone in in_service:
            threshold_mm = self.threshold_mm(zone.kind) if zone.is_floor else None
            if threshold_mm and zone.nominal_mm and threshold_mm >= zone.nominal_mm:
                faults[f"threshold_{zone.kind}_mm"] = _(
                    "A threshold is a loss, and must be less than the plate's thickness."
                )
        if faults:
            raise ValidationError(faults)
