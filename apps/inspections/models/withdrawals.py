"""What each import brought to a tank, and what went when it was withdrawn."""

from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice
from apps.core.messages import HoldsMessages
from apps.sites.models import Record, SiteOwned, SiteQuerySet, User
from apps.tanks.models import Tank

from .inspection import Inspection
from .uploads import Upload

OF_ONE_SOURCE = Q(inspection=None) ^ Q(upload=None)


class Contribution(SiteOwned):
    """What one import said of one component, repair or layout. It is an index to the change log.

    A survey is known by its inspection, and any other file by its upload.
    """

    site_path = "tank__site"

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="+")
    inspection = models.ForeignKey(Inspection, models.CASCADE, null=True, related_name="+")
    upload = models.ForeignKey(Upload, models.CASCADE, null=True, related_name="+")
    model = models.CharField(max_length=100)
    object_id = models.PositiveBigIntegerField()
    sequence = models.PositiveBigIntegerField(help_text="The entry that it wrote, or else followed")
    wrote = models.BooleanField(help_text="False where the record needed no change")
    stated = models.JSONField(default=dict, help_text="The file's values, used or not")
    overrides = models.BooleanField(default=False, help_text="Otherwise they only fill a blank")

    class Meta:
        ordering = ["id"]
        constraints = [models.CheckConstraint(condition=OF_ONE_SOURCE, name="one_contributor")]

    def __str__(self) -> str:
        return f"{self.model} {self.object_id}"


class WithdrawalQuerySet(SiteQuerySet["Withdrawal"]):
    def withdrawn_uploads(self) -> Self:
        """For each file that is withdrawn now, the withdrawal that made it so."""
        later = Withdrawal.objects.filter(upload=OuterRef("upload"), pk__gt=OuterRef("pk"))
        return self.filter(~Exists(later), upload__isnull=False, action=Withdrawal.Action.WITHDRAWN)


class Withdrawal(HoldsMessages, Record):
    """A withdrawal of an inspection or a file, or the undoing of one. It never changes."""

    mixed_fields = ("reason",)

    class Action(models.TextChoices):
        WITHDRAWN = "withdrawn", _("Withdrawn")
        REINSTATED = "reinstated", _("Reinstated")

    site_path = "tank__site"
    message_fields = ("changes", "kept")
    converts_released_text = False

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="withdrawals")
    inspection = models.ForeignKey(
        Inspection, models.PROTECT, null=True, blank=True, related_name="withdrawals"
    )
    upload = models.ForeignKey(
        Upload, models.PROTECT, null=True, blank=True, related_name="withdrawals"
    )
    action = choice(_("action"), Action)
    reason = models.CharField(_("reason"), max_length=500)
    # Empty where an upgrade completed an earlier withdrawal.
    made_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    made_at = models.DateTimeField(_("when"))
    changes = models.JSONField(_("what changed"), default=list, blank=True)
    kept = models.JSONField(_("what stayed"), default=list, blank=True)
    plates = models.JSONField(
        _("plates"), default=dict, blank=True, help_text="Those that went or came back, by zone"
    )
    first_entry = models.PositiveBigIntegerField(_("first entry in the log"))
    last_entry = models.PositiveBigIntegerField(_("last entry in the log"))

    objects = WithdrawalQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("withdrawal")
        ordering = ["-id"]
        constraints = [models.CheckConstraint(condition=OF_ONE_SOURCE, name="one_withdrawn")]

    def __str__(self) -> str:
        return joined((self.get_action_display(), self.inspection or self.upload), ": ")
