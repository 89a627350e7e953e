from datetime import date
from typing import Any, Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.core.languages.formats import localize
from apps.core.messages import HoldsMessages
from apps.inspections.models import InspectionKind
from apps.sites.log.history import end_of
from apps.sites.models import Record, Role, SiteQuerySet, User
from apps.tanks.models import Tank

from .assessment import Assessment


def _figure(label: Any) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, null=True, editable=False)


class DeferralQuerySet(SiteQuerySet["Deferral"]):
    def waiting(self) -> Self:
        return self.filter(state=Deferral.State.REQUESTED)

    def in_force(self) -> Self:
        return self.filter(state=Deferral.State.APPROVED)

    def live(self) -> Self:
        return self.filter(state__in=(Deferral.State.REQUESTED, Deferral.State.APPROVED))

    def as_of(self, day: date) -> Self:
        """Those that were in force at the end of the day."""
        end = end_of(day)
        granted = self.filter(decided_at__lt=end).exclude(state=Deferral.State.REFUSED)
        return granted.filter(Q(ended_at=None) | Q(ended_at__gte=end))


class Deferral(Record, HoldsMessages):
    """A request to inspect later than is due, with the risk that this adds."""

    class State(models.TextChoices):
        REQUESTED = "requested", _("Waiting")
        APPROVED = "approved", _("In force")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        SUSPENDED = "suspended", _("Suspended")
        CLOSED = "closed", _("Closed")

    site_path = "tank__site"
    attached_by = Role.ENGINEER
    message_fields = ("end_reason",)
    converts_released_text = False

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="deferrals")
    kind = choice(_("inspection"), InspectionKind)
    deferred_to = models.DateField(_("deferred to"))
    reason = models.TextField(_("why it cannot be done on time"), max_length=2000)
    mitigation = models.TextField(_("mitigation until then"), max_length=2000)
    state = choice(_("state"), State, default=State.REQUESTED, editable=False)

    assessment = models.ForeignKey(
        Assessment, models.PROTECT, editable=False, related_name="deferrals"
    )
    original_due_on = models.DateField(_("original date"), editable=False)
    counted_from = models.DateField(_("counted from"), editable=False)
    minimum_thickness_on = models.DateField(_("retirement date"), null=True, editable=False)
    original_risk_per_year = _figure(_("risk a year on the original date"))
    deferred_risk_per_year = _figure(_("risk a year on the deferred date"))
    added_risk = _figure(_("expected loss over the delay"))
    currency = models.CharField(_("currency"), max_length=3, editable=False)
    original_p_below_minimum = _figure(
        _("chance of a floor under its required thickness, original date")
    )
    deferred_p_below_minimum = _figure(
        _("chance of a floor under its required thickness, deferred date")
    )

    requested_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    requested_at = models.DateTimeField(_("requested"), editable=False)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    decided_at = models.DateTimeField(_("decided"), null=True, editable=False)
    comment = models.TextField(_("manager's comment"), max_length=2000, blank=True)
    ended_at = models.DateTimeField(_("ended"), null=True, editable=False)
    end_reason = models.TextField(_("why it ended"), max_length=2000, blank=True)

    # Of a draft only: the end of the longest interval allowed. A request that comes to pass it is
    # suspended when the dates are settled.
    longest_on: date | None = None

    objects = DeferralQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("deferral")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "kind", "state"],
                condition=Q(state__in=("requested", "approved")),
                name="one_live_deferral",
            ),
            models.CheckConstraint(
                condition=Q(minimum_thickness_on=None)
                | Q(deferred_to__lte=F("minimum_thickness_on")),
                name="deferred_within_life",
            ),
        ]

    def __str__(self) -> str:
        names = {"kind": self.get_kind_display().lower(), "day": localize(self.deferred_to)}
        return _("Deferral of the %(kind)s inspection to %(day)s") % names

    @property
    def limit_is_measured_date(self) -> bool:
        """Under an own date, the measured date limits it in place of a cautious minimum."""
        cautious_on = self.assessment.dates[self.kind].minimum_on
        limit_on = self.minimum_thickness_on
        return bool(cautious_on and limit_on and cautious_on < limit_on)

    def get_absolute_url(self) -> str:
        return reverse("deferral", args=[self.pk])
