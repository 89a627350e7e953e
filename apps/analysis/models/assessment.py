from functools import cached_property
from typing import TYPE_CHECKING

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.sites.models import SiteOwned
from apps.tanks.models import Tank

from ..engine.assess.inputs import TankInputs
from .risk import RiskCurve

if TYPE_CHECKING:
    from ..engine.assess.result import TankAssessment

# The layout of `input_json` and `result_json`. Every earlier one must stay readable.
FORMAT = 1


class Assessment(SiteOwned):
    """One run of the engine for a tank, with all that is needed to run it again. Never changed."""

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="assessments")
    created_at = models.DateTimeField(_("assessed"), auto_now_add=True)
    format = models.PositiveSmallIntegerField(default=FORMAT)
    method_version = models.PositiveSmallIntegerField()
    versions = models.JSONField(help_text="Of tankrbi, numpy and scipy")
    seed = models.PositiveBigIntegerField()
    input_json = models.TextField()
    input_sha256 = models.CharField(max_length=64)
    result_json = models.TextField()
    result_sha256 = models.CharField(max_length=64)

    fit_for_service = models.BooleanField()
    mitigation_needed = models.BooleanField()
    risk_curve = models.ForeignKey(RiskCurve, models.PROTECT, null=True, related_name="+")
    risk_lacks = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Assessment %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("assessment", args=[self.pk])

    @cached_property
    def inputs(self) -> TankInputs:
        return TankInputs.model_validate_json(self.input_json)

    @cached_property
    def result(self) -> "TankAssessment":
        # Imported late: it brings in scipy, which commands such as `token` do not need.
        from ..engine.assess.result import TankAssessment

        return TankAssessment.model_validate_json(self.result_json)


class TankState(SiteOwned):
    """Where a tank's assessment stands, in the columns that lists need."""

    site_path = "tank__site"
    STALE = ~Q(assessed_changes=F("changes"))

    tank = models.OneToOneField(Tank, models.PROTECT, primary_key=True, related_name="state")
    assessment = models.ForeignKey(Assessment, models.PROTECT, null=True, related_name="+")
    # The first counts writes to the tank's records; the second is where it stood when assessed.
    changes = models.PositiveBigIntegerField(default=0)
    assessed_changes = models.PositiveBigIntegerField(default=0)

    fit_for_service = models.BooleanField(default=True)
    mitigation_needed = models.BooleanField(default=False)
    risk_curve = models.ForeignKey(RiskCurve, models.PROTECT, null=True, related_name="+")
    risk_lacks = models.TextField(blank=True)

    def __str__(self) -> str:
        return str(self.tank)

    @property
    def stale(self) -> bool:
        return self.changes != self.assessed_changes
