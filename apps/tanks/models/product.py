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


class LibraryEntry(models.TextChoices):
    PETROL = "petrol", _("Petrol (gasoline)")
    NAPHTHA = "naphtha", _("Naphtha")
    JET = "jet", _("Jet A-1")
    KEROSENE = "kerosene", _("Kerosene")
    DIESEL = "diesel", _("Diesel")
    HEATING_OIL = "heating_oil", _("Heating oil or gas oil")
    BIODIESEL = "biodiesel", _("Biodiesel (FAME)")
    CRUDE = "crude", _("Crude oil, light or heavy")
    LIGHT_CRUDE = "light_crude", _("Light crude oil")
    HEAVY_CRUDE = "heavy_crude", _("Heavy crude oil")
    HEAVY_FUEL_OIL = "heavy_fuel_oil", _("Heavy fuel oil")
    BITUMEN = "bitumen", _("Bitumen")
    LUBE_OIL = "lube_oil", _("Lubricating oil")
    VEGETABLE_OIL = "vegetable_oil", _("Vegetable oil")
    SLOPS = "slops", _("Slops")
    ETHANOL = "ethanol", _("Ethanol")
    METHANOL = "methanol", _("Methanol")
    MTBE = "mtbe", _("MTBE")
    TOLUENE = "toluene", _("Toluene")
    XYLENE = "xylene", _("Xylene")
    BENZENE = "benzene", _("Benzene")
    CAUSTIC_SODA = "caustic_soda_50", _("Caustic soda")
    SULPHURIC_ACID = "sulphuric_acid_98", _("Sulphuric acid, concentrated")
    OTHER_ACID = "other_acid", _("Another acid")
    RAW_WATER = "fire_water", _("Raw water (untreated fire water)")
    TREATED_WATER = "treated_water", _("Treated water")
    BRINE = "brine", _("Brine")
    UAN = "uan", _("Liquid fertiliser (UAN)")
    OTHER = "other", _("None of these")


class FlashClass(models.TextChoices):
    BELOW_23 = "lt23", _("Below 23 °C (73 °F)")
    FROM_23_TO_60 = "23to60", _("23 to 60 °C (73 to 140 °F)")
    ABOVE_60 = "gt60", _("Above 60 °C (140 °F)")
    NONE = "none", _("Does not burn")


class FireFluid(models.TextChoices):
    C5 = "C5", _("C5: pentane")
    C6_C8 = "C6-C8", _("C6-C8: petrol, naphtha, aromatics")
    C9_C12 = "C9-C12", _("C9-C12: kerosene, jet")
    C13_C16 = "C13-C16", _("C13-C16: diesel, heating oil")
    C17_C25 = "C17-C25", _("C17-C25: gas oil, crude")
    C25_PLUS = "C25+", _("C25+: heavy oils, bitumen")
    METHANOL = "Methanol", _("Methanol, ethanol")


class Product(LongestIntervals, Record):
    assessed_through = "product"

    site = models.ForeignKey(Site, models.PROTECT, related_name="products")
    name = models.CharField(_("name"), max_length=100)
    library_entry = choice(
        _("kind in the library"),
        LibraryEntry,
        blank=True,
        help_text=_(
            "Fills in what is left empty, as assumed, and sets the proposed damage mechanisms."
        ),
    )
    eemua_group = choice(
        _("EEMUA 159 service group"), ServiceGroup, blank=True, help_text=_("Sets fixed intervals.")
    )
    fluid = choice(
        _("nearest API 581 fluid"),
        Fluid,
        blank=True,
        help_text=_("In a floor leak, stands in for a density or viscosity left empty."),
    )
    density_kg_m3 = optional_measure(_("density"), 300, 3000, "kg/m³")
    viscosity_pa_s = optional_measure(_("viscosity"), 1e-5, 1e4, "Pa·s")
    wet = models.BooleanField(_("water settles on the floor"), default=True)
    cap_exemption = choice(
        _("exemption from the cap on a first risk-based interval"), CapExemption, blank=True
    )
    flash_class = choice(_("flash point"), FlashClass, blank=True)
    flammable = models.BooleanField(_("flammable"), null=True, blank=True)
    toxic = models.BooleanField(_("toxic"), null=True, blank=True)
    corrosive = models.BooleanField(_("corrosive"), null=True, blank=True)
    harms_water = models.BooleanField(_("harmful to water"), null=True, blank=True)
    fire_fluid = choice(
        _("API 581 fluid of a fire"),
        FireFluid,
        blank=True,
        default="",
        help_text=_(
            "If empty, the library's value is used. For a light crude, C6-C8 is the cautious "
            "choice."
        ),
    )
    autoignition_c = optional_measure(
        _("auto-ignition temperature"),
        100,
        1000,
        "°C",
        help_text=_("If empty, that fluid's value is used."),
    )
    # The fields that the library filled, and that nobody has entered or confirmed since.
    assumed_fields = models.JSONField(_("assumed"), default=list, blank=True, editable=False)

    class Meta:
        verbose_name = _("product")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_product_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def group_assumed(self) -> bool:
        return "eemua_group" in self.assumed_fields

    @property
    def density_assumed(self) -> bool:
        return "density_kg_m3" in self.assumed_fields

    @property
    def viscosity_assumed(self) -> bool:
        return "viscosity_pa_s" in self.assumed_fields

    @property
    def hazards_assumed(self) -> bool:
        return bool({"flammable", "toxic", "corrosive", "harms_water"} & set(self.assumed_fields))

    def clean(self) -> None:
        others = Product.objects.filter(site=self.site_id).exclude(pk=self.pk)
        if others.filter(name__iexact=self.name).exists():
            raise ValidationError({"name": _("This site already has a product of that name.")})
