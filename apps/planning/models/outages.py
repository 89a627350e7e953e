"""The work list: each tank's outages, the owner's jobs, and orders from another system."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.fields import choice, optional_measure
from apps.core.messages import HoldsMessages
from apps.inspections.models import Inspection, InspectionKind
from apps.sites.models import Record, Role, SiteOwned
from apps.tanks.models import Tank

from .advice import Measure
from .limits import MAX_MONEY, plausible_day


class Outage(SiteOwned):
    """One internal inspection of a tank, with the work around it.

    Its state follows from the tank's inspections and openings. It stays next while the tank is
    out of service.
    """

    class State(models.TextChoices):
        NEXT = "next", pgettext_lazy("outage", "Next")
        CLOSED = "closed", pgettext_lazy("outage", "Closed")
        # It was next, until the inspection that closed the one before was withdrawn.
        LATER = "later", pgettext_lazy("outage", "Later")

    site_path = "tank__site"
    attached_by = Role.INSPECTOR

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="outages")
    number = models.PositiveSmallIntegerField(_("number"))
    state = choice(_("state"), State, default=State.NEXT)
    listed_on = models.DateField(_("listed"), auto_now_add=True)
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = _("outage")
        ordering = ["tank_id", "number"]
        constraints = [
            models.UniqueConstraint(fields=["tank", "number"], name="one_outage_number"),
            models.UniqueConstraint(
                fields=["tank"], condition=Q(state="next"), name="one_next_outage"
            ),
        ]

    def __str__(self) -> str:
        return _("Outage %(number)s of %(tank)s") % {"number": self.number, "tank": self.tank}

    def get_absolute_url(self) -> str:
        return reverse("outage", args=[self.pk])

    @property
    def owning_tank_id(self) -> int:
        return self.tank_id


class OutageJob(HoldsMessages, Record):
    """Work that the owner wants done in an outage, or monitoring until then."""

    mixed_fields = ("title",)

    class Trade(models.TextChoices):
        MECHANICAL = "mechanical", _("Mechanical")
        COATING = "coating", _("Coating")
        OTHER = "other", _("Other")
        MONITORING = "monitoring", _("Monitoring until the outage")

    class Priority(models.IntegerChoices):
        MUST = 1, _("1: must be done")
        SHOULD = 2, _("2: should be done")
        MAY = 3, _("3: if time and money allow")

    site_path = "outage__tank__site"

    outage = models.ForeignKey(
        Outage, models.PROTECT, related_name="jobs", verbose_name=_("outage")
    )
    title = models.CharField(_("job"), max_length=200)
    trade = choice(_("kind"), Trade, default=Trade.MECHANICAL)
    priority = models.PositiveSmallIntegerField(
        _("priority"), choices=Priority.choices, default=Priority.SHOULD
    )
    cost = optional_measure(
        _("cost"), 0, MAX_MONEY, help_text=_("The programme adds it to the outage's cost.")
    )
    location = models.CharField(_("place and extent"), max_length=300, blank=True)
    standards = models.CharField(_("codes and specifications"), max_length=300, blank=True)
    tests = models.TextField(_("what the contractor must test"), max_length=2000, blank=True)
    handover = models.TextField(
        _("what the contractor must hand over"), max_length=2000, blank=True
    )
    done = models.BooleanField(_("done"), default=False)
    # Set where the job was accepted from the advice on what to buy.
    measure = choice(_("measure"), Measure, blank=True, default="", editable=False)
    # The outage that ended without it.
    carried_from = models.ForeignKey(
        Outage, models.PROTECT, null=True, blank=True, editable=False, related_name="jobs_carried"
    )

    class Meta:
        verbose_name = _("outage job")
        ordering = ["priority", "id"]

    def __str__(self) -> str:
        return self.title

    @property
    def owning_tank_id(self) -> int:
        return self.outage.tank_id


class WorkOrder(Record):
    """What a maintenance system reports for one cycle of an inspection. It moves no due date."""

    class Status(models.TextChoices):
        CREATED = "created", _("Created")
        SCHEDULED = "scheduled", _("Scheduled")
        IN_PROGRESS = "in_progress", _("In progress")
        COMPLETED = "completed", _("Completed")
        CANCELLED = "cancelled", _("Cancelled")

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="work_orders")
    kind = choice(_("inspection"), InspectionKind)
    counted_from = models.DateField(
        _("counted from"), help_text="That of the due date, which names the cycle"
    )
    number = models.CharField(_("order number"), max_length=60)
    status = choice(_("status"), Status, default=Status.CREATED)
    planned_on = models.DateField(
        pgettext_lazy("date", "planned"), null=True, blank=True, validators=[plausible_day]
    )

    class Meta:
        verbose_name = _("work order")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "kind", "counted_from"], name="one_order_a_cycle"
            )
        ]

    def __str__(self) -> str:
        return _("Work order %(number)s") % {"number": self.number}
