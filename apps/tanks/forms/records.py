from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.fields import not_in_future
from apps.core.forms import Group, RecordForm, names_in
from apps.sites.models import LONGEST_INTERVAL_FIELDS

from ..library import LIBRARY_FIELDS
from ..models import FLOOR_ZONES, Component, ComponentKind, Product, Repair, Tank
from .steels import joint_choices, material_choices

STRUCTURE_GROUPS: tuple[Group, ...] = (
    (_("Wind girders"), ["wind_girders", "wind_girder_1_m", "wind_girder_2_m", "wind_girder_3_m"]),
    (
        _("Brittle fracture"),
        [
            "meets_api650_toughness",
            "nonconforming_repair",
            "hydrotested",
            "metal_temperature_c",
            "impact_exempt",
            "stood_full_when_coldest",
            "fracture_analysis",
        ],
    ),
)
TANK_GROUPS: tuple[Group, ...] = (
    (_("Tank"), ["tag", "name", "product", "built_on", "status"]),
    (
        _("Construction"),
        [
            "diameter_m",
            "height_m",
            "fill_height_m",
            "capacity_m3",
            "roof_type",
            "steel",
            "welded",
            "maintained_to_api653",
        ],
    ),
    (
        _("Ground"),
        [
            "soil",
            "groundwater_depth_m",
            "soil_resistivity_ohm_cm",
            "pad",
            "drainage",
            "hard_foundation",
        ],
    ),
    (
        _("Surroundings"),
        [
            "sensitivity",
            "leaves_dike",
            "people_per_hectare",
            "equipment_cost_per_m2",
            "fire_protection",
            "sound_dike",
        ],
    ),
    (
        _("Barrier and leak detection"),
        [
            "release_barrier",
            "cathodic_protection",
            "barrier_to_api650",
            "detection_days",
            "detectable_loss_m3",
            "detection_reason",
        ],
    ),
    (_("Service"), ["temperature_c", "steam_coil", "water_draw", "product_side_general"]),
    (
        _("Floor lining"),
        [
            "lining",
            "lining_applied_on",
            "lining_life_years",
            "lining_condition",
            "lining_monitored",
        ],
    ),
    (
        _("Outside of the shell"),
        [
            "insulation",
            "insulation_condition",
            "insulation_complexity",
            "paint_quality",
            "painted_on",
            "holds_water",
        ],
    ),
    (_("Parts with no reading"), ["ring_inspected", "other_walls_measured"]),
    *STRUCTURE_GROUPS,
    (
        _("Scheduling"),
        ["basis_override", "basis_reason", "rbi_reviewed_on", "outage_cost_per_day"],
    ),
    (_("Longest intervals"), LONGEST_INTERVAL_FIELDS),
    (_("Asset management"), ["equipment_number", "functional_location", "external_system"]),
    (_("Notes"), ["notes", "simulated"]),
)
COMMON_FIELDS = ["in_service_on", "nominal_mm", "minimum_mm", "estimated_rate_mm_per_year"]
FLOOR_FIELDS = ["plate_count", "corrosion_allowance_mm", "replaced_floor_rate_mm_per_year"]
COURSE_FIELDS = [
    "number",
    "height_m",
    "corrosion_allowance_mm",
    "material",
    "yield_mpa",
    "tensile_mpa",
    "joint",
    "joint_efficiency",
]


class ProductForm(RecordForm):
    """Each value that is assumed has a box beside it, with which to confirm it."""

    class Meta:
        model = Product
        fields = [
            "name",
            "library_entry",
            *LIBRARY_FIELDS,
            "fire_fluid",
            "autoignition_c",
            "cap_exemption",
            "wet",
            *LONGEST_INTERVAL_FIELDS,
        ]

    def prepare(self) -> None:
        for name in self.instance.assumed_fields:
            self.fields[f"confirm_{name}"] = forms.BooleanField(label=_("Confirm"), required=False)

    def clean(self) -> dict[str, Any] | None:
        self.instance.assumed_fields = [
            name
            for name in self.instance.assumed_fields
            if not self.cleaned_data.get(f"confirm_{name}")
        ]
        return super().clean()

    def rows(self) -> Iterator[tuple[forms.BoundField, forms.BoundField | None]]:
        """Each field, with its box if it is assumed."""
        for field in self.visible_fields():
            box = f"confirm_{field.name}"
            if not field.name.startswith("confirm_"):
                yield field, self[box] if box in self.fields else None


class TankForm(RecordForm):
    groups = TANK_GROUPS

    class Meta:
        model = Tank
        fields = names_in(TANK_GROUPS)

    def prepare(self) -> None:
        # A change of product has a page of its own, which dates it.
        del self.fields["product"]


class NewTankForm(RecordForm):
    groups = (
        TANK_GROUPS[0],
        (_("Floor"), ["nominal_mm", "plate_count"]),
        *TANK_GROUPS[1:],
    )

    nominal_mm = forms.FloatField(
        label=_("Nominal thickness of the centre plates"),
        required=False,
        help_text=_("Needed to read a floor survey."),
    )
    plate_count = forms.IntegerField(label=_("Number of centre plates"), required=False)

    class Meta:
        model = Tank
        fields = names_in(TANK_GROUPS)

    def prepare(self) -> None:
        self.limit_choices("product", self.instance.site.products.all())

    def floor(self) -> Component:
        return Component(**{name: self.cleaned_data[name] for name in self.groups[1][1]})


class ProductChangeForm(RecordForm):
    changed_on = forms.DateField(label=_("Since"), validators=[not_in_future])

    class Meta:
        model = Tank
        fields = ["product"]

    def prepare(self) -> None:
        tank = self.instance
        self.limit_choices("product", tank.site.products.exclude(pk=tank.product_id))


class ComponentForm(RecordForm):
    material = forms.ChoiceField(label=_("Material"), choices=material_choices, required=False)
    joint = forms.ChoiceField(label=_("Vertical joints"), choices=joint_choices, required=False)

    class Meta:
        model = Component
        fields = list(dict.fromkeys([*COMMON_FIELDS, *FLOOR_FIELDS, *COURSE_FIELDS]))

    def prepare(self) -> None:
        kind = self.instance.kind
        own = FLOOR_FIELDS if kind in FLOOR_ZONES else []
        own = COURSE_FIELDS if kind == ComponentKind.COURSE else own
        kept = ["seen_revision", *COMMON_FIELDS, *own]
        self.fields = {name: self.fields[name] for name in kept}


class ReplacementForm(ComponentForm):
    def prepare(self) -> None:
        super().prepare()
        self.fields.pop("number", None)


class RepairForm(RecordForm):
    class Meta:
        model = Repair
        fields = [
            "component",
            "kind",
            "repaired_on",
            "plate",
            "covers_from_mm",
            "thickness_mm",
            "notes",
        ]
