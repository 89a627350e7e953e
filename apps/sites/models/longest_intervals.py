from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import optional_measure

LONGEST_YEARS_FIELDS = [
    "longest_internal_years",
    "longest_external_thickness_years",
    "longest_external_visual_years",
]
LONGEST_INTERVAL_FIELDS = [*LONGEST_YEARS_FIELDS, "longest_interval_source"]


class LongestIntervals(models.Model):
    """What a permit, a law or the company allows a site, a product or a tank on any basis."""

    longest_internal_years = optional_measure(_("longest internal interval (years)"), 0.1, 100)
    longest_external_thickness_years = optional_measure(
        _("longest external thickness interval (years)"), 0.1, 100
    )
    longest_external_visual_years = optional_measure(
        _("longest external visual interval (years)"), 0.1, 100
    )
    longest_interval_source = models.CharField(
        _("source of the longest intervals"),
        max_length=200,
        blank=True,
        default="",
        help_text=_("The permit, law or company rule. No date or deferral passes its intervals."),
    )

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Any = None) -> None:
        # Not in `clean`, so that it holds whatever a record checks there.
        faults: dict[str, Any] = {}
        try:
            super().clean_fields(exclude)
        except ValidationError as error:
            error.update_error_dict(faults)
        is_set = any(getattr(self, name) is not None for name in LONGEST_YEARS_FIELDS)
        checked = "longest_interval_source" not in (exclude or ())
        if checked and is_set and not self.longest_interval_source.strip():
            faults["longest_interval_source"] = [_("Name the permit, law or rule that sets this.")]
        if faults:
            raise ValidationError(faults)
