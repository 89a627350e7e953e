"""What a site can carry out, and what each tank's outage takes."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between, measure, optional_measure
from apps.sites.models import Record, Site
from apps.tanks.models import Product, Tank

MAX_MONEY = 1e12
MAX_OUTAGE_DAYS = 730
# Placeholders from no source. Pages mark them as assumed until a site enters its own.
ASSUMED_OUTAGE_DAYS = 60
ASSUMED_OUTAGE_COST_USD = 150_000
ASSUMED_DISCOUNT_PERCENT = 5
LATEST_DAY = date(2200, 1, 1)
NO_LIMIT = _("Empty sets no limit.")
SITES_IF_EMPTY = _("If empty, the site's value is used.")
SEASON_FIELDS = ("barred_q1", "barred_q2", "barred_q3", "barred_q4")


def plausible_day(day: date) -> None:
    if not date(2000, 1, 1) <= day < LATEST_DAY:
        raise ValidationError(_("Enter a day in the years 2000 to 2199."))


class Seasons(Record):
    barred_q1 = models.BooleanField(_("no outage in January to March"), default=False)
    barred_q2 = models.BooleanField(_("no outage in April to June"), default=False)
    barred_q3 = models.BooleanField(_("no outage in July to September"), default=False)
    barred_q4 = models.BooleanField(_("no outage in October to December"), default=False)

    class Meta:
        abstract = True

    @property
    def barred_seasons(self) -> frozenset[int]:
        """Quarters of the year, 1 to 4."""
        return frozenset(n for n, name in enumerate(SEASON_FIELDS, 1) if getattr(self, name))

    def clean(self) -> None:
        if len(self.barred_seasons) == len(SEASON_FIELDS):
            raise ValidationError(_("Leave at least one season free for outages."))


class ProgrammeLimits(Seasons):
    site = models.OneToOneField(Site, models.PROTECT, related_name="programme_limits")
    years = models.PositiveSmallIntegerField(
        _("years to plan"), default=10, validators=[Between(5, 20)], help_text=_("5 to 20.")
    )
    yearly_budget = optional_measure(_("budget a year"), 0, MAX_MONEY, help_text=NO_LIMIT)
    most_tanks_out = models.PositiveSmallIntegerField(
        _("most tanks out of service at once"),
        null=True,
        blank=True,
        validators=[Between(1, 1000)],
        help_text=NO_LIMIT,
    )
    open_early_for_risk = models.BooleanField(
        _("bring outages forward where that pays"),
        default=False,
        help_text=_(
            "Weighs each tank's expected loss against its outage, and keeps the policy's shortest "
            "run. Otherwise an outage is brought forward only to keep a limit."
        ),
    )
    discount_percent = optional_measure(
        _("discount rate (percent a year)"),
        0,
        30,
        help_text=_("For early outages. If empty, 5 is assumed."),
    )
    outage_days = models.PositiveSmallIntegerField(
        _("days that an outage takes"),
        null=True,
        blank=True,
        validators=[Between(1, MAX_OUTAGE_DAYS)],
        help_text=_("If empty, 60 is assumed."),
    )
    outage_cost = optional_measure(
        _("cost of an outage"),
        1,
        MAX_MONEY,
        help_text=_(
            "Cleaning, inspection and usual repairs. If empty, 150,000 times the cost factor is "
            "assumed."
        ),
    )

    class Meta:
        verbose_name = _("programme limits")

    def __str__(self) -> str:
        return str(_("Programme limits"))

    @property
    def discount_rate(self) -> float:
        """A year, as a share. A programme that only meets due dates discounts nothing."""
        if not self.open_early_for_risk:
            return 0
        percent = self.discount_percent
        return (ASSUMED_DISCOUNT_PERCENT if percent is None else percent) / 100


class YearBudget(Record):
    """Replaces the yearly budget in one calendar year."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="year_budgets")
    year = models.PositiveSmallIntegerField(_("year"), validators=[Between(2000, 2199)])
    budget = measure(_("budget"), 0, MAX_MONEY)

    class Meta:
        verbose_name = _("budget of a year")
        ordering = ["year"]
        constraints = [models.UniqueConstraint(fields=["site", "year"], name="one_budget_a_year")]

    def __str__(self) -> str:
        return _("Budget of %(year)s") % {"year": self.year}


class ProductLimit(Seasons):
    site_path = "product__site"

    product = models.OneToOneField(Product, models.PROTECT, related_name="programme_limit")
    least_capacity_m3 = optional_measure(
        _("minimum capacity in service"), 0, 1e9, "m³", help_text=NO_LIMIT
    )

    class Meta:
        verbose_name = _("limit of a product")

    def __str__(self) -> str:
        return _("Limits of %(product)s") % {"product": self.product}


class TankPlan(Record):
    """A tank's own figures for the programme, and its pin."""

    site_path = "tank__site"

    tank = models.OneToOneField(Tank, models.PROTECT, related_name="plan")
    outage_days = models.PositiveSmallIntegerField(
        _("days that an outage takes"),
        null=True,
        blank=True,
        validators=[Between(1, MAX_OUTAGE_DAYS)],
        help_text=SITES_IF_EMPTY,
    )
    outage_cost = optional_measure(_("cost of an outage"), 1, MAX_MONEY, help_text=SITES_IF_EMPTY)
    interval_years = optional_measure(
        _("years between later outages"),
        1,
        30,
        help_text=_("Empty repeats the present interval. It sets no due date."),
    )
    pinned_on = models.DateField(
        _("pin the next outage to"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("Empty leaves the day to the optimiser."),
    )
    # The number of the outage that is pinned, so that a pin lapses when that outage closes.
    pinned_outage = models.PositiveSmallIntegerField(default=0, editable=False)

    class Meta:
        verbose_name = _("outage plan")

    def __str__(self) -> str:
        return _("Outage plan of %(tank)s") % {"tank": self.tank}

    def pin_of(self, outage_number: int) -> date | None:
        return self.pinned_on if self.pinned_outage == outage_number else None
