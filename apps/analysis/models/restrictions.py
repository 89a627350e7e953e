from datetime import date
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice, measure
from apps.core.languages.formats import localize
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, SiteQuerySet, User
from apps.tanks.models import Tank

from ..engine.messages import message


class RestrictionQuerySet(SiteQuerySet["Restriction"]):
    def waiting(self) -> Self:
        return self.filter(state=Restriction.State.REQUESTED)

    def live(self) -> Self:
        return self.filter(state__in=(Restriction.State.REQUESTED, Restriction.State.APPROVED))

    def in_force(self, day: date) -> Self:
        """One whose end has passed counts for nothing, even before it is marked as lapsed."""
        return self.filter(state=Restriction.State.APPROVED, ends_on__gte=day)

    def current(self) -> "Restriction | None":
        """Of one tank's, the one in force today."""
        return self.in_force(timezone.localdate()).first()


class Restriction(Record, HoldsMessages):
    """A lower fill height for a limited time. Once approved, the shell is checked at that fill."""

    class State(models.TextChoices):
        REQUESTED = "requested", _("Waiting")
        APPROVED = "approved", _("In force")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        REPLACED = "replaced", _("Replaced")
        LAPSED = "lapsed", _("Lapsed")

    site_path = "tank__site"
    attached_by = Role.ENGINEER
    message_fields = ("end_reason",)
    converts_released_text = False

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="restrictions")
    fill_height_m = measure(_("maximum fill height"), 0.1, 50, "m")
    ends_on = models.DateField(_("last day"))
    reason = models.TextField(_("why it is needed"), max_length=2000)
    controls = models.TextField(
        _("how the level is held"),
        max_length=2000,
        help_text=_("Such as alarms and trips that are reset, and an operating instruction."),
    )
    state = choice(_("state"), State, default=State.REQUESTED, editable=False)

    requested_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    requested_at = models.DateTimeField(_("requested"), editable=False)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    decided_at = models.DateTimeField(_("decided"), null=True, editable=False)
    comment = models.TextField(_("manager's comment"), max_length=2000, blank=True)
    ended_at = models.DateTimeField(_("ended"), null=True, editable=False)
    end_reason = models.TextField(_("why it ended"), max_length=2000, blank=True)

    objects = RestrictionQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("restriction")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "state"],
                condition=Q(state__in=("requested", "approved")),
                name="one_live_restriction",
            )
        ]

    def __str__(self) -> str:
        return _("Fill restriction until %(day)s") % {"day": localize(self.ends_on)}

    def get_absolute_url(self) -> str:
        return reverse("restriction", args=[self.pk])

    @property
    def assessed_through(self) -> str:  # type: ignore[override]
        """Only one that is or was in force bears on an assessment."""
        return "restrictions" if self.decided_at and self.state != self.State.REFUSED else ""

    @property
    def terms(self) -> str:
        return message(
            "restriction.terms",
            "Fill to no more than {fill_m:.2f m}, until {day}",
            fill_m=self.fill_height_m,
            day=self.ends_on,
        )

    def holds_on(self, day: date) -> bool:
        """As `in_force`, for one row."""
        return self.state == self.State.APPROVED and day <= self.ends_on
