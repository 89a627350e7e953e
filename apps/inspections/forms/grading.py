"""Asks what was done in an inspection. Names are those of the `effectiveness` method's inputs."""

from collections.abc import Collection, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm

from ..models import Inspection, InspectionKind

PARTS = {"floor": _("Floor"), "shell": _("Shell")}
INCLUDED = {"floor": _("The floor was inspected"), "shell": _("The shell was inspected")}
FLOOR = {
    "scan_percent": _("Scanned by magnetic flux leakage (%)"),
    "visual_percent": _("Visually examined in good light (%)"),
    "holiday_test_percent": _("Coating that was holiday-tested (%)"),
    "indications_proved": _("Every indication was sized by ultrasound"),
    "welds_tested_where_needed": _("Welds were tested where the scan gave cause, or it gave none"),
    "spot_readings": _("Spot thickness readings were taken"),
    "commercial_blast": _("Cleaned to a commercial blast"),
    "brush_blast": _("Brush-blasted"),
    "pits_mapped": _("Pits were gauged and mapped"),
    "vacuum_box_where_needed": _("Doubtful welds were vacuum-boxed, or there were none"),
    "coated": _("The floor is coated"),
    "adhesion_tested": _("The coating's adhesion was tested"),
}
SHELL_OUTSIDE = {
    "visual_percent": _("Outside, or its insulation, visually examined (%)"),
    "suspect_areas_percent": _("Suspect insulation stripped or tested through (%; 100 if none)"),
    "insulated": _("The shell is insulated"),
    "corrosion_measured": _("Corroded areas outside were measured, or there were none"),
}
SHELL_INSIDE = {
    "spot_readings": _("Each course's thickness was read"),
    "targeted_readings": _("Readings were aimed by an internal inspection of this or a like tank"),
    "inside_viewed": _("The inside was viewed by camera, with spot readings"),
    "inside_mapped": _("The inside was inspected, and its corrosion gauged and mapped"),
    "suspect_areas_scanned": _("Suspect areas were scanned continuously by ultrasound"),
}


def questions(part: str, kind: str) -> dict[str, Any]:
    if part == "floor":
        return FLOOR
    return SHELL_OUTSIDE if kind == InspectionKind.EXTERNAL_VISUAL else SHELL_OUTSIDE | SHELL_INSIDE


def first_answers(inspection: Inspection, measured: Collection[str]) -> dict[str, dict[str, Any]]:
    """What the records already say."""
    tank, technique = inspection.tank, inspection.technique
    scanned = technique in (Inspection.Technique.MFL, Inspection.Technique.MFL_UT)
    return {
        "floor": {
            "included": "floor" in measured or not measured,
            "coated": tank.lining != "none",
            "scan_percent": inspection.coverage_percent if scanned else None,
            "indications_proved": technique == Inspection.Technique.MFL_UT,
        },
        "shell": {"included": "shell" in measured, "insulated": tank.insulation != "none"},
    }


class GradingForm(PageForm):
    seen_revision = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0)

    def __init__(self, *args: Any, kind: str, parts: Sequence[str], **kwargs: Any) -> None:
        self.asked = {part: questions(part, kind) for part in parts}
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        groups = []
        for part, asked in self.asked.items():
            labels = {"included": INCLUDED[part], **asked} if len(self.asked) > 1 else asked
            for name, label in labels.items():
                self.fields[f"{part}_{name}"] = (
                    forms.FloatField(label=label, required=False, min_value=0, max_value=100)
                    if name.endswith("_percent")
                    else forms.BooleanField(label=label, required=False)
                )
            groups.append((PARTS[part], [f"{part}_{name}" for name in labels]))
        self.groups = groups

    def work(self) -> dict[str, dict[str, Any]]:
        given = {name: 0 if value is None else value for name, value in self.cleaned_data.items()}
        return {
            part: {name: given[f"{part}_{name}"] for name in asked}
            for part, asked in self.asked.items()
            if given.get(f"{part}_included", True)
        }
