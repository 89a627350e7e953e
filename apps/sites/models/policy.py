from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.fields import choice, measure, optional_measure

from .longest_intervals import LongestIntervals
from .records import Record
from .site import Site, User

MAX_MONEY = 1e12
PLACEHOLDER_IF_EMPTY = _("If empty, a placeholder is used.")
STANDARD_IF_EMPTY = _("If empty, the standard's figure times the cost factor is used.")


class Basis(models.TextChoices):
    FIXED = "fixed", _("Fixed interval (EEMUA 159)")
    REMAINING_LIFE = "remaining_life", _("Remaining life (API 653)")
    RISK = "risk", _("Risk target (API 581)")


class Climate(models.TextChoices):
    WARM_HUMID = "warm_humid", _("Warm and humid (A)")
    TEMPERATE = "temperate", _("Temperate (B)")
    WARM_DRY = "warm_dry", _("Warm and dry (C)")


class Atmosphere(models.TextChoices):
    MARINE = "marine", _("Marine, or cooling-tower drift")
    TEMPERATE = "temperate", _("Temperate")
    ARID = "arid", _("Arid")
    SEVERE = "severe", _("Severe")


class CriticalZoneRule(models.TextChoices):
    OF_2003 = "2003", _("2003 edition (stricter on plate of 6 mm or more)")
    CURRENT = "current", _("Current edition")


class RiskEdition(models.TextChoices):
    RP581 = "rp581", _("API RP 581")
    APPENDIX_O = "appendix_o", _("API 581 Appendix O (2006)")


class ShellDamageModel(models.TextChoices):
    TABLE = "table", _("Table (2nd edition)")
    RELIABILITY = "reliability", _("Reliability model (3rd edition)")


class Sensitivity(models.TextChoices):
    LOW = "low", _("Low")
    MEDIUM = "medium", _("Medium")
    HIGH = "high", _("High")


class FireProtection(models.TextChoices):
    NONE = "none", pgettext_lazy("protection", "None")
    MONITORS = "monitors", _("Fire-water monitors")
    FOAM = "foam", _("Foam spray")
    DELUGE = "deluge_and_monitors", _("Deluge and monitors")


class FireReading(models.TextChoices):
    BLENDED = "blended", _("Blended")
    CONTINUOUS = "continuous", _("Continuous (4 to 50 times larger)")


