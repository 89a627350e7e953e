from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between, choice, measure
from apps.sites.models import Record, Site
from apps.tanks.models import Tank

from .position import Placed
from .sources import SCATTER

UNCONFIRMED = _("The default is not confirmed in any source.")


class TankExposure(Placed):
    """Where a tank stands and how full it runs."""

    site_path = "tank__site"

    tank = models.OneToOneField(Tank, models.PROTECT, related_name="exposure")
    fill_low_percent = measure(
        _("lowest fill (%)"),
        0,
        100,
        default=0.0,
        help_text=_("Of the greatest fill height. Every level between the two is as likely."),
    )
    fill_high_percent = measure(_("highest fill (%)"), 0, 100, default=100.0)

    class Meta:
        verbose_name = _("position and fill")
        ordering = ["id"]

    def __str__(self) -> str:
        return _("Position and fill of %(tank)s") % {"tank": self.tank}

    def clean(self) -> None:
        faults = self.position_faults()
        low, high = self.fill_low_percent, self.fill_high_percent
        if low is not None and high is not None and low > high:
            faults["fill_low_percent"] = _("This is above the highest fill.")
        if faults:
            raise ValidationError(faults)


class BucklingCriterion(models.TextChoices):
    AMPLIFICATION = "amplification", _("A dent grows past the limit")
    FIRST_YIELD = "first_yield", _("First yield (stricter)")


class PerforationFormula(models.TextChoices):
    BRL = "brl", "BRL"
    NEILSON = "neilson", "Neilson 1985"
    SRI = "sri", "SRI 1963"
    JOWETT = "jowett", "Jowett 1986"
    OHTE = "ohte", "Ohte 1982"
    DE_MARRE = "de_marre", "De Marre"
    WEN_JONES = "wen_jones", "Wen-Jones 1992"
    THOR = "thor", _("THOR (small, fast fragments)")


class DominoSettings(Record):
    """A site's assumptions. The engine's `Assumptions` takes the fields of the same names."""

    site = models.OneToOneField(Site, models.PROTECT, related_name="domino_settings")
    static_modes_count = models.BooleanField(
        _("static modes count as damage"),
        default=False,
        help_text=_("They hold the peak pressure for ever, and are always shown."),
    )
    buckling_criterion = choice(
        _("dynamic buckling means"), BucklingCriterion, default=BucklingCriterion.AMPLIFICATION
    )
    amplification_limit = measure(
        _("limit on a dent's growth"), 1, 1e6, default=1000.0, help_text=UNCONFIRMED
    )
    end_fixity = measure(
        _("factor on buckling for a fixed base"), 0.1, 2, default=1.25, help_text=UNCONFIRMED
    )
    liquid_credit = models.BooleanField(
        _("the liquid resists buckling"),
        default=False,
        help_text=_("Unsafe for a part-full tank, whose dry top can buckle alone."),
    )
    tilt_limit_rad = measure(_("tilt that counts as damage (rad)"), 1e-4, 1.571, default=0.01)
    dynamic_increase = measure(_("dynamic factor on yield"), 1, 2, default=1.2)
    damping_ratio = measure(_("damping ratio in flexure"), 0, 0.2, default=0.0)
    perforation_model = choice(
        _("perforation formula"), PerforationFormula, default=PerforationFormula.BRL
    )
    impact_at_top = models.BooleanField(_("fragments strike the top of the shell"), default=False)
    youngs_modulus_mpa = measure(_("Young's modulus"), 100_000, 300_000, "MPa", default=210_000.0)
    thickness_cov = measure(_("scatter of thickness"), 0, 0.5, default=0.05, help_text=SCATTER)
    yield_cov = measure(_("scatter of yield strength"), 0, 0.5, default=0.05)
    samples = models.PositiveIntegerField(
        _("samples for each scenario and shell"),
        null=True,
        blank=True,
        validators=[Between(64, 50_000)],
        help_text=_("Empty shares 16,000 among a tank's scenarios. More take longer."),
    )

    class Meta:
        verbose_name = _("domino assumptions")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(_("Domino assumptions"))
