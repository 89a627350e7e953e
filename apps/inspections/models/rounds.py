"""One signed walk over a depot's tanks: a routine round, or a recurring check."""

from typing import Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import past_date
from apps.core.languages.formats import localize
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, Role, Site, SiteOwned, SiteQuerySet, User
from apps.tanks.models import Tank

from .inspection import Inspection
from .site_checklists import SiteChecklist


class ChecklistWording(HoldsMessages, Record):
    """The items that a tank was asked, word for word. It never changes, and visits share it."""

    message_fields = ("items",)
    converts_released_text = False

    site = models.ForeignKey(Site, models.PROTECT, related_name="checklist_wordings")
    # Each holds the fields of a `Question`.
    items = models.JSONField(_("items"), editable=False)
    sha256 = models.CharField(max_length=64, editable=False)

    class Meta:
        verbose_name = _("wording of a checklist")
        ordering = ["id"]

    def __str__(self) -> str:
        return _("Wording %(number)d") % {"number": self.pk or 0}


class Round(HoldsMessages, Record):
    mixed_fields = ("checklist_name",)

    attached_by = Role.OPERATOR

    site = models.ForeignKey(Site, models.PROTECT, related_name="rounds")
    # Empty for a routine round.
    checklist = models.ForeignKey(
        SiteChecklist, models.PROTECT, null=True, blank=True, related_name="rounds"
    )
    checklist_name = models.CharField(_("check"), max_length=100, blank=True, editable=False)
    walked_on = past_date(_("day"))
    walked_by = models.CharField(_("walked by"), max_length=100)
    notes = models.TextField(_("notes"), max_length=2000, blank=True)
    signed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("signed by")
    )
    signed_at = models.DateTimeField(_("signed"))
    withdrawal_reason = models.CharField(_("reason for withdrawal"), max_length=500, blank=True)
    visits_sha256 = models.CharField(_("hash of the visits"), max_length=64, editable=False)

    class Meta:
        verbose_name = _("round")
        ordering = ["-walked_on", "-id"]

    def __str__(self) -> str:
        return _("%(what)s of %(day)s") % {"what": self.title, "day": localize(self.walked_on)}

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    @property
    def title(self) -> str:
        return self.checklist_name or str(_("Routine round"))

    @property
    def withdrawn(self) -> bool:
        return bool(self.withdrawal_reason)


class VisitQuerySet(SiteQuerySet["Visit"]):
    def not_withdrawn(self) -> Self:
        rows = self.filter(round__withdrawal_reason="")
        return rows.exclude(inspection__state=Inspection.State.WITHDRAWN)


class Visit(SiteOwned):
    """One tank on a round. It never changes, and the log seals it through its round.

    There are many, so it holds only what is not plainly satisfactory.
    """

    site_path = "tank__site"

    round = models.ForeignKey(Round, models.PROTECT, related_name="visits")
    tank = models.ForeignKey(Tank, models.PROTECT, related_name="visits")
    # Empty for a tank that was not visited.
    wording = models.ForeignKey(
        ChecklistWording, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    # By item: `verdict`, and perhaps `value`, `note` and `finding`. The others were satisfactory.
    answers = models.JSONField(_("answers"), default=dict, blank=True, editable=False)
    complete = models.BooleanField(_("every item was checked"), default=False)
    # Only a routine round is an inspection.
    inspection = models.OneToOneField(
        Inspection, models.PROTECT, null=True, blank=True, related_name="visit"
    )

    objects = VisitQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("visit")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.round.title

    @property
    def visited(self) -> bool:
        return self.wording_id is not None

    @property
    def withdrawn(self) -> bool:
        return self.round.withdrawn or bool(self.inspection and self.inspection.withdrawn)
