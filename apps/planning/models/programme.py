from datetime import date
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.analysis.engine.messages import joined
from apps.core.fields import choice
from apps.core.languages.formats import localize
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Site, SiteOwned, SiteQuerySet, User
from apps.sites.typed_names import typed_names
from apps.tanks.models import Tank


class ProgrammeQuerySet(SiteQuerySet["Programme"]):
    def in_force(self) -> Self:
        return self.filter(adopted_at__isnull=False, superseded_at=None)

    def adopted_as_of(self, day: date) -> Self:
        """Those in force at the end of that day: at most one for each site."""
        return self.filter(adopted_at__date__lte=day).exclude(superseded_at__date__lte=day)


class Programme(HoldsMessages, Record):
    """One run of the optimiser. It is a draft until adopted, and its slots never change."""

    message_fields = ("report",)

    site = models.ForeignKey(Site, models.PROTECT, related_name="programmes")
    number = models.PositiveIntegerField(_("number"))
    created_at = models.DateTimeField(_("planned"), auto_now_add=True)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    job_id = models.PositiveBigIntegerField(null=True, blank=True, unique=True, editable=False)
    starts_on = models.DateField(_("from"))
    ends_on = models.DateField(_("to"))
    total_cost = models.FloatField(_("total cost"))
    gap = models.FloatField(_("gap"), help_text="The most by which the cost can fall, as a share")
    missed_dates = models.PositiveIntegerField(_("dates missed"))
    report = models.JSONField(help_text="Limits, costs, figures by year, breaches and assumptions")
    planned_from = models.JSONField(
        default=dict,
        blank=True,
        editable=False,
        help_text="What it takes to tell when it is out of date",
    )

    adopted_at = models.DateTimeField(_("adopted"), null=True, blank=True)
    adopted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    adoption_note = models.TextField(_("note"), max_length=2000, blank=True)
    superseded_at = models.DateTimeField(_("superseded"), null=True, blank=True)

    objects = ProgrammeQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("programme")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["site", "number"], name="one_programme_number"),
            models.UniqueConstraint(
                fields=["site"],
                condition=Q(adopted_at__isnull=False, superseded_at=None),
                name="one_programme_in_force",
            ),
        ]

    def __str__(self) -> str:
        return _("Programme %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("programme-detail", args=[self.pk])

    def typed_names(self) -> list[str]:
        return [*typed_names(pk=self.site_id), *self.report.get("products", ())]

    @property
    def state(self) -> str:
        if self.superseded_at:
            return "superseded"
        return "adopted" if self.adopted_at else "draft"


class Slot(HoldsMessages, SiteOwned):
    """An outage's place in a programme. With no planned day, the limits left it no place."""

    class Fixed(models.TextChoices):
        PIN = "pin", _("Pinned")
        OPEN = "open", _("Out of service now")
        UNFIT = "unfit", _("Not fit for service")

    site_path = "programme__site"
    shown = models.Q(tank__removed_at=None)
    message_fields = ("explanation",)

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="slots")
    tank = models.ForeignKey(Tank, models.PROTECT, related_name="slots")
    outage_number = models.PositiveSmallIntegerField()
    recurring = models.BooleanField(help_text="A later outage, whose due date is a projection")
    due_on = models.DateField(_("due"), help_text="As it stood when the programme was planned")
    on_measured_date = models.BooleanField(
        default=False, help_text="It needed data, so `due_on` is its measured date"
    )
    planned_on = models.DateField(pgettext_lazy("date", "planned"), null=True)
    outage_days = models.PositiveSmallIntegerField(_("days"))
    cost = models.FloatField(_("spend"))
    # The parts of `cost`. Programmes of release 0.1.0 have none.
    cleaning_cost = models.FloatField(_("cleaning"), null=True)
    inspection_cost = models.FloatField(_("inspection"), null=True)
    repair_cost = models.FloatField(_("usual repairs"), null=True)
    jobs_cost = models.FloatField(_("jobs"), null=True)
    cost_assumed = models.BooleanField(null=True, help_text="Its cost is a placeholder")
    assumed = models.BooleanField(help_text="Its length or cost is assumed")
    fixed_by = choice(_("fixed"), Fixed, blank=True)
    missed = models.BooleanField(_("misses its date"))
    explanation = models.TextField(_("note"), blank=True)

    class Meta:
        ordering = [models.F("planned_on").asc(nulls_last=True), "due_on", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "tank", "outage_number"], name="one_slot_an_outage"
            )
        ]

    def __str__(self) -> str:
        return joined((self.tank, localize(self.planned_on)), " ")

    def typed_names(self) -> list[str]:
        return typed_names(tanks=self.tank_id)


class OtherWork(SiteOwned):
    """What a programme budgets beside its outages: an external inspection, or a tank's jobs."""

    class Kind(models.TextChoices):
        VISUAL = "external_visual", _("External visual inspection")
        THICKNESS = "external_thickness", _("External thickness inspection")
        JOBS = "jobs", _("Open jobs outside an outage")

    site_path = "programme__site"
    shown = models.Q(tank__removed_at=None)

    programme = models.ForeignKey(Programme, models.PROTECT, related_name="other_work")
    tank = models.ForeignKey(Tank, models.PROTECT, related_name="+")
    kind = choice(_("work"), Kind)
    due_on = models.DateField(_("due"))
    planned_on = models.DateField(pgettext_lazy("date", "planned"))
    recurring = models.BooleanField(help_text="A later inspection, whose date is a projection")
    cost = models.FloatField(_("spend"))
    assumed = models.BooleanField(help_text="Its cost is a placeholder")

    class Meta:
        ordering = ["planned_on", "id"]

    def __str__(self) -> str:
        return joined((self.tank, localize(self.planned_on)), " ")