class Policy(LongestIntervals, Record):
    """A site's choices. The engine's `Policy` takes the fields of the same names."""

    assessed_through = "site__policy"

    site = models.OneToOneField(Site, models.PROTECT, related_name="policy")
    adopted_at = models.DateTimeField(_("adopted"), null=True, editable=False)
    adopted_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )

    basis = choice(_("governing basis"), Basis, default=Basis.REMAINING_LIFE)
    climate = choice(_("climate, for fixed intervals"), Climate, default=Climate.TEMPERATE)
    critical_zone_rule = choice(
        _("required thickness of the critical zone"),
        CriticalZoneRule,
        default=CriticalZoneRule.OF_2003,
    )
    wind_km_per_h = optional_measure(
        _("design wind speed"),
        50,
        400,
        "km/h",
        help_text=_("A 3-second gust. Without it, no shell is checked for buckling."),
    )
    forecast_limit = measure(
        _("forecast limit"),
        0.001,
        0.5,
        default=0.10,
        help_text=_(
            "Accepted chance that any point of a floor is under its required thickness: 0.1 "
            "is 10 %."
        ),
    )
    forecast_caps_date = models.BooleanField(
        _("the forecast brings internal dates forward"), default=True
    )

    allow_self_approval = models.BooleanField(
        _("managers may approve their own work"),
        default=False,
        help_text=_("For a site with one manager. Each such approval is marked."),
    )

    risk_edition = choice(_("risk method"), RiskEdition, default=RiskEdition.RP581)
    risk_target_per_year = measure(_("risk target, a tank a year"), 1, MAX_MONEY, default=50_000)
    risk_cap_lifted = models.BooleanField(
        _("risk dates may pass 20 years (30 with a barrier)"), default=False
    )
    shortest_run_years = measure(
        _("shortest run (years)"),
        1,
        20,
        default=5,
        help_text=_(
            "Risk takes no tank out of service sooner than this after its last internal "
            "inspection. One that is over the target before then needs mitigation."
        ),
    )
    shell_damage_model = choice(
        _("shell damage factor"), ShellDamageModel, default=ShellDamageModel.TABLE
    )
    atmosphere = choice(
        _("atmosphere, for external corrosion"), Atmosphere, default=Atmosphere.TEMPERATE
    )
    management_score = measure(
        _("management score"), 0, 1000, default=500, help_text=_("500 leaves the likelihood as is.")
    )
    frequency_scale_factor = measure(
        _("frequency scale factor (MF_GFF)"),
        0.01,
        1000,
        default=10,
        help_text=_("Appendix O only. The default is an assumption."),
    )
    liner_factor = measure(
        _("liner factor (MF_Liner)"),
        0.001,
        100,
        default=1,
        help_text=_("Appendix O only. The default is an assumption."),
    )
    printed_c37 = models.BooleanField(
        _("use the constant C37 as printed"),
        default=False,
        help_text=_("As printed, it makes leaks into silt and clay vanish."),
    )

    sensitivity = choice(_("environmental sensitivity"), Sensitivity, default=Sensitivity.MEDIUM)
    leaves_dike = measure(_("share of a spill that leaves the bund"), 0, 1, default=0.2)
    stays_on_site = measure(_("share of that which stays on site"), 0, 1, default=0.5)
    stays_on_land = measure(_("share of the rest which stays on land"), 0, 1, default=0.5)

    detectable_loss_m3 = optional_measure(
        _("smallest loss that stock checks would notice"),
        0.001,
        500_000,
        "m³",
        help_text=_("Without it, API 581 lets a floor leak run for 360 days, or empty the tank."),
    )
    detection_days = optional_measure(_("days to detect a floor leak"), 0.01, 3650)
    detection_reason = models.CharField(
        _("how leaks are detected"), max_length=300, blank=True, default=""
    )

    people_per_hectare = optional_measure(
        _("people near a tank, per hectare"),
        0,
        10_000,
        help_text=_("Averaged over day and night. A hectare is 2.47 acres."),
    )
    cost_per_injury = optional_measure(_("cost of one serious injury"), 0, MAX_MONEY)
    equipment_cost_per_m2 = optional_measure(_("value of equipment near a tank"), 0, 1e9)
    fire_protection = choice(_("fire protection"), FireProtection, default=FireProtection.NONE)
    fire_reading = choice(
        _("reading of API 581's fire areas"),
        FireReading,
        default=FireReading.BLENDED,
        help_text=_("Neither is confirmed against the standard."),
    )

    currency = models.CharField(
        _("currency"),
        max_length=3,
        default="USD",
        validators=[RegexValidator("^[A-Z]{3}\\Z", _("Enter three capital letters, as in EUR."))],
    )
    cost_factor = measure(
        _("cost factor"),
        0.001,
        1e6,
        default=1,
        help_text=_("What one dollar of the standard's tables costs today, in this currency."),
    )
    outage_cost_per_day = measure(_("cost of a day out of service"), 0, MAX_MONEY, default=0)
    fines_per_leak = measure(_("fines for a leak"), 0, MAX_MONEY, default=0)
    fire_and_injury_cost = measure(
        _("fire and injury cost of a shell release"),
        0,
        MAX_MONEY,
        default=0,
        help_text=_("The site's own figure. It stands in while fire or injury is not assessed."),
    )
    leak_repair_cost = optional_measure(
        _("repair of a floor leak"), 0, MAX_MONEY, help_text=STANDARD_IF_EMPTY
    )
    leak_outage_days = optional_measure(
        _("days out of service for a floor leak"),
        0,
        3650,
        help_text=_("If empty, the standard's figure is used."),
    )
    subsoil_cleanup_per_m3 = optional_measure(
        _("clean-up of product in subsoil"), 0, 1e9, help_text=STANDARD_IF_EMPTY
    )
    groundwater_cleanup_per_m3 = optional_measure(
        _("clean-up of product in groundwater"), 0, 1e9, help_text=STANDARD_IF_EMPTY
    )
    lining_cost = optional_measure(_("a floor lining"), 0, MAX_MONEY, help_text=STANDARD_IF_EMPTY)
    new_floor_cost_per_m2 = optional_measure(_("a new floor"), 0, 1e9, help_text=STANDARD_IF_EMPTY)
    patch_cost = optional_measure(_("one floor patch"), 0, MAX_MONEY)
    cathodic_protection_cost = optional_measure(_("cathodic protection of a floor"), 0, MAX_MONEY)
    # These four only price the advice on what to buy, and no assessment reads them.
    double_bottom_cost_per_m2 = optional_measure(
        _("a double bottom"), 0, 1e9, help_text=PLACEHOLDER_IF_EMPTY
    )
    leak_detection_cost = optional_measure(
        _("new leak detection for a tank"), 0, MAX_MONEY, help_text=PLACEHOLDER_IF_EMPTY
    )
    new_detection_days = optional_measure(
        _("days in which it would find a leak"), 0.01, 360, help_text=_("If empty, 7 is assumed.")
    )
    storage_value_per_m3 = optional_measure(
        _("a year's storage"),
        0,
        1e9,
        help_text=_(
            "Prices a lower fill. If empty, it is priced by the cost of a day out of service."
        ),
    )

    class Meta:
        verbose_name = _("policy")

    def __str__(self) -> str:
        return str(_("Policy"))

    def clean(self) -> None:
        super().clean()
        if (self.detection_days or self.detectable_loss_m3) and not self.detection_reason:
            raise ValidationError({"detection_reason": _("Say how leaks are detected.")})

    @property
    def adopted(self) -> bool:
        return self.adopted_at is not None
