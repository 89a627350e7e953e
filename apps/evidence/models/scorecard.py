from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import Between, choice, measure, past_date
from apps.core.languages.formats import localize
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, Site, User
from apps.tanks.models import Tank


class Factor(models.TextChoices):
    AGE = "age", _("Age")
    STOPS = "stops", _("Stops")
    FAILURES = "failures", _("Failures")
    INCIDENTS = "incidents", _("Incidents and near misses")
    DAMAGE = "damage", _("Damage and defects")
    MECHANISMS = "mechanisms", _("Deterioration mechanisms")
    MANAGEMENT = "management", _("Integrity management system")
    AUDITS = "audits", _("Audits")
    RESULTS = "results", _("Inspection results")
    CHECKS = "checks", _("Adequacy of the checks")
    PROCESS_CONTROL = "process_control", _("Process control")
    PROTECTION = "protection", _("Physical protection")


SPEEDING, SLOWING = tuple(Factor)[:6], tuple(Factor)[6:]


class Scorecard(Record):
    """A tank's twelve scores on one day. It is never edited: a newer one takes its place."""

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="scorecards")
    scored_on = past_date(_("scored"))
    scored_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now, editable=False)
    speeding_mean = models.FloatField(_("speeding"), editable=False)
    slowing_mean = models.FloatField(_("slowing"), editable=False)
    index = models.FloatField(_("index"), editable=False)

    class Meta:
        verbose_name = _("ageing scorecard")
        ordering = ["-scored_on", "-id"]

    def __str__(self) -> str:
        return _("Scorecard of %(day)s") % {"day": localize(self.scored_on)}

    def get_absolute_url(self) -> str:
        return reverse("scorecard-detail", args=[self.pk])

    def clean(self) -> None:
        if self.scored_on and self.scored_on < self.tank.built_on:
            raise ValidationError({"scored_on": _("That is before the tank was built.")})


class FactorScore(HoldsMessages, Record):
    mixed_fields = ("justification",)
    site_path = "scorecard__tank__site"
    attached_by = Role.ENGINEER

    scorecard = models.ForeignKey(Scorecard, models.PROTECT, related_name="scores")
    factor = choice(_("factor"), Factor)
    score = models.PositiveSmallIntegerField(_("score"), validators=[Between(1, 4)])
    proposed_score = models.PositiveSmallIntegerField(_("proposed"), null=True, blank=True)
    justification = models.TextField(_("justification"), max_length=1000)

    class Meta:
        verbose_name = _("score")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["scorecard", "factor"], name="one_score_per_factor"),
            models.CheckConstraint(condition=Q(score__range=(1, 4)), name="score_from_1_to_4"),
        ]

    def __str__(self) -> str:
        return joined((self.get_factor_display(), self.score), ": ")

    def get_absolute_url(self) -> str:
        return self.scorecard.get_absolute_url()

    @property
    def owning_tank_id(self) -> int:
        return self.scorecard.tank_id


class ScoreBands(Record):
    """Where a proposed score steps up. The defaults are tankrbi's own, and no authority's."""

    # The three fields of each scale, for the scores 2, 3 and 4.
    SCALES = {
        Factor.AGE: ("age_2_years", "age_3_years", "age_4_years"),
        Factor.DAMAGE: ("damage_2_percent", "damage_3_percent", "damage_4_percent"),
        Factor.MECHANISMS: ("rate_2_mm_per_year", "rate_3_mm_per_year", "rate_4_mm_per_year"),
        Factor.RESULTS: ("life_2_years", "life_3_years", "life_4_years"),
    }

    site = models.OneToOneField(Site, models.PROTECT, related_name="score_bands")
    age_2_years = measure(_("age for a 2 (years)"), 0, 200, default=15)
    age_3_years = measure(_("age for a 3 (years)"), 0, 200, default=30)
    age_4_years = measure(_("age for a 4 (years)"), 0, 200, default=45)
    damage_2_percent = measure(_("pit depth for a 2 (%)"), 0, 100, default=25)
    damage_3_percent = measure(_("pit depth for a 3 (%)"), 0, 100, default=50)
    damage_4_percent = measure(_("pit depth for a 4 (%)"), 0, 100, default=75)
    rate_2_mm_per_year = measure(_("corrosion rate for a 2"), 0, 10, "mm/y", default=0.05)
    rate_3_mm_per_year = measure(_("corrosion rate for a 3"), 0, 10, "mm/y", default=0.15)
    rate_4_mm_per_year = measure(_("corrosion rate for a 4"), 0, 10, "mm/y", default=0.30)
    life_2_years = measure(_("remaining life for a 2 (years)"), 0, 200, default=5)
    life_3_years = measure(_("remaining life for a 3 (years)"), 0, 200, default=10)
    life_4_years = measure(_("remaining life for a 4 (years)"), 0, 200, default=20)
    index_watch_from = measure(_("lowest index that reads “Watch”"), -3, 3, default=0)
    index_good_from = measure(_("lowest index that reads “In hand”"), -3, 3, default=0.5)

    class Meta:
        verbose_name = _("score bands")

    def __str__(self) -> str:
        return str(_("Score bands"))

    def clean(self) -> None:
        faults: dict[str, Any] = {}
        for names in (*self.SCALES.values(), ("index_watch_from", "index_good_from")):
            for lower, upper in pairwise(names):
                low, high = getattr(self, lower), getattr(self, upper)
                if low is not None and high is not None and high <= low:
                    faults[upper] = _("This must be above the band before it.")
        if faults:
            raise ValidationError(faults)

    def score(self, factor: Factor, value: float) -> int:
        return 1 + sum(value >= getattr(self, name) for name in self.SCALES[factor])

    def verdict(self, index: float) -> tuple[str, str]:
        """An index in words, and the tone of its badge."""
        # Rounded as it is shown, so that the words agree with the figure.
        shown = round(index, 2)
        if shown >= self.index_good_from:
            return str(_("In hand")), "green"
        if shown >= self.index_watch_from:
            return str(_("Watch")), "amber"
        return str(_("Act")), "red"
