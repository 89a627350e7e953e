"""Grids for what an inspection measured on the shell and the roof, and for its levels."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.messages import message
from apps.core.languages.formats import from_typed
from apps.core.messages import render
from apps.core.units import unit_of
from apps.tanks.forms.grids import Grid, GridForm, is_blank
from apps.tanks.models import Component

from ..models import Inspection, InspectionKind, ThicknessReading
from ..models.settlement import BULGE_LIMITS, EDGE_LIMITS, SettlementSurvey, check_measure
from .number_lists import LengthsField

COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
AREA_ROWS = 4
SPARE_ROWS = 3
MAX_AREA_READINGS = 50
NEW_INSPECTION = ("inspected_on", "effectiveness", "inspector")


class WallReadingsForm(GridForm):
    """Gives `readings`. For an inspection that is not saved yet, it asks for its day too."""

    groups = ((lazy("Inspection"), NEW_INSPECTION),)

    def __init__(
        self, *args: Any, inspection: Inspection, walls: list[Component], **kwargs: Any
    ) -> None:
        self.inspection, self.walls = inspection, {str(wall.pk): wall for wall in walls}
        self.readings: list[ThicknessReading] = []
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        if not self.inspection.pk:
            self.fields |= forms.fields_for_model(Inspection, NEW_INSPECTION)
            self.fields["effectiveness"].help_text = _("Empty is taken as D.")
        self._prepare_spots()
        self._prepare_areas()

    def _prepare_spots(self) -> None:
        for column, name in enumerate(COMPASS):
            self.fields[f"location{column}"] = forms.CharField(
                label=_("Location %d") % (column + 1), max_length=40, required=False, initial=name
            )
        grid = Grid(
            self.heading(_("Remaining thickness"), "mm"),
            _(
                "Rename the locations as you need, and leave empty what was not measured. "
                "0 is a hole. A block of cells can be pasted from a spreadsheet."
            ),
            [self[f"location{column}"] for column in range(len(COMPASS))],
        )
        self.grids.append(grid)
        for key, wall in self.walls.items():
            cells: dict[str, forms.Field] = {
                f"{column}_mm": forms.FloatField(label=_("location %d") % (column + 1))
                for column in range(len(COMPASS))
            }
            label = str(wall)
            if wall.nominal_mm:
                with_nominal = message(
                    "wall.with_nominal",
                    "{wall} ({nominal_mm:g mm})",
                    wall=wall,
                    nominal_mm=wall.nominal_mm,
                )
                label = render(with_nominal, self.units)
            self.add_row(grid, label, f"wall{key}", cells)

    def _prepare_areas(self) -> None:
        choices = [("", ""), *((key, str(wall)) for key, wall in self.walls.items())]
        hint = _(
            "Give five or more readings, evenly spaced down the area, with spaces between them. "
            "With fewer, the lowest counts as the whole area's thickness."
        )
        for row in range(AREA_ROWS):
            cells: dict[str, forms.Field] = {
                "component": forms.ChoiceField(label=_("On"), choices=choices),
                "thinned_area": forms.CharField(label=_("Name"), max_length=40),
                "above_course_bottom_m": forms.FloatField(label=_("Above the course's lower edge")),
                "thickness_mm": LengthsField(
                    unit_of("mm", self.units),
                    label=_("Readings"),
                    widget=forms.TextInput({"size": 40}),
                ),
            }
            if row == 0:
                headings = [self.heading(cell.label, name) for name, cell in cells.items()]
                self.grids.append(Grid(_("Thinned areas"), hint, headings))
            self.add_row(self.grids[-1], _("Area %d") % (row + 1), f"area{row}", cells)

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        if self.errors:
            return None
        for name in self.cleaned_data.keys() & NEW_INSPECTION:
            setattr(self.inspection, name, self.cleaned_data[name])
        for key, wall in self.walls.items():
            for column, thickness_mm in enumerate(self.row(f"wall{key}").values()):
                if thickness_mm is not None:
                    location = self.cleaned_data[f"location{column}"]
                    reading = ThicknessReading(
                        component=wall, location=location, thickness_mm=thickness_mm
                    )
                    try:
                        self._keep(reading)
                    except ValidationError as error:
                        self.add_error(f"wall{key}-{column}_mm", error.messages)
        named: set[tuple[str, str]] = set()
        for row in range(AREA_ROWS):
            try:
                self._clean_area(self.row(f"area{row}"), named)
            except ValidationError as error:
                self.add_row_errors(f"area{row}", _("Area %d") % (row + 1), error)
        return None

    def _keep(self, reading: ThicknessReading) -> None:
        reading.full_clean(exclude=["inspection"])
        self.readings.append(reading)

    def _clean_area(self, area: dict[str, Any], named: set[tuple[str, str]]) -> None:
        if is_blank(area):
            return
        needed = ("component", "thinned_area", "thickness_mm")
        if missing := {name: _("An area needs this.") for name in needed if not area[name]}:
            raise ValidationError(missing)
        if len(area["thickness_mm"]) > MAX_AREA_READINGS:
            text = _("Give at most %d readings.") % MAX_AREA_READINGS
            raise ValidationError({"thickness_mm": text})
        # Readings that share a name are averaged, which would hide the thinner of two areas.
        place, wall = (area["component"], area["thinned_area"]), self.walls[area["component"]]
        stored = wall.thickness_readings.filter(inspection=self.inspection.pk or 0, exclusion=None)
        if place in named or stored.filter(thinned_area=area["thinned_area"]).exists():
            raise ValidationError({"thinned_area": _("Another area here has that name.")})
        named.add(place)
        for thickness_mm in area["thickness_mm"]:
            self._keep(ThicknessReading(**area | {"component": wall, "thickness_mm": thickness_mm}))


class SettlementForm(GridForm):
    groups = (
        (lazy("Shell"), ["elevations_mm", "angles_deg", "settled_arc_m"]),
        (lazy("Floor"), ["floor_examined"]),
    )

    seen_revision = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0)

    def __init__(self, *args: Any, survey: SettlementSurvey, with_arc: bool, **kwargs: Any) -> None:
        self.survey = survey
        self.plain = ["settled_arc_m"] if with_arc else []
        self.plain += ["floor_examined"] * (survey.inspection.kind == InspectionKind.INTERNAL)
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        survey = self.survey
        self.fields["elevations_mm"] = LengthsField(
            unit_of("mm", self.units),
            label=self.heading(_("Elevations"), "mm"),
            required=False,
            initial=survey.elevations_mm,
            widget=forms.Textarea,
            help_text=_(
                "In sequence around the shell, from any datum; higher is greater. Put spaces "
                "between them, or paste a column. Do not repeat the first at the end."
            ),
        )
        self.fields["angles_deg"] = forms.CharField(
            label=_("Angles (°)"),
            required=False,
            max_length=5000,
            initial=" ".join(map(str, survey.angles_deg)),
            help_text=_("One for each elevation, with spaces between. Empty means evenly spaced."),
        )
        self.fields |= forms.fields_for_model(SettlementSurvey, self.plain)
        self.initial.update({name: getattr(survey, name) for name in self.plain})
        self.initial["seen_revision"] = survey.revision
        edge = {
            "width_m": _("Width from the shell"),
            "depth_mm": _("Depth"),
            "weld_angle_deg": _("Lap weld's angle to a radius (°)"),
        }
        hint = _("An empty angle takes the stricter limit, that of a weld along the shell.")
        self._add_places("edges", _("Edge %d"), hint, edge)
        bulge = {"radius_m": _("Radius of the largest circle inside it"), "depth_mm": _("Depth")}
        self._add_places("bulges", _("Bulge %d"), "", bulge)

    def clean_angles_deg(self) -> list[float]:
        try:
            return [float(from_typed(text)) for text in self.cleaned_data["angles_deg"].split()]
        except ValueError:
            raise ValidationError(_("Give numbers, with spaces between them.")) from None

    def _add_places(self, name: str, label: str, hint: str, columns: dict[str, str]) -> None:
        title = capfirst(SettlementSurvey._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
        grid = Grid(str(title), hint, [self.heading(text, key) for key, text in columns.items()])
        self.grids.append(grid)
        places: list[dict[str, Any]] = getattr(self.survey, name) + [{}] * SPARE_ROWS
        for row, place in enumerate(places):
            cells: dict[str, forms.Field] = {
                key: forms.FloatField(label=text, initial=place.get(key))
                for key, text in columns.items()
            }
            self.add_row(grid, label % (row + 1), f"{name}{row}", cells)

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        if self.errors:
            return None
        survey = self.survey
        for name in ("elevations_mm", "angles_deg", *self.plain):
            setattr(survey, name, self.cleaned_data[name])
        if self.cleaned_data["seen_revision"] is not None:
            survey.revision = self.cleaned_data["seen_revision"]
        for name, limits, grid in zip(
            ("edges", "bulges"), (EDGE_LIMITS, BULGE_LIMITS), self.grids, strict=True
        ):
            rows = {f"{name}{row}": self.row(f"{name}{row}") for row in range(len(grid.rows))}
            places = {key: place for key, place in rows.items() if not is_blank(place)}
            setattr(survey, name, list(places.values()))
            for key, place in places.items():
                for column, value in place.items():
                    try:
                        check_measure(column, value, limits)
                    except ValidationError as error:
                        self.add_error(f"{key}-{column}", error)
        return None
