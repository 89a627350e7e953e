from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.forms import RecordForm, names_in
from apps.tanks.forms.records import STRUCTURE_GROUPS
from apps.tanks.models import Tank

from ..models import CheckReading, InspectionKind, PartDesign

READING_GROUPS = (
    ("", ["inspection", "kind", "name", "location", "value_mm", "nominal_mm"]),
    (_("Pits in the shell"), ["course", "pit_length_mm"]),
)
DESIGN_GROUPS = (
    ("", ["kind", "name", "course", "nominal_mm", "in_service_on"]),
    (_("The owner's limit"), ["limit_mm", "limit_source"]),
    (
        _("Area replacement, for a nozzle or manway"),
        [
            "hole_mm",
            "outside_projection_mm",
            "inside_projection_mm",
            "pad_mm",
            "pad_hole_mm",
            "pad_reach_mm",
        ],
    ),
)


class CheckReadingForm(RecordForm):
    groups = READING_GROUPS

    class Meta:
        model = CheckReading
        fields = names_in(READING_GROUPS)

    def __init__(self, *args: Any, tank: Tank, **kwargs: Any) -> None:
        self._tank = tank
        super().__init__(*args, units=tank.site.units, **kwargs)

    def prepare(self) -> None:
        offered = self._tank.inspections.published().exclude(kind=InspectionKind.ROUTINE)
        self.limit_choices("inspection", offered)
        self.initial["inspection"] = self.initial.get("inspection") or offered.first()


class CheckExclusionForm(RecordForm):
    class Meta:
        model = CheckReading
        fields = ["exclusion_reason"]


class PartDesignForm(RecordForm):
    groups = DESIGN_GROUPS

    class Meta:
        model = PartDesign
        fields = names_in(DESIGN_GROUPS)


class StructureForm(RecordForm):
    groups = STRUCTURE_GROUPS

    class Meta:
        model = Tank
        fields = names_in(STRUCTURE_GROUPS)
