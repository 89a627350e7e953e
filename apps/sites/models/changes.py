import hashlib
import json

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.core.messages import HoldsMessages

from .records import SiteOwned
from .site import Site, User


class Change(HoldsMessages, SiteOwned):
    """One write to a site's records. Rows are only ever added, each sealing the one before."""

    # Their messages are outside the seal: they can only give back the English that is sealed.
    mixed_fields = ("object_name",)

    class Action(models.TextChoices):
        ADD = "add", _("Added")
        EDIT = "edit", _("Edited")
        REMOVE = "remove", _("Removed")

    site = models.ForeignKey(Site, models.PROTECT, related_name="changes")
    sequence = models.PositiveBigIntegerField(_("number"))
    recorded_at = models.DateTimeField(_("when"))
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(_("who"), max_length=150, blank=True)
    action = choice(_("action"), Action)
    model = models.CharField(_("kind of record"), max_length=100)
    object_id = models.PositiveBigIntegerField()
    object_name = models.CharField(_("record"), max_length=200)
    tank_id = models.PositiveBigIntegerField(null=True, db_index=True)
    # JSON as text: PostgreSQL's own JSON type would respell numbers and so break the hash.
    before = models.TextField(blank=True)
    after = models.TextField(blank=True)
    previous_sha256 = models.CharField(max_length=64, blank=True)
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["-sequence"]
        constraints = [models.UniqueConstraint(fields=["site", "sequence"], name="one_sequence")]
        indexes = [
            models.Index(fields=["model", "object_id"]),
            models.Index(fields=["site", "model", "sequence"]),
        ]

    def __str__(self) -> str:
        return f"{self.sequence}: {self.action} {self.object_name}"

    def seal(self) -> str:
        content = [
            self.previous_sha256,
            self.site_id,
            self.sequence,
            self.recorded_at.isoformat(timespec="microseconds"),
            self.actor_id,
            self.actor_name,
            self.action,
            self.model,
            self.object_id,
            self.object_name,
            self.tank_id,
            self.before,
            self.after,
        ]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()
