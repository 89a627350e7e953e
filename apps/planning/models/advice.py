"""Each tank's advice on what to buy."""

from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.assess.purchases.terms import TankAdvice
from apps.analysis.engine.stored_messages import restorer
from apps.sites.models import SiteOwned
from apps.tanks.models import Tank


class Measure(models.TextChoices):
    LEAK_DETECTION = "leak_detection", _("Leak detection")
    LOWER_FILL = "lower_fill", _("A lower fill")
    LINING = "lining", _("A lining")
    CATHODIC = "cathodic", _("Cathodic protection")
    DOUBLE_BOTTOM = "double_bottom", _("A double bottom")
    NEW_FLOOR = "new_floor", _("A new floor")


class Advice(SiteOwned):
    """A what-if. A tank keeps only its latest; the jobs accepted from it are the record."""

    site_path = "tank__site"

    tank = models.OneToOneField(Tank, models.PROTECT, related_name="advice")
    created_at = models.DateTimeField(auto_now_add=True)
    tank_changes = models.PositiveBigIntegerField(help_text="TankState.changes when it was made")
    result_json = models.TextField()
    messages_json = models.TextField(blank=True, default="", editable=False)

    def __str__(self) -> str:
        return _("Advice on what to buy for %(tank)s") % {"tank": self.tank}

    @cached_property
    def result(self) -> TankAdvice:
        restore = restorer(self.messages_json)
        return TankAdvice.model_validate_json(self.result_json, extra="ignore", context=restore)
