"""Forms that speak of many tanks at once."""

from typing import Any

from django import forms
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from apps.core.fields import not_in_future
from apps.core.forms import PageForm, RecordForm, names_in
from apps.core.messages import labelled
from apps.sites.models import LONGEST_INTERVAL_FIELDS, Site

from ..defaults import DETECTION_FIELDS, GROUND_FIELDS
from ..models import Component, ComponentKind, Tank, TankDefaults
from ..models.component import MAX_COURSES
from ..set_field import FIELDS_OF_PART, Setting
from .records import TANK_GROUPS
from .steels import joint_choices, material_choices

# A value that must come with its reason, and the field that holds the reason.
REASON_FIELDS = {
    "basis_override": "basis_reason",
    "detection_days": "detection_reason",
    "detectable_loss_m3": "detection_reason",
    **dict.fromkeys(LONGEST_INTERVAL_FIELDS[:-1], "longest_interval_source"),
}


def form_field(model: type[models.Model], name: str) -> forms.Field:
    """The form's field for a column, with nothing chosen: not even a yes or a no."""
    column: Any = model._meta.get_field(name)
    if isinstance(column, models.BooleanField):
        return forms.TypedChoiceField(
            label=capfirst(column.verbose_name),
            choices=[("", "—"), ("True", _("Yes")), ("False", _("No"))],
            coerce=lambda text: text == "True",
            empty_value=None,
            required=not column.null,
        )
    field = column.formfield(initial=None)
    field.validators = list(column.validators)
    if name == "joint":
        field.choices = [("", "—"), *joint_choices()[1:]]
    elif column.choices:
        field.choices = [("", "—"), *column.choices]
    return field


def settable_fields() -> list[tuple[Any, list[tuple[str, str]]]]:
    """Groups of choices. A value is a part and a field, as in "course.height_m"."""

    def label(model: type[models.Model], name: str) -> str:
        column: Any = model._meta.get_field(name)
        return str(capfirst(column.verbose_name))

    groups = [
        (title, [(f"tank.{n}", label(Tank, n)) for n in names if n in FIELDS_OF_PART["tank"]])
        for title, names in TANK_GROUPS
    ]
    for kind in ("course", "centre", "annular", "critical_zone", "roof"):
        title = ComponentKind(kind).label
        names = FIELDS_OF_PART[kind]
        groups.append(
            (title, [(f"{kind}.{n}", labelled(title, label(Component, n))) for n in names])
        )
    return [(title, choices) for title, choices in groups if choices]


class SetFieldForm(PageForm):
    """The value of one field, which is one of `settable_fields`."""

    def __init__(self, *args: Any, site: Site, chosen: str, **kwargs: Any) -> None:
        self.site = site
        self.part, self.name = chosen.split(".")
        super().__init__(*args, units=site.units, **kwargs)

    def prepare(self) -> None:
        model = Tank if self.part == "tank" else Component
        field = self.fields[self.name] = form_field(model, self.name)
        if not field.required:
            field.help_text = _("Empty clears it.")
        if reason := REASON_FIELDS.get(self.name):
            self.fields[reason] = form_field(Tank, reason)
            self.fields[reason].help_text = _("Empty keeps each tank's own.")
        if self.name == "product":
            self.limit_choices("product", self.site.products.all())
            self.fields["changed_on"] = forms.DateField(
                label=_("Since"), validators=[not_in_future]
            )
        if self.part == ComponentKind.COURSE:
            self.fields["course"] = forms.IntegerField(
                label=_("Course number"),
                required=False,
                min_value=1,
                max_value=MAX_COURSES,
                help_text=_("Empty sets every course."),
            )
        if not field.required:
            self.fields["only_unknown"] = forms.BooleanField(
                label=_("Only where it is empty"), required=False
            )

    def setting(self) -> Setting:
        given = self.cleaned_data
        values = {self.name: given[self.name]}
        if (reason := REASON_FIELDS.get(self.name)) and given[reason]:
            values[reason] = given[reason]
        return Setting(
            self.part,
            values,
            course=given.get("course"),
            only_unknown=given.get("only_unknown", False),
            product_changed_on=given.get("changed_on"),
        )


class RemovalForm(PageForm):
    reason = forms.CharField(
        label=_("Reason"), max_length=500, help_text=_("It is kept in the change log.")
    )


DEFAULTS_GROUPS = (
    (_("Ground and service"), [*GROUND_FIELDS, "temperature_c"]),
    (_("Barrier and leak detection"), ["release_barrier", *DETECTION_FIELDS]),
    (_("Shell courses"), ["plate_width_m", "equal_courses", "material", "joint"]),
)


class DefaultsForm(RecordForm):
    groups = DEFAULTS_GROUPS

    material = forms.ChoiceField(
        label=_("Steel"),
        choices=material_choices,
        required=False,
        help_text=_("For welded shells of carbon steel."),
    )
    joint = forms.ChoiceField(
        label=_("Vertical joints"),
        choices=joint_choices,
        required=False,
        help_text=_("Welded joints go to welded tanks only, and riveted to riveted."),
    )

    class Meta:
        model = TankDefaults
        fields = names_in(DEFAULTS_GROUPS)
