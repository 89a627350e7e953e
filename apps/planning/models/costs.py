"""The site's table of what outages and external inspections cost, by size and product."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between, optional_measure
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Site
from apps.tanks.models import Product

from .limits import MAX_MONEY, MAX_OUTAGE_DAYS

COST_FIELDS = ("cleaning_cost", "inspection_cost", "repair_cost")
DAY_FIELDS = ("cleaning_days", "inspection_days", "repair_days")
EXTERNAL_FIELDS = ("external_visual_cost", "external_thickness_cost")
FIGURE_FIELDS = (*COST_FIELDS, *DAY_FIELDS, *EXTERNAL_FIELDS)


def _days(label: Any, least: int = 0) -> "models.PositiveSmallIntegerField[int | None, int | None]":
    limits = Between(least, MAX_OUTAGE_DAYS)
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=[limits])


class CostRow(HoldsMessages, Record):
    """Prices for tanks up to one size. An empty figure is taken from the next row that fits."""

    mixed_fields = ("source",)

    site = models.ForeignKey(Site, models.PROTECT, related_name="cost_rows")
    product = models.ForeignKey(
        Product,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="cost_rows",
        verbose_name=_("product"),
        help_text=_("Empty holds for every product."),
    )
    largest_diameter_m = optional_measure(
        _("diameter up to"), 1, 150, "m", help_text=_("Empty holds for every size.")
    )
    cleaning_cost = optional_measure(
        _("cleaning"), 0, MAX_MONEY, help_text=_("Emptying, gas-freeing and sludge disposal too.")
    )
    inspection_cost = optional_measure(_("internal inspection"), 1, MAX_MONEY)
    repair_cost = optional_measure(
        _("usual repairs"), 0, MAX_MONEY, help_text=_("A tank's own outage jobs come on top.")
    )
    cleaning_days = _days(_("days of cleaning"))
    inspection_days = _days(_("days of inspection"), least=1)
    repair_days = _days(_("days of repair"))
    external_visual_cost = optional_measure(_("external visual inspection"), 0, MAX_MONEY)
    external_thickness_cost = optional_measure(_("external thickness inspection"), 0, MAX_MONEY)
    source = models.CharField(
        _("source"), max_length=200, blank=True, help_text=_("A contract or an offer, say.")
    )

    class Meta:
        verbose_name = _("row of the cost table")
        ordering = [models.F("largest_diameter_m").asc(nulls_last=True), "id"]

    def __str__(self) -> str:
        return _("Costs for %(product)s") % {"product": self.product or _("every product")}

    def clean(self) -> None:
        if self.product and self.product.site_id != self.site_id:
            raise ValidationError({"product": _("Choose a product of this site.")})
        if all(getattr(self, name) is None for name in FIGURE_FIELDS):
            raise ValidationError(_("Enter at least one cost or length."))
        if sum(getattr(self, name) or 0 for name in DAY_FIELDS) > MAX_OUTAGE_DAYS:
            raise ValidationError(_("An outage takes at most %d days.") % MAX_OUTAGE_DAYS)
        same = CostRow.objects.filter(
            site=self.site_id, product=self.product, largest_diameter_m=self.largest_diameter_m
        )
        if same.exclude(pk=self.pk).exists():
            raise ValidationError(_("The table has a row for this product and size. Edit that."))
