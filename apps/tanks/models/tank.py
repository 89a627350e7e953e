from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.external import spellings
from apps.core.fields import (
    Between,
    TagKeyField,
    choice,
    optional_measure,
    optional_past_date,
    past_date,
)
from apps.sites.models import Basis, LongestIntervals, Record, Site, SiteQuerySet
from apps.sites.models.policy import FireProtection, Sensitivity

from . import choices
from .product import Product

GIRDER_HEIGHTS = ("wind_girder_1_m", "wind_girder_2_m", "wind_girder_3_m")
SITES_IF_EMPTY = _("If empty, the site's value is used.")


class Status(models.TextChoices):
    IN_SERVICE = "in_service", _("In service")
    OPEN = "open", _("Out of service")
    RETIRED = "retired", _("Retired")


def _answer(label: Any, **options: Any) -> Any:
    return models.BooleanField(label, null=True, blank=True, **options)


def _flag(label: Any, default: bool = False, **options: Any) -> "models.BooleanField[bool, bool]":
    return models.BooleanField(label, default=default, **options)


class PresentTanks(models.Manager.from_queryset(SiteQuerySet)):  # type: ignore[misc]
    def get_queryset(self) -> Any:
        return super().get_queryset().filter(removed_at=None)


class Tank(LongestIntervals, Record):
    """The engine's `TankFacts` takes the fields of the same names."""

    assessed_through = "pk"
    shown = Q(removed_at=None)

    site = models.ForeignKey(Site, models.PROTECT, related_name="tanks")
    tag = models.CharField(_("tag"), max_length=40)
    tag_key = TagKeyField()
    name = models.CharField(_("name"), max_length=100, blank=True)
    equipment_number = models.CharField(
        _("equipment number"),
        max_length=40,
        blank=True,
        help_text=_("Its id in the asset-management system."),
    )
    external_system = models.CharField(
        _("asset-management system"),
        max_length=40,
        blank=True,
        help_text=_("Such as SAP PM or Maximo, if the site has several."),
    )
    functional_location = models.CharField(_("functional location"), max_length=60, blank=True)
    product = models.ForeignKey(
        Product, models.PROTECT, related_name="tanks", verbose_name=_("product")
    )
    status = choice(_("status"), Status, default=Status.IN_SERVICE)
    built_on = past_date(
        _("in service since"), help_text=_("If only the year is known, take 1 January.")
    )
    notes = models.TextField(_("notes"), max_length=5000, blank=True)
    simulated = _flag(_("its data are simulated"))

    basis_override = choice(
        _("basis for this tank"), Basis, blank=True, help_text=_("Empty follows the site's policy.")
    )
    basis_reason = models.CharField(_("reason for that basis"), max_length=300, blank=True)
    rbi_reviewed_on = optional_past_date(_("last review of its RBI study"))
    outage_cost_per_day = optional_measure(
        _("cost of a day out of service"),
        0,
        1e12,
        help_text=_("If empty, the site's value is used."),
    )

    diameter_m = optional_measure(_("diameter"), 1, 150, "m")
    height_m = optional_measure(_("height"), 1, 50, "m")
    fill_height_m = optional_measure(_("greatest fill height"), 0.1, 50, "m")
    capacity_m3 = optional_measure(_("capacity"), 0.1, 500_000, "m³")
    roof_type = choice(_("roof"), choices.RoofType, blank=True)
    steel = choice(_("steel"), choices.Steel, default=choices.Steel.CARBON)
    welded = _flag(_("welded, not riveted"), True)
    maintained_to_api653 = _flag(_("maintained to API 653"), True)

    temperature_c = optional_measure(_("operating temperature"), -200, 300, "°C")
    steam_coil = _flag(_("steam coil"))
    water_draw = _flag(_("water is drawn weekly, or after each receipt"))
    product_side_general = _flag(_("product-side loss is general, not local"), True)
    ring_inspected = _answer(
        _("a ring with no reading was inspected too"),
        help_text=_("Yes if the ring was inspected with the floor, and corrodes no faster."),
    )

    soil = choice(_("soil"), choices.Soil, blank=True, help_text=_("Needed for a risk figure."))
    groundwater_depth_m = optional_measure(_("depth to groundwater"), 0, 1000, "m")
    soil_resistivity_ohm_cm = optional_measure(_("soil resistivity (Ω·cm)"), 1, 1e8)
    pad = choice(_("pad"), choices.Pad, blank=True)
    drainage = choice(_("drainage"), choices.Drainage, blank=True)
    hard_foundation = _flag(_("stands on concrete or asphalt"))
    sound_dike = _flag(_("has a sound bund"), True)
    leaves_dike = optional_measure(
        _("share of a spill that leaves the bund"), 0, 1, help_text=SITES_IF_EMPTY
    )
    sensitivity = choice(
        _("environmental sensitivity"),
        Sensitivity,
        blank=True,
        default="",
        help_text=SITES_IF_EMPTY,
    )
    people_per_hectare = optional_measure(
        _("people nearby, per hectare"), 0, 10_000, help_text=SITES_IF_EMPTY
    )
    equipment_cost_per_m2 = optional_measure(
        _("value of equipment nearby"), 0, 1e9, help_text=SITES_IF_EMPTY
    )
    fire_protection = choice(
        _("fire protection"), FireProtection, blank=True, default="", help_text=SITES_IF_EMPTY
    )

    release_barrier = models.BooleanField(
        _("release prevention barrier"),
        null=True,
        blank=True,
        help_text=_("A double bottom or liner with leak detection. Needed for a risk figure."),
    )
    barrier_to_api650 = _flag(_("the barrier, if any, is to API 650"), True)
    cathodic_protection = choice(
        _("cathodic protection"), choices.CathodicProtection, default="none"
    )
    detection_days = optional_measure(
        _("days to detect a floor leak"), 0.01, 3650, help_text=SITES_IF_EMPTY
    )
    detectable_loss_m3 = optional_measure(
        _("smallest detectable leak"), 0.001, 500_000, "m³", help_text=SITES_IF_EMPTY
    )
    detection_reason = models.CharField(_("how leaks are detected"), max_length=300, blank=True)

    lining = choice(_("floor lining, to API 652"), choices.Lining, default="none")
    lining_applied_on = optional_past_date(_("lining applied"))
    lining_life_years = optional_measure(_("expected life of the lining (years)"), 1, 50)
    lining_condition = choice(_("condition of the lining"), choices.Condition, default="good")
    lining_monitored = _flag(_("the lining is monitored"))

    insulation = choice(_("shell insulation"), choices.Insulation, default="none")
    insulation_condition = choice(
        _("condition of the insulation"), choices.Condition, default="average"
    )
    insulation_complexity = choice(
        _("complexity of the insulation"), choices.Complexity, default="average"
    )
    paint_quality = choice(_("external paint"), choices.PaintQuality, default="none")
    painted_on = optional_past_date(_("painted"))
    holds_water = _flag(_("the shell traps water or meets soil"))
    other_walls_measured = _answer(
        _("courses with no reading were measured too"),
        help_text=_(
            "Yes if the courses and roof that have no reading were measured with those that have "
            "one, and corrode no faster."
        ),
    )

    wind_girders = models.PositiveSmallIntegerField(
        _("intermediate wind girders"),
        null=True,
        blank=True,
        validators=[Between(0, 3)],
        help_text=_("0 if it has none. The roof, or the girder at the top, is not counted."),
    )
    wind_girder_1_m = optional_measure(_("first wind girder, above the floor"), 0.1, 50, "m")
    wind_girder_2_m = optional_measure(_("second wind girder, above the floor"), 0.1, 50, "m")
    wind_girder_3_m = optional_measure(_("third wind girder, above the floor"), 0.1, 50, "m")

    meets_api650_toughness = _answer(_("meets API 650 of 1980 or later in this service"))
    nonconforming_repair = _answer(_("has a repair or alteration that does not meet API 653"))
    hydrotested = _answer(_("a hydrotest has shown it fit for this service"))
    metal_temperature_c = optional_measure(
        _("lowest metal temperature"),
        -200,
        300,
        "°C",
        help_text=_("Of an unheated tank: API 650's design metal temperature."),
    )
    impact_exempt = _answer(
        _("its steel is exempt from impact tests"),
        help_text=_("By API 650's curves. Unknown takes API 653's curve for unknown steel."),
    )
    stood_full_when_coldest = _answer(_("has stood full at the lowest one-day mean temperature"))
    fracture_analysis = models.CharField(
        _("fracture analysis that shows it safe"), max_length=200, blank=True, default=""
    )

    removed_at = models.DateTimeField(_("removed"), null=True, blank=True, editable=False)
    removal_reason = models.CharField(
        _("reason for removal"), max_length=500, blank=True, default="", editable=False
    )

    # Leaves out removed tanks, as `site.tanks` does. A look at an earlier day needs `with_removed`.
    objects: ClassVar[Any] = PresentTanks()
    with_removed = SiteQuerySet.as_manager()

    class Meta:
        verbose_name = _("tank")
        ordering = ["tag_key", "tag", "id"]
        indexes = [models.Index(fields=["site", "tag_key"])]
        constraints = [
            models.UniqueConstraint(
                fields=["site", "tag"], condition=Q(removed_at=None), name="one_tag_per_site"
            ),
            models.UniqueConstraint(
                fields=["site", "external_system", "equipment_number"],
                condition=~Q(equipment_number="") & Q(removed_at=None),
                name="one_tank_per_equipment_number",
            ),
            models.CheckConstraint(
                condition=Q(fill_height_m__lte=F("height_m")),
                name="fill_within_height",
                violation_error_message=_("The fill height is above the top of the shell."),
            ),
        ]

    def __str__(self) -> str:
        return self.tag

    def get_absolute_url(self) -> str:
        return reverse("tank", args=[self.pk])

    @property
    def owning_tank_id(self) -> int | None:
        return self.pk

    @property
    def job_subject(self) -> str:
        return f"tank:{self.pk}"

    def _has_anothers_number(self) -> bool:
        """Release 0.1.0 let in twins that differ in leading zeros. They can still be edited."""
        twins = Tank.objects.filter(
            site=self.site_id,
            external_system=self.external_system,
            equipment_number__in=spellings(self.equipment_number),
        )
        numbers = dict(twins.values_list("pk", "equipment_number"))
        had_it = numbers.pop(self.pk, None) is not None
        return self.equipment_number in numbers.values() or (bool(numbers) and not had_it)

    def _girder_faults(self) -> dict[str, Any]:
        heights_m = {name: getattr(self, name) for name in GIRDER_HEIGHTS if getattr(self, name)}
        text = _("That is above the top of the shell.")
        return {name: text for name, m in heights_m.items() if self.height_m and m > self.height_m}

    def _value_faults(self) -> dict[str, Any]:
        faults: dict[str, Any] = {}
        if self.basis_override and not self.basis_reason:
            faults["basis_reason"] = _("Say why this tank leaves the site's basis.")
        if (self.detection_days or self.detectable_loss_m3) and not self.detection_reason:
            faults["detection_reason"] = _("Say what supports this tank's own leak detection.")
        faults |= self._girder_faults()
        for name in ("lining_applied_on", "painted_on"):
            day = getattr(self, name)
            if day and self.built_on and day < self.built_on:
                faults[name] = _("That is before the tank was built.")
        return faults

    def clean_values(self) -> None:
        """The part of `clean` that needs no other record."""
        if faults := self._value_faults():
            raise ValidationError(faults)

    def clean(self) -> None:
        faults: dict[str, Any] = {}
        others = Tank.objects.filter(site=self.site_id).exclude(pk=self.pk)
        if others.filter(tag__iexact=self.tag).exists():
            faults["tag"] = _("This site already has a tank with that tag.")
        if self.equipment_number and self._has_anothers_number():
            faults["equipment_number"] = _(
                "This site already has a tank with that equipment number."
            )
        if self.product_id and self.product.site_id != self.site_id:
            faults["product"] = _("This site has no such product.")
        if self.pk and self.built_on:
            earlier = self.inspections.published().filter(inspected_on__lt=self.built_on)
            if earlier.exists():
                faults["built_on"] = _("The tank has an inspection before that day.")
        faults |= self._value_faults()
        if faults:
            raise ValidationError(faults)


class ProductChange(Record):
    site_path = "tank__site"
    assessed_through = "product_changes"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="product_changes")
    changed_on = past_date(_("changed"))
    old_product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    new_product = models.ForeignKey(Product, models.PROTECT, related_name="+")

    class Meta:
        verbose_name = _("change of product")
        ordering = ["-changed_on", "-id"]

    def __str__(self) -> str:
        return f"{self.tank}: {self.old_product} → {self.new_product}"

    def clean(self) -> None:
        last = self.tank.product_changes.exclude(pk=self.pk).first()
        if self.changed_on and self.changed_on < (last.changed_on if last else self.tank.built_on):
            message = _("That is before the tank took its present product.")
            raise ValidationError({"changed_on": message})
