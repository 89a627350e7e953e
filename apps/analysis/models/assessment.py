from datetime import date
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter

from apps.core.fields import choice
from apps.core.messages import HoldsMessages, row_restorer
from apps.sites.models import SiteOwned, SiteQuerySet
from apps.tanks.models import Tank

from ..engine.assess.inputs import TankInputs
from ..engine.assess.verdict import Due
from ..engine.base import Model
from ..engine.messages import Text
from ..stored import FORMATS, load_inputs, load_result
from .risk import RiskCurve
from .typed_names import place_names

if TYPE_CHECKING:
    from ..engine.assess.result import TankAssessment

FORMAT = FORMATS["assess"]


class Standing(models.TextChoices):
    """Of a tank's latest assessment."""

    UNAPPROVED = "unapproved", _("Unapproved")
    SUBMITTED = "submitted", _("Submitted")
    APPROVED = "approved", _("Approved")
    STALE = "stale", _("Approval needs review")
    PROVISIONAL = "provisional", _("Provisional")


class ComputedDate(Model):
    """A date that an assessment gave, without its working."""

    due_on: date
    basis: str
    reason: Text
    scope: Text
    counted_from: date
    minimum_on: date | None
    longest_on: date | None = None
    # Release 0.1.0 stored none of these.
    measured_due_on: date | None = None
    measured_basis: str | None = None
    measured_reason: Text = ""
    open_facts: tuple[str, ...] = ()

    @property
    def measured_on(self) -> date:
        return self.measured_due_on or self.due_on

    @classmethod
    def of(cls, due: Due) -> Self:
        days = {each.basis: each.due_on for each in due.candidates}
        shared = {name: value for name, value in due if name in cls.model_fields}
        return cls(
            **shared, minimum_on=days["minimum_thickness"], longest_on=days.get("longest_interval")
        )


DATES = TypeAdapter(dict[str, ComputedDate])


class AssessmentQuerySet(SiteQuerySet["Assessment"]):
    def light(self) -> Self:
        return self.defer(*Assessment.heavy_fields())


class Assessment(SiteOwned):
    """One run of the engine for a tank, with all that is needed to run it again. Never changed."""

    site_path = "tank__site"
    # The change log holds these as hashes.
    hashed_in_log = (
        "input_json",
        "result_json",
        "dates_json",
        "messages_json",
        "date_messages_json",
    )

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
    substance_sha256 = models.CharField(
        max_length=64, help_text="Of what an approval covers: method and input, less routine rounds"
    )
    dates_json = models.TextField(help_text="A `ComputedDate` for each kind of inspection")
    # The codes and arguments of the sentences in `result_json` and `dates_json`. Empty in 0.1.0.
    messages_json = models.TextField(blank=True, default="")
    date_messages_json = models.TextField(blank=True, default="")

    fit_for_service = models.BooleanField()
    mitigation_needed = models.BooleanField()
    risk_curve = models.ForeignKey(RiskCurve, models.PROTECT, null=True, related_name="+")
    risk_lacks = models.TextField(blank=True)
    assumed_inputs = models.TextField(blank=True)
    open_facts = models.JSONField(default=list, blank=True)

    objects = AssessmentQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("assessment")
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Assessment %(number)s") % {"number": self.pk}

    def get_absolute_url(self) -> str:
        return reverse("assessment", args=[self.pk])

    @staticmethod
    def heavy_fields(through: str = "") -> list[str]:
        """What a list defers, on assessments or on rows that join one `through` a lookup."""
        names = ("input_json", "result_json", "messages_json")
        return [f"{through}__{name}".lstrip("_") for name in names]

    @property
    def owning_tank_id(self) -> int:
        return self.tank_id

    @cached_property
    def dates(self) -> dict[str, ComputedDate]:
        restore = row_restorer(self.date_messages_json, partial(place_names, self.tank_id))
        return DATES.validate_json(self.dates_json, extra="ignore", context=restore)

    @cached_property
    def inputs(self) -> TankInputs:
        return load_inputs("assess", self.input_json, self.format)

    @cached_property
    def result(self) -> "TankAssessment":
        return load_result("assess", self.result_json, self.format, self.messages_json)

    def same_substance(self, other: "Assessment") -> bool:
        """Whether an approval of one covers the other: the same method and inputs, less rounds."""
        if self.substance_sha256 == other.substance_sha256:
            return True
        if self.method_version != other.method_version:
            return False
        if vars(self.inputs.policy) != vars(other.inputs.policy):
            return False
        # Imported late: it brings in scipy, which commands such as `token` do not need.
        from ..engine.assess.rounds import without_rounds_json

        # Two releases spell the same input differently, once a field has been added or dropped.
        return without_rounds_json(self.inputs) == without_rounds_json(other.inputs)


class TankState(HoldsMessages, SiteOwned):
    """Where a tank's assessment stands, in the columns that lists need."""

    mixed_fields = ("checks_to_act_on",)
    site_path = "tank__site"
    STALE = ~Q(assessed_changes=F("changes"))

    tank = models.OneToOneField(Tank, models.PROTECT, primary_key=True, related_name="state")
    assessment = models.ForeignKey(Assessment, models.PROTECT, null=True, related_name="+")
    # The first counts writes to the tank's records; the second is where it stood when assessed.
    changes = models.PositiveBigIntegerField(default=0)
    assessed_changes = models.PositiveBigIntegerField(default=0)
    standing = choice(_("approval status"), Standing, default=Standing.UNAPPROVED)
    # The change log's last number when the dates in force were last worked out.
    settled_sequence = models.PositiveBigIntegerField(default=0)

    fit_for_service = models.BooleanField(default=True)
    mitigation_needed = models.BooleanField(default=False)
    risk_curve = models.ForeignKey(RiskCurve, models.PROTECT, null=True, related_name="+")
    risk_lacks = models.TextField(blank=True)
    assumed_inputs = models.TextField(blank=True)
    open_facts = models.JSONField(default=list, blank=True)
    # The names of the other checks that need an assessment or a repair.
    checks_to_act_on = models.TextField(blank=True, default="")

    def __str__(self) -> str:
        return str(self.tank)

    @property
    def stale(self) -> bool:
        return self.changes != self.assessed_changes
