from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice
from apps.inspections.models import Inspection
from apps.sites.models import Record, User
from apps.tanks.models import Component, Tank


class RateDecision(Record):
    """An engineer's judgement of one component's survey. It counts only once it is approved.

    Its service has the tank assessed again, so that a mere request leaves an approval alone.
    """

    class Kind(models.TextChoices):
        NOT_COMPARABLE = "not_comparable", _("The survey is not comparable with later ones")
        LONG_TERM = "long_term", _("The long-term rate governs")
        SHORT_TERM = "short_term", _("The short-term rate governs")

    class State(models.TextChoices):
        REQUESTED = "requested", _("Waiting")
        APPROVED = "approved", _("Approved")
        REFUSED = "refused", _("Refused")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.PROTECT, editable=False, related_name="rate_decisions")
    component = models.ForeignKey(
        Component, models.PROTECT, related_name="+", verbose_name=_("component")
    )
    inspection = models.ForeignKey(
        Inspection,
        models.PROTECT,
        related_name="+",
        verbose_name=_("survey"),
        help_text=_("The old one that is not comparable; for a choice of rate, the latest."),
    )
    kind = choice(_("decision"), Kind)
    reason = models.TextField(_("reason"), max_length=2000)
    state = choice(_("state"), State, default=State.REQUESTED, editable=False)

    requested_by = models.ForeignKey(
        User, models.PROTECT, editable=False, related_name="+", verbose_name=_("requested by")
    )
    requested_at = models.DateTimeField(_("requested"), editable=False)
    decided_by = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("decided by"),
    )
    decided_at = models.DateTimeField(_("decided"), null=True, editable=False)
    comment = models.TextField(_("manager's comment"), max_length=2000, blank=True)
    withdrawal_reason = models.CharField(_("reason for withdrawal"), max_length=500, blank=True)

    class Meta:
        verbose_name = _("decision on a rate")
        verbose_name_plural = _("decisions on rates")
        ordering = ["-id"]

    def __str__(self) -> str:
        return joined((self.component, self.get_kind_display()), ": ")

    def get_absolute_url(self) -> str:
        return reverse("rate-decision", args=[self.pk])
