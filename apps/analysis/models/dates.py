from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, Self
from urllib.parse import urlencode

from django.db import models
from django.db.models import Case, F, Q, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.core.messages import HoldsMessages
from apps.inspections.models import InspectionKind, Upload
from apps.sites.log.history import end_of
from apps.sites.models import SiteOwned, SiteQuerySet
from apps.tanks.models import Status, Tank

from ..engine.assess.verdict import Due
from .assessment import Assessment
from .deferrals import Deferral
from .typed_names import place_names

IN_SERVICE = Q(tank__status=Status.IN_SERVICE)


class DateBasis(models.TextChoices):
    FIXED = "fixed", _("Fixed interval")
    REMAINING_LIFE = "remaining_life", _("Remaining life")
    RISK = "risk", _("Risk target")
    FORECAST = "forecast", _("Forecast")
    MINIMUM_THICKNESS = "minimum_thickness", _("Retirement date")
    LONGEST_INTERVAL = "longest_interval", _("Longest interval")
    OWN_DATE = "own_date", _("Operator's own date")

    @classmethod
    def among(cls, dues: Iterable[Due]) -> list["DateBasis"]:
        """Those that have a candidate, in order. Most tanks have no longest interval."""
        used = {candidate.basis for due in dues for candidate in due.candidates}
        return [basis for basis in cls if basis in used]


class DateStanding(models.TextChoices):
    UNAPPROVED = "unapproved", _("Unapproved")
    APPROVED = "approved", _("Approved")
    SHORTENED = "shortened", _("Brought forward")
    PROVISIONAL = "provisional", _("Provisional")
    DEFERRED = "deferred", _("Deferred")
    ROUTINE = "routine", _("Needs no approval")


class MeasuredDateField(models.DateField):
    """A row that is saved without a measured date has but one date."""

    def pre_save(self, model_instance: Any, add: bool) -> date:
        if getattr(model_instance, self.attname) is None:
            setattr(model_instance, self.attname, model_instance.due_on)
        return getattr(model_instance, self.attname)


def late_on(day: date) -> Q:
    """The dates that are overdue on that day, if their tank is in service."""
    return Q(due_on__lt=day) & (Q(data_awaited_until=None) | Q(data_awaited_until__lt=day))


def awaiting_data_on(day: date) -> Q:
    """The dates that are past on that day only for want of data, and so are not overdue."""
    return Q(due_on__lt=day, data_awaited_until__gte=day)


def due_soon_on(day: date) -> Q:
    return Q(due_on__range=(day, day + timedelta(days=365)))


def plan_by_on(day: date) -> Case:
    """The date to plan for: the measured one while data is awaited, and else the one in force."""
    return Case(When(awaiting_data_on(day), then=F("measured_due_on")), default=F("due_on"))


class DueDateQuerySet(SiteQuerySet["DueDate"]):
    def in_force(self) -> Self:
        return self.filter(superseded_at=None)

    def as_of(self, day: date) -> Self:
        """Those that were in force at the end of the day."""
        end = end_of(day)
        return self.filter(Q(superseded_at=None) | Q(superseded_at__gte=end), recorded_at__lt=end)

    def overdue(self, today: date) -> Self:
        return self.filter(late_on(today), IN_SERVICE)

    def awaiting_data(self, today: date) -> Self:
        """Those whose date is past, but which need data and are not yet overdue."""
        return self.filter(awaiting_data_on(today), IN_SERVICE)

    def due_soon(self, today: date) -> Self:
        return self.filter(due_soon_on(today))


