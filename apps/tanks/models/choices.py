"""The options of a tank's fields. Their values are those that the engine takes."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class RoofType(models.TextChoices):
    FIXED = "fixed", _("Fixed")
    FLOATING = "floating", _("External floating")
    INTERNAL_FLOATING = "internal_floating", _("Fixed, with internal floating roof")
    OPEN = "open", _("Open top")


class Steel(models.TextChoices):
    CARBON = "carbon", _("Carbon steel")
    STAINLESS_304 = "stainless_304", _("Stainless 304")
    STAINLESS_316 = "stainless_316", _("Stainless 316")


class Soil(models.TextChoices):
    GRAVEL = "gravel", _("Gravel")
    COARSE_SAND = "coarse_sand", _("Coarse sand")
    FINE_SAND = "fine_sand", _("Fine sand")
    VERY_FINE_SAND = "very_fine_sand", _("Very fine sand")
    SILT = "silt", _("Silt")
    SANDY_CLAY = "sandy_clay", _("Sandy clay")
    CLAY = "clay", _("Clay")
    CONCRETE_ASPHALT = "concrete_asphalt", _("Concrete or asphalt")


class Pad(models.TextChoices):
    HIGH_SALT_SOIL = "high_salt_soil", _("Soil high in salt")
    CRUSHED_LIMESTONE = "crushed_limestone", _("Crushed limestone")
    NATIVE_SOIL = "native_soil", _("Native soil")
    CONSTRUCTION_SAND = "construction_sand", _("Construction sand")
    CONTINUOUS_ASPHALT = "continuous_asphalt", _("Continuous asphalt")
    CONTINUOUS_CONCRETE = "continuous_concrete", _("Continuous concrete")
    OIL_SAND = "oil_sand", _("Oil sand")
    CLEAN_SAND = "high_resistivity_low_chloride_sand", _("Sand of high resistivity, low chloride")


class Drainage(models.TextChoices):
    UNDER_WATER = "third_often_under_water", _("A third of the edge is often under water")
    COLLECTS = "storm_water_collects", _("Storm water collects at the tank")
    DRAINS_AWAY = "drains_away", _("Storm water drains away")


class CathodicProtection(models.TextChoices):
    NONE = "none", pgettext_lazy("protection", "None")
    NOT_TO_API651 = "not_to_api651", _("Installed, not to API 651")
    TO_API651 = "to_api651", _("To API 651, shown to work by a survey")


class Lining(models.TextChoices):
    NONE = "none", _("None")
    THIN = "thin", _("Thin, sprayed coating")
    FILLED = "filled", _("Filled coating")
    REINFORCED = "reinforced", _("Reinforced (fibreglass)")


class Condition(models.TextChoices):
    GOOD = "good", _("Good")
    AVERAGE = "average", _("Average")
    POOR = "poor", _("Poor")


class Insulation(models.TextChoices):
    NONE = "none", _("None")
    FOAM_GLASS = "foam_glass", _("Foam glass")
    PERLITE = "perlite", _("Perlite")
    OTHER = "other", _("Other or unknown")


class Complexity(models.TextChoices):
    LOW = "low", _("Low")
    AVERAGE = "average", _("Average")
    HIGH = "high", _("High")


class PaintQuality(models.TextChoices):
    NONE = "none", _("None or poor")
    MEDIUM = "medium", _("Medium")
    HIGH = "high", _("High")
