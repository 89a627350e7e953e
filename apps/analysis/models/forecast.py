"""What is kept beside a tank's forecast: its prior, its track record and its repair plan."""

from functools import cached_property
from typing import TYPE_CHECKING

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice
from apps.sites.models import Record, SiteOwned, User
from apps.tanks.models import ComponentKind, Tank

from ..stored import load_result

if TYPE_CHECKING:
    from ..engine.assess.repairs.schema import RepairPlanResult


class SitePrior(Record):
    """What similar tanks showed on the day it was built. Their later surveys do not change it."""

    site_path = "tank__site"
    assessed_through = "site_prior"

    tank = models.OneToOneField(Tank, models.PROTECT, related_name="site_prior")
    built_on = models.DateField(_("built"))
    similar_tanks = models.JSONField(
        _("similar tanks"), help_text="Each with its tag, zone, summary and day of last survey"
    )

    class Meta:
        verbose_name = _("prior from similar tanks")

    def __str__(self) -> str:
        return str(_("Prior from similar tanks"))


class Hindcast(SiteOwned):
    """One zone's last survey against its forecast, copied from the tank's latest assessment."""

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="hindcasts")
    zone = choice(_("zone"), ComponentKind)
    forecast_from = models.DateField(_("forecast from"))
    surveyed_on = models.DateField(_("surveyed"))
    p50_mm = models.FloatField(_("median"))
    p90_mm = models.FloatField(_("90 % bound"))
    straight_line_mm = models.FloatField(_("straight line"))
    found_mm = models.FloatField(_("found"), null=True)
    bound_held = models.BooleanField(_("bound held"), null=True)
    median_held = models.BooleanField(_("median held"), null=True)
    straight_line_held = models.BooleanField(_("line held"), null=True)
    tool_changed = models.BooleanField(_("tool changed"))

    class Meta:
        ordering = ["tank__tag", "zone"]
        constraints = [models.UniqueConstraint(fields=["tank", "zone"], name="one_hindcast_a_zone")]

    def __str__(self) -> str:
        return joined((self.tank, self.get_zone_display()), ": ")


class RepairPlan(SiteOwned):
    """A what-if. A tank keeps only its latest; the repairs recorded from it are the evidence."""

    site_path = "tank__site"

    tank = models.OneToOneField(Tank, models.PROTECT, related_name="repair_plan")
    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    tank_changes = models.PositiveBigIntegerField(help_text="TankState.changes when it was made")
    format = models.PositiveSmallIntegerField(default=1)
    result_json = models.TextField()
    messages_json = models.TextField(blank=True, default="", editable=False)

    def __str__(self) -> str:
        return _("Repair plan of %(tank)s") % {"tank": self.tank}

    @property
    def stale(self) -> bool:
        return self.tank_changes != self.tank.state.changes

    @cached_property
    def result(self) -> "RepairPlanResult":
        return load_result("repair-plan", self.result_json, self.format, self.messages_json)
