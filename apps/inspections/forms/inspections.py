from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.forms import Group, PageForm, RecordForm, names_in

from ..models import FloorReading, Inspection, ThicknessReading

HOW: Group = (
    _("How it was done"),
    ["effectiveness", "inspector", "technique", "tool", "coverage_percent", "sizing_sd_mm"],
)
SCAN: Group = (
    _("What a floor scan reported"),
    [
        "threshold_centre_mm",
        "threshold_annular_mm",
        "threshold_critical_zone_mm",
        "unlisted_plates_clean",
    ],
)
PLATES: Group = (_("How many plates has the floor?"), ["centre_plate_count", "annular_plate_count"])
NOTES: Group = (_("Notes"), ["notes"])
WALL_GRADES = ["shell_effectiveness", "roof_effectiveness"]
WALLS: Group = (_("Shell and roof"), WALL_GRADES)
INSPECTION_GROUPS = ((_("Inspection"), ["kind", "inspected_on"]), HOW, WALLS, SCAN, NOTES)
SURVEY_FIELDS = ["inspected_on", *names_in([PLATES, HOW, SCAN, NOTES])]


class InspectionForm(RecordForm):
    groups = INSPECTION_GROUPS

    class Meta:
        model = Inspection
        fields = names_in(INSPECTION_GROUPS)


class ReasonForm(PageForm):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class ExclusionForm(ReasonForm):
    correction_mm = forms.FloatField(
        label=_("Right value"),
        required=False,
        help_text=_("If it is known, it is recorded as a new reading at the same place."),
    )


class FloorReadingForm(PageForm, forms.ModelForm):
    class Meta:
        model = FloorReading
        fields = ["component", "plate", "loss_mm", "side", "x_mm", "y_mm"]


class ThicknessReadingForm(PageForm, forms.ModelForm):
    class Meta:
        model = ThicknessReading
        fields = ["component", "location", "thickness_mm", "thinned_area", "above_course_bottom_m"]
