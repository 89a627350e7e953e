"""What was looked at in an inspection, and what was done to earn its grade."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.sites.models import Record

from .inspection import Grade, Inspection


class Verdict(models.TextChoices):
    IN_ORDER = "in_order", _("Satisfactory")
    FAILED = "failed", _("Defect")
    NOT_APPLICABLE = "not_applicable", _("Not fitted")
    NOT_CHECKED = "not_checked", _("Not checked")


class Checklist(Record):
    site_path = "inspection__tank__site"

    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="checklist")
    # By item: {"verdict": ...} and, for a failed one, {"finding": id}.
    answers = models.JSONField(default=dict, editable=False)

    class Meta:
        verbose_name = _("checklist")

    def __str__(self) -> str:
        return _("Checklist: %s") % self.inspection

    @property
    def assessed_through(self) -> str:  # type: ignore[override]
        """It makes an import without readings count as an inspection."""
        is_bare_import = self.inspection.file_id and not self.inspection.imported_readings
        return "inspections__checklist" if is_bare_import else ""

    @property
    def owning_tank_id(self) -> int | None:
        return self.inspection.tank_id


class Grading(Record):
    site_path = "inspection__tank__site"

    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="grading")
    grade = choice(_("effectiveness"), Grade, editable=False)
    # The inputs and results of the `effectiveness` method, each under "floor" or "shell".
    answers = models.JSONField(default=dict, editable=False)
    results = models.JSONField(default=dict, editable=False)

    class Meta:
        verbose_name = _("effectiveness rating")

    def __str__(self) -> str:
        return _("Effectiveness rating: %s") % self.inspection

    @property
    def owning_tank_id(self) -> int | None:
        return self.inspection.tank_id
