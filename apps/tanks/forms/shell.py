"""All of a tank's shell courses and its roof on one page."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from ..models import Component, ComponentKind, Tank
from ..models.component import MAX_COURSES
from .grids import Grid, GridForm, is_blank
from .steels import joint_choices, material_choices

SHARED = ("height_m", "material", "joint")
ROOF_FIELDS = ("nominal_mm", "minimum_mm")
LEAST_ROWS = 10
SPARE_ROWS = 2
# Courses are rarely lower than 6 ft, so this many rows hold any usual shell.
LOW_COURSE_M = 1.8


def _cells(kind: str) -> dict[str, forms.Field]:
    cells: dict[str, forms.Field] = {
        "nominal_mm": forms.FloatField(label=_("Nominal thickness")),
        "height_m": forms.FloatField(label=_("Height")),
        "material": forms.ChoiceField(label=_("Material"), choices=material_choices),
        "joint": forms.ChoiceField(label=_("Vertical joints"), choices=joint_choices),
        "joint_efficiency": forms.FloatField(label=_("Own joint efficiency")),
        "minimum_mm": forms.FloatField(label=_("Owner's t-min")),
    }
    is_course = kind == ComponentKind.COURSE
    return {name: cell for name, cell in cells.items() if is_course or name in ROOF_FIELDS}


class ShellForm(GridForm):
    groups = ((lazy("For every new course, unless its row says otherwise"), SHARED),)

    height_m = forms.FloatField(label=lazy("Course height"), required=False)
    material = forms.ChoiceField(label=lazy("Material"), choices=material_choices, required=False)
    joint = forms.ChoiceField(label=lazy("Vertical joints"), choices=joint_choices, required=False)

    def __init__(self, *args: Any, tank: Tank, **kwargs: Any) -> None:
        self.tank = tank
        self.parts: dict[str, Component] = {}
        self.filled: list[Component] = []
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        tank = self.tank
        stored = {(part.kind, part.number): part for part in tank.components.in_service()}
        top = max(number for _kind, number in stored)
        count = max(LEAST_ROWS, top + SPARE_ROWS, round((tank.height_m or 0) / LOW_COURSE_M))
        hint = _(
            "Course 1 is the lowest. Leave spare rows empty. An empty t-min is calculated by "
            "API 653."
        )
        for kind, title, text, numbers in (
            ("course", _("Shell courses"), hint, range(1, min(count, MAX_COURSES) + 1)),
            ("roof", _("Roof"), "", [0]),
        ):
            headings = [self.heading(cell.label, name) for name, cell in _cells(kind).items()]
            self.grids.append(Grid(title, text, headings))
            for number in numbers:
                new = Component(tank=tank, kind=kind, number=number, in_service_on=tank.built_on)
                self._add(f"{kind}{number}", stored.get((kind, number), new))

    def _add(self, key: str, part: Component) -> None:
        self.parts[key], cells = part, _cells(part.kind)
        self.add_row(self.grids[-1], str(part), key, cells)
        self.initial.update({f"{key}-{name}": getattr(part, name) for name in cells})
        self.fields[f"seen-{key}"] = forms.IntegerField(
            widget=forms.HiddenInput, required=False, min_value=0, initial=part.revision
        )

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        if self.errors:
            return None
        common = {name: self.cleaned_data[name] for name in SHARED}
        for key, part in self.parts.items():
            values = self.row(key)
            if not part.pk and is_blank(values):
                continue
            for name, value in values.items():
                takes_common = not part.pk and name in SHARED and value in (None, "")
                setattr(part, name, common[name] if takes_common else value)
            if (seen := self.cleaned_data[f"seen-{key}"]) is not None:
                part.revision = seen
            try:
                part.full_clean()
            except ValidationError as error:
                self.add_row_errors(key, str(part), error)
            self.filled.append(part)
        return None
