from datetime import date
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import Between, choice, optional_measure, past_date
from apps.sites.models import Record, SiteOwned, SiteQuerySet

from .shell_choices import JOINT_CHOICES, MATERIAL_CHOICES
from .tank import Tank

MAX_COURSES = 20
MAX_PLATES = 5000
MAX_THICKNESS_MM = 100


class ComponentKind(models.TextChoices):
    CENTRE = "centre", _("Centre plates")
    CRITICAL_ZONE = "critical_zone", _("Critical zone")
    ANNULAR = "annular", _("Annular ring")
    COURSE = "course", _("Shell course")
    ROOF = "roof", _("Roof")


# Many times quicker than `get_kind_display`, which an import would call for each value.
KIND_LABELS = dict(ComponentKind.choices)
FLOOR_ZONES = ("centre", "critical_zone", "annular")


class ComponentQuerySet(SiteQuerySet["Component"]):
    def in_service(self, on: date | None = None) -> Self:
        if on is None:
            return self.filter(replaced_on=None)
        return self.filter(Q(replaced_on=None) | Q(replaced_on__gt=on), in_service_on__lte=on)


class UnlessWithdrawn(models.Manager[Any]):
    """A withdrawn row is kept for the withdrawn readings that point at it, and is in no list."""

    def get_queryset(self) -> models.QuerySet[Any]:
        return super().get_queryset().filter(withdrawn=False)


ComponentManager = UnlessWithdrawn.from_queryset(ComponentQuerySet)
PlateManager = UnlessWithdrawn.from_queryset(SiteQuerySet)


class Component(Record):
    """A part of a tank with its own age. A replacement is a new component."""

    site_path = "tank__site"
    assessed_through = "components"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="components")
    kind = choice(_("component"), ComponentKind)
    number = models.PositiveSmallIntegerField(
        _("course number"), default=0, help_text=_("1 is the lowest course.")
    )
    in_service_on = past_date(_("in service since"))
    replaced_on = models.DateField(_("replaced"), null=True, blank=True, editable=False)
    # The tank never had it: it came with an import that was withdrawn.
    withdrawn = models.BooleanField(_("withdrawn"), default=False, editable=False)
    nominal_mm = optional_measure(_("nominal thickness"), 1, MAX_THICKNESS_MM, "mm")
    minimum_mm = optional_measure(
        _("own required thickness"),
        0.1,
        MAX_THICKNESS_MM,
        "mm",
        help_text=_("If empty, it is calculated by API 653."),
    )
    corrosion_allowance_mm = optional_measure(_("corrosion allowance"), 0, 50, "mm")
    estimated_rate_mm_per_year = optional_measure(
        _("own estimate of the corrosion rate"),
        0.001,
        10,
        "mm/y",
        help_text=_("Used until a rate is measured. If empty, the estimate of API 581 is used."),
    )

    plate_count = models.PositiveIntegerField(
        _("number of plates"),
        null=True,
        blank=True,
        validators=[Between(1, MAX_PLATES)],
        help_text=_("All of them, scanned or not."),
    )
    replaced_floor_rate_mm_per_year = optional_measure(
        _("measured rate of the floor that this one replaced"),
        0.001,
        10,
        "mm/y",
        help_text=_("Only if the new floor is not expected to corrode faster."),
    )

    height_m = optional_measure(_("course height"), 0.1, 10, "m")
    material = models.CharField(_("material"), max_length=40, blank=True, choices=MATERIAL_CHOICES)
    yield_mpa = optional_measure(_("yield strength"), 100, 1000, "MPa")
    tensile_mpa = optional_measure(_("tensile strength"), 100, 1500, "MPa")
    joint = models.CharField(_("vertical joints"), max_length=80, blank=True, choices=JOINT_CHOICES)
    joint_efficiency = optional_measure(
        _("own joint efficiency"), 0.1, 1, help_text=_("If empty, that of the joints is used.")
    )

    objects = ComponentManager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("component")
        ordering = ["number", "kind", "in_service_on"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "kind", "number"],
                condition=Q(replaced_on=None, withdrawn=False),
                name="one_component_in_service",
                violation_error_message=_("The tank already has this component."),
            ),
            models.CheckConstraint(
                condition=Q(replaced_on__gt=F("in_service_on")),
                name="replaced_after_installed",
                violation_error_message=_("It must enter service before its replacement does."),
            ),
        ]

    def __str__(self) -> str:
        return joined(filter(None, (KIND_LABELS.get(self.kind, self.kind), self.number)), " ")

    @property
    def is_floor(self) -> bool:
        return self.kind in FLOOR_ZONES

    def serves_on(self, day: date) -> bool:
        return self.in_service_on <= day and (self.replaced_on is None or day < self.replaced_on)

    def _value_faults(self) -> dict[str, Any]:
        faults: dict[str, Any] = {}
        if self.kind != ComponentKind.COURSE:
            self.number = 0
        elif not 1 <= (self.number or 0) <= MAX_COURSES:
            faults["number"] = _("Number the course from 1 to %d.") % MAX_COURSES
        if self.in_service_on and self.in_service_on < self.tank.built_on:
            faults["in_service_on"] = _("That is before the tank was built.")
        for name in ("minimum_mm", "corrosion_allowance_mm"):
            if self.nominal_mm and (getattr(self, name) or 0) >= self.nominal_mm:
                faults[name] = _("This must be less than the nominal thickness.")
        if self.yield_mpa and self.tensile_mpa and self.yield_mpa > self.tensile_mpa:
            faults["yield_mpa"] = _("This cannot be above the tensile strength.")
        return faults

    def clean_values(self) -> None:
        """The part of `clean` that needs no readings."""
        if faults := self._value_faults():
            raise ValidationError(faults)

    def clean(self) -> None:
        faults = self._value_faults()
        if self.pk:
            faults |= self._faults_against_readings()
        if faults:
            raise ValidationError(faults)

    def _faults_against_readings(self) -> dict[str, Any]:
        faults: dict[str, Any] = {}
        floor, spots = self.floor_readings.published(), self.thickness_readings.published()
        stored = Component._base_manager.get(pk=self.pk)
        if self.nominal_mm != stored.nominal_mm and floor.exists():
            faults["nominal_mm"] = _(
                "Its readings were worked out from the present nominal thickness. "
                "Withdraw their surveys, correct this, and upload them again."
            )
        if self.in_service_on and self.in_service_on > stored.in_service_on:
            earlier = Q(inspection__inspected_on__lt=self.in_service_on)
            if floor.filter(earlier).exists() or spots.filter(earlier).exists():
                faults["in_service_on"] = _(
                    "It has readings from before that day. If it was renewed, use Replace."
                )
        return faults


class Plate(SiteOwned):
    """A floor plate that a survey or a layout has named."""

    site_path = "component__tank__site"

    component = models.ForeignKey(Component, models.PROTECT, related_name="plates")
    name = models.CharField(_("plate"), max_length=40)
    key = models.CharField(max_length=160, help_text="The name without case or spaces")
    withdrawn = models.BooleanField(default=False, editable=False)

    objects = PlateManager()  # type: ignore[misc]

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["component", "key"], condition=Q(withdrawn=False), name="one_plate_name"
            )
        ]

    def __str__(self) -> str:
        return self.name
