from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.messages import HoldsMessages
from apps.sites.models import Site, SiteOwned, User


class LogCheck(SiteOwned, HoldsMessages):
    """The outcome of holding a site's records against its change log."""

    message_fields = ("faults",)
    converts_released_text = False

    site = models.ForeignKey(Site, models.PROTECT, related_name="log_checks")
    checked_at = models.DateTimeField(_("checked"), auto_now_add=True)
    checked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    head_sequence = models.PositiveBigIntegerField()
    head_sha256 = models.CharField(max_length=64)
    known_head_sha256 = models.CharField(max_length=64, blank=True)
    counts = models.JSONField(default=dict, help_text="Of entries, records, readings and files")
    fault_count = models.PositiveIntegerField()
    faults = models.JSONField(default=list, help_text="The first of them, as sentences")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Check of the log up to entry %d") % self.head_sequence

    @property
    def passed(self) -> bool:
        return not self.fault_count
