from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice, optional_measure
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, SiteQuerySet, User
from apps.sites.models.policy import MAX_MONEY
from apps.tanks.models import Product, Tank


class RiskDecisionQuerySet(SiteQuerySet["RiskDecision"]):
    def waiting(self) -> Self:
        return self.filter(state=RiskDecision.State.REQUESTED)

    def in_force(self) -> Self:
        return self.filter(state=RiskDecision.State.APPROVED)

    def live(self) -> Self:
        return self.filter(state__in=RiskDecision.LIVE)

    def open_mitigations(self) -> Self:
        return self.in_force().filter(kind=RiskDecision.Kind.MITIGATION)


class RiskDecision(Record, HoldsMessages):
    """What was decided about a tank's risk: to lower it, to accept it, or to price it otherwise."""

    class Kind(models.TextChoices):
        MITIGATION = "mitigation", _("Mitigation")
        ACCEPTANCE = "acceptance", _("Acceptance of risk")
        FLOOR = "floor_consequence", _("Override of the floor's consequence")
        SHELL = "shell_consequence", _("Override of the shell's consequence")

    class State(models.TextChoices):
        REQUESTED = "requested", _("Waiting")
        APPROVED = "approved", _("In force")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        DONE = "done", _("Done")
        EXPIRED = "expired", _("Expired")
        CLOSED = "closed", _("Closed")

    LIVE = (State.REQUESTED, State.APPROVED)
    OVERRIDES = (Kind.FLOOR, Kind.SHELL)
    # What each kind needs beside its reason. It may have none of the others.
    NEEDS: dict[str, tuple[str, ...]] = {
        Kind.MITIGATION: ("owner", "due_on"),
        Kind.ACCEPTANCE: ("due_on",),
        Kind.FLOOR: ("amount",),
        Kind.SHELL: ("amount",),
    }

    site_path = "tank__site"
    attached_by = Role.ENGINEER
    message_fields = ("end_reason",)
    converts_released_text = False

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="risk_decisions")
    kind = choice(_("decision"), Kind)
    reason = models.TextField(_("measure or reason"), max_length=2000)
    owner = models.CharField(_("owner"), max_length=100, blank=True)
    due_on = models.DateField(
        _("due, or accepted until"),
        null=True,
        blank=True,
        help_text=_("The day by which a mitigation is done, or on which an acceptance ends."),
    )
    amount = optional_measure(_("consequence"), 1, MAX_MONEY)
    state = choice(_("state"), State, default=State.REQUESTED, editable=False)

    # As they stood then. An acceptance or override holds for that product and currency alone.
    product = models.ForeignKey(Product, models.PROTECT, editable=False, related_name="+")
    currency = models.CharField(_("currency"), max_length=3, editable=False)
    calculated_amount = models.FloatField(_("calculated consequence"), null=True, editable=False)
    risk_per_year = models.FloatField(_("risk a year then"), null=True, editable=False)

    requested_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    requested_at = models.DateTimeField(_("entered"), editable=False)
    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    decided_at = models.DateTimeField(_("decided"), null=True, editable=False)
    comment = models.TextField(_("manager's comment"), max_length=2000, blank=True)
    ended_at = models.DateTimeField(_("ended"), null=True, editable=False)
    end_reason = models.TextField(_("why it ended"), max_length=2000, blank=True)

    objects = RiskDecisionQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("decision on risk")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "kind", "state"],
                condition=Q(state__in=("requested", "approved")) & ~Q(kind="mitigation"),
                name="one_live_risk_decision",
            )
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("risk-decision", args=[self.pk])

    def clean(self) -> None:
        faults: dict[str, Any] = {}
        for name in ("owner", "due_on", "amount"):
            given = getattr(self, name) not in (None, "")
            needed = name in self.NEEDS.get(self.kind, ())
            if needed and not given:
                faults[name] = _("This kind of decision needs it.")
            elif given and not needed:
                faults[name] = _("This kind of decision has none.")
        if faults:
            raise ValidationError(faults)
