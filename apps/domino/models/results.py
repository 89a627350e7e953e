from functools import cached_property
from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import message
from apps.analysis.models import Assessment
from apps.analysis.stored import FORMATS, load_inputs, load_result
from apps.core.fields import choice
from apps.core.messages import HoldsMessages
from apps.sites.models import SiteOwned
from apps.tanks.models import Status, Tank

if TYPE_CHECKING:
    from apps.analysis.engine.domino.inputs import DominoInput
    from apps.analysis.engine.domino.results import DominoResult

FORMAT = FORMATS["domino"]
# Rows are told by this English, so it must not be reworded.
UNREACHED = message("domino_records.source", "an explosion source or a fragment that reaches it")


class Shell(models.TextChoices):
    BUILT = "built", _("As built")
    MEASURED = "measured", _("As measured")
    FORECAST = "forecast", _("At next inspection")


class FailureMode(models.TextChoices):
    STATIC_FLEXURE = "static_flexure", _("Static flexure")
    STATIC_OVERTURNING = "static_overturning", _("Static overturning")
    STATIC_BUCKLING = "static_buckling", _("Static buckling")
    DYNAMIC_FLEXURE = "dynamic_flexure", _("Dynamic flexure")
    DYNAMIC_OVERTURNING = "dynamic_overturning", _("Dynamic overturning")
    DYNAMIC_BUCKLING = "dynamic_buckling", _("Dynamic buckling")
    PERFORATION = "perforation", _("Perforation")
    IMPACT_FLEXURE = "impact_flexure", _("Flexure by impact")
    IMPACT_OVERTURNING = "impact_overturning", _("Overturning by impact")


class DominoAssessment(HoldsMessages, SiteOwned):
    """One run of the `domino` method for a tank, or what it lacked for one. Never changed."""

    site_path = "tank__site"
    hashed_in_log = ("input_json", "result_json", "result_messages_json")
    message_fields = ("lacks", "notes")

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="domino_assessments")
    created_at = models.DateTimeField(_("assessed"), auto_now_add=True)
    format = models.PositiveSmallIntegerField(default=FORMAT)
    method_version = models.PositiveSmallIntegerField()
    versions = models.JSONField(help_text="Of tankrbi, numpy and scipy")
    seed = models.PositiveBigIntegerField(null=True)
    input_json = models.TextField(blank=True)
    input_sha256 = models.CharField(max_length=64, blank=True)
    result_json = models.TextField(blank=True)
    result_sha256 = models.CharField(max_length=64, blank=True)
    result_messages_json = models.TextField(blank=True, default="", editable=False)

    lacks = models.TextField(blank=True, help_text="If not empty, there are no figures")
    notes = models.TextField(blank=True, help_text="What was assumed of this tank, one a line")
    measured_on = models.DateField(null=True, help_text="The shell's last thickness reading")
    forecast_on = models.DateField(null=True, help_text="The day of the forecast shell")

    built_per_year = models.FloatField(null=True, help_text="Frequency of damage, as built")
    measured_per_year = models.FloatField(null=True, help_text="Null if never measured")
    forecast_per_year = models.FloatField(null=True, help_text="At the next internal inspection")
    forecast_high_per_year = models.FloatField(null=True, help_text="Its 95 % sampling bound")
    governing_scenario = models.CharField(max_length=200, blank=True)
    governing_mode = choice(_("governing mode"), FailureMode, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("domino assessment")

    def __str__(self) -> str:
        return _("Domino assessment %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("domino-assessment", args=[self.pk])

    @property
    def owning_tank_id(self) -> int:
        return self.tank_id

    @property
    def unreached(self) -> bool:
        """Whether it has no figures only because no source reached the tank."""
        return self.lacks == UNREACHED

    @cached_property
    def inputs(self) -> "DominoInput":
        return load_inputs("domino", self.input_json, self.format)

    @cached_property
    def result(self) -> "DominoResult":
        return load_result("domino", self.result_json, self.format, self.result_messages_json)

    def typed_names(self) -> list[str]:
        """What it lacks may name a source, and holds no quantity that 0.1.0 converted."""
        return [self.lacks] if self.lacks else []


class DominoState(SiteOwned):
    """A tank's latest result, and what stood when it was last found to match the records."""

    site_path = "tank__site"

    tank = models.OneToOneField(Tank, models.PROTECT, primary_key=True, related_name="domino")
    latest = models.ForeignKey(DominoAssessment, models.PROTECT, null=True, related_name="+")
    # The first counts writes to this app's records; the second is where it stood when assessed.
    changes = models.PositiveBigIntegerField(default=0)
    assessed_changes = models.PositiveBigIntegerField(default=0)
    corrosion = models.ForeignKey(Assessment, models.PROTECT, null=True, related_name="+")
    due_on = models.DateField(null=True)
    tank_status = choice(_("status"), Status, blank=True)

    def __str__(self) -> str:
        return str(self.tank)
