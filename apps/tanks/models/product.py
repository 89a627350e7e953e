from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice, optional_measure
from apps.sites.models import LongestIntervals, Record, Site


class ServiceGroup(models.TextChoices):
    CORROSIVE = "1", _("1: slops, corrosive chemicals, raw water or brine; unlined")
    CORROSIVE_LINED = "1A", _("1A: as group 1, lined")
    REFRIGERATED = "2", _("2: refrigerated")
    CRUDE = "3", _("3: crude oil")
    HEAVY = "4", _("4: diesel, gas oil, fuel oil, lubricants or mild chemicals")
    JET_LINED = "5", _("5: jet A1, fully lined")
    LIGHT = "6", _("6: gasoline, kerosine, other light products or treated water")
    HEATED = "7", _("7: heated and insulated")


class Fluid(models.TextChoices):
    GASOLINE = "gasoline", _("Gasoline")
    LIGHT_DIESEL = "light_diesel", _("Light diesel")
    HEAVY_DIESEL = "heavy_diesel", _("Heavy diesel")
    FUEL_OIL = "fuel_oil", _("Fuel oil")
    CRUDE_OIL = "crude_oil", _("Crude oil")
    HEAVY_FUEL_OIL = "heavy_fuel_oil", _("Heavy fuel oil")
    HEAVY_CRUDE_OIL = "heavy_crude_oil", _("Heavy crude oil")


class CapExemption(models.TextChoices):
    SOLID = "solid", _("Solid below 43 °C (110 °F)")
    NOT_HAZARDOUS = "not_hazardous", _("Not hazardous in law")
    ASSESSED_HARMLESS = "assessed_harmless", _("Assessed as harmless by the owner")


class Product(LongestIntervals, Record):
    assessed_through = "product"

    site = models.ForeignKey(Site, models.PROTECT, related_name="products")
    name = models.CharField(_("name"), max_length=100)
    eemua_group = choice(
        _("EEMUA 159 service group"), ServiceGroup, blank=True, help_text=_("Sets fixed intervals.")
    )
    fluid = choice(
        _("nearest API 581 fluid"),
        Fluid,
        blank=True,
        help_text=_("Stands in for a density or viscosity that is left empty."),
    )
    density_kg_m3 = optional_measure(_("density"), 300, 3000, "kg/m³")
    viscosity_pa_s = optional_measure(_("viscosity"), 1e-5, 1e4, "Pa·s")
    wet = models.BooleanField(_("water settles on the floor"), default=True)
    cap_exemption = choice(
        _("exemption from the cap on a first risk-based interval"), CapExemption, blank=True
    )

    class Meta:
        verbose_name = _("product")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_product_name")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        others = Product.objects.filter(site=self.site_id).exclude(pk=self.pk)
        if others.filter(name__iexact=self.name).exists():
            raise ValidationError({"name": _("This site already has a product of that name.")})
