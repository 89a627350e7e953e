"""What a preview shows of the rows that would be saved, in the site's units."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.messages import joined
from apps.core.languages.formats import localize, number
from apps.core.units import find_unit, unit_of
from apps.tanks.models import ComponentKind, Repair

from ..models import Side
from ..models.checks import PartKind
from ..readers import FloorSurvey, Preview

HEADINGS = {
    "row": lazy("Row"),
    "component": lazy("Component"),
    "course": lazy("Course"),
    "plate": lazy("Plate"),
    "station": lazy("Station"),
    "location": lazy("Location"),
    "zone": lazy("Zone"),
    "side": lazy("Side"),
    "kind": lazy("Repair"),
    "name": lazy("Name"),
    "value_mm": lazy("Reading"),
    "pit_length_mm": lazy("Sum of pit sizes"),
    "repaired_on": lazy("Repaired"),
    "loss_mm": lazy("Metal lost"),
    "remaining_mm": lazy("Remaining thickness"),
    "nominal_mm": lazy("Nominal thickness"),
    "thinned_area": lazy("Thinned area"),
    "height_m": lazy("Height on the course"),
    "distance_m": lazy("Distance"),
    "angle_deg": lazy("Angle (°)"),
    "elevation_mm": lazy("Elevation"),
    "covered_depth_mm": lazy("Covers losses from"),
    "thickness_mm": lazy("New metal"),
    "x_mm": lazy("X"),
    "y_mm": lazy("Y"),
    "width_mm": lazy("Width"),
    "length_mm": lazy("Length"),
}
# The label of each code, by the field that holds it.
CODED: dict[str, dict[str, Any]] = {
    "component": {"floor": lazy("Floor"), "shell": lazy("Shell"), "roof": lazy("Roof")},
    "zone": dict(ComponentKind.choices),
    "side": dict(Side.choices),
    "kind": dict(Repair.Kind.choices) | dict(PartKind.choices),
}


def shown_value(name: str, value: Any, units: str) -> str:
    if value is None:
        return _("nothing reported") if name == "loss_mm" else ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, float):
        unit = find_unit(name, units)
        return unit.show(value) if unit else number(value, "g")
    return str(CODED[name].get(value, value) if name in CODED else localize(value))


def read_rows(read: Preview, units: str) -> dict[str, Any]:
    names = [
        name
        for name in HEADINGS
        if any(name in row and shown_value(name, row[name], units) for row in read.rows)
    ]
    headings = HEADINGS | ({"kind": _("What")} if "value_mm" in names else {})
    return {
        "headings": [headings[name] for name in names],
        "rows": [[shown_value(name, row[name], units) for name in names] for row in read.rows],
        "gist": _gist(read.result, units) if isinstance(read.result, FloorSurvey) else "",
        "row_count": number(read.row_count, ","),
    }


def _gist(survey: FloorSurvey, units: str) -> str:
    show = unit_of("mm", units).show
    deepest = {name: mm for name, mm in survey.deepest_by_plate().items() if mm is not None}
    parts = [_("Plates: %d.") % len(survey.plate_names)]
    if deepest:
        plate = max(deepest, key=deepest.__getitem__)
        values = {"loss": show(deepest[plate]), "plate": plate}
        parts.append(_("The deepest loss is %(loss)s, on plate %(plate)s.") % values)
    if centre := survey.nominals_used.get("centre"):
        parts.append(_("The centre plates are nominally %s thick.") % show(centre[0]))
    if threshold_mm := survey.threshold_by_zone.get("centre"):
        parts.append(_("The file reports losses from %s.") % show(threshold_mm))
    return joined(parts, " ")