class DueDate(SiteOwned, HoldsMessages):
    """A date that is or was in force. Rows are added and superseded, and never changed."""

    class Cause(models.TextChoices):
        ASSESSMENT = "assessment", _("Assessment")
        INSPECTION = "inspection", _("New inspection")
        APPROVAL = "approval", _("Approval")
        DEFERRAL = "deferral", _("Deferral")
        DEFERRAL_ENDED = "deferral_ended", _("End of a deferral")

    site_path = "tank__site"
    message_fields = ("reason", "scope", "measured_reason")

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="due_dates")
    kind = choice(_("inspection"), InspectionKind)
    due_on = models.DateField(_("due"), db_index=True)
    basis = choice(_("basis"), DateBasis)
    reason = models.TextField(_("reason"))
    scope = models.TextField(_("scope"), blank=True)
    counted_from = models.DateField(_("counted from"))
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="due_dates")
    standing = choice(_("approval status"), DateStanding, default=DateStanding.UNAPPROVED)
    deferral = models.ForeignKey(Deferral, models.PROTECT, null=True, related_name="due_dates")
    # That of the deferral, which no later assessment or approval changes.
    original_due_on = models.DateField(_("due without the deferral"), null=True)
    measured_due_on = MeasuredDateField(_("measured date"), blank=True)
    measured_reason = models.TextField(_("reason for the measured date"), blank=True, default="")
    needs_data = models.BooleanField(_("needs data"), default=False)
    open_facts = models.JSONField(_("facts that would settle it"), default=list, blank=True)
    # The last day on which a want of data keeps it from being overdue. Empty if it never does.
    data_awaited_until = models.DateField(_("data awaited until"), null=True, blank=True)
    # Set while the operator's own date stands in for the cautious one, with the file that gave it.
    own_due_on = models.DateField(_("operator's own date"), null=True, blank=True)
    own_upload = models.ForeignKey(
        Upload, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("register")
    )
    cause = choice(_("cause"), Cause)
    recorded_at = models.DateTimeField(_("recorded"))
    superseded_at = models.DateTimeField(_("superseded"), null=True)

    objects = DueDateQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("due date")
        ordering = ["due_on", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "kind"], condition=Q(superseded_at=None), name="one_date_in_force"
            )
        ]
        indexes = [
            # Lets a large site count what is late without reading each row's long reasons.
            models.Index(
                fields=["kind", "due_on", "data_awaited_until", "tank"],
                condition=Q(superseded_at=None),
                name="dates_in_force_by_kind",
            )
        ]

    def __str__(self) -> str:
        return _("%(kind)s inspection due") % {"kind": self.get_kind_display()}

    @property
    def owning_tank_id(self) -> int:
        return self.tank_id

    def typed_names(self) -> list[str]:
        return place_names(self.tank_id)

    def working_url(self) -> str:
        url = reverse("working", args=[self.assessment_id, self.kind])
        query: dict[str, Any] = {}
        if self.kind == InspectionKind.ROUTINE:
            # Each round gives a routine date of its own from the same assessment.
            query["from"] = self.counted_from
        if self.own_due_on:
            query["date"] = self.pk
        return f"{url}?{urlencode(query)}" if query else url

    def is_late_on(self, day: date) -> bool:
        """As `late_on`, for one row."""
        return self.due_on < day and not self.awaits_data_on(day)

    def awaits_data_on(self, day: date) -> bool:
        """As `awaiting_data_on`, for one row."""
        return self.data_awaited_until is not None and self.due_on < day <= self.data_awaited_until

    def plan_by_on(self, day: date) -> date:
        """As `plan_by_on`, for one row."""
        return self.measured_due_on if self.awaits_data_on(day) else self.due_on

    @property
    def undeferred_on(self) -> date:
        """The date without its deferral. A later approval may have moved it off the original."""
        if self.original_due_on is None:
            return self.due_on
        computed = self.assessment.dates[self.kind]
        return min(self.own_due_on, computed.measured_on) if self.own_due_on else computed.due_on

    @property
    def plan_by(self) -> date:
        return self.plan_by_on(timezone.localdate())

    @property
    def overdue_from(self) -> date:
        """The first day on which it is overdue, unless something changes."""
        return max(self.due_on, self.data_awaited_until or self.due_on) + timedelta(days=1)

    @property
    def overdue(self) -> bool:
        return self.is_late_on(timezone.localdate()) and self.tank.status == Status.IN_SERVICE

    @property
    def awaiting_data(self) -> bool:
        return self.awaits_data_on(timezone.localdate()) and self.tank.status == Status.IN_SERVICE
