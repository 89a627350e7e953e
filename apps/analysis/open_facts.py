"""The facts that an assessment had to assume: their names, and where each is entered."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.tanks.models import Tank

from .engine.messages import joined


@dataclass(frozen=True)
class Fact:
    label: Any
    what_to_enter: Any
    route: str
    # The form's field, which the link scrolls to.
    field: str = ""

    def url(self, tank: Tank) -> str:
        """Where it is entered for this tank. It costs no query."""
        pk = tank.product_id if self.route == "product-edit" else tank.pk
        url = reverse(self.route, args=[pk])
        return f"{url}#id_{self.field}" if self.field else url


# While one of these is open, risk is worked out with its worst value.
WORST_FOR_RISK = frozenset(
    ("effectiveness", "pad", "drainage", "groundwater_depth", "leak_detection")
)
# A forecast's chance rests on readings alone, so only these can inflate its expected loss.
WORST_FOR_CONSEQUENCE = frozenset(("groundwater_depth", "leak_detection"))
# One for each of the engine's `OpenFact`.
FACTS = {
    "effectiveness": Fact(
        _("Effectiveness of past inspections"),
        _("Give each inspection its effectiveness, A to E, from how much of the tank it covered."),
        "inspections",
    ),
    "pad": Fact(_("Pad"), _("Say what the floor rests on."), "tank-edit", "pad"),
    "drainage": Fact(
        _("Drainage"), _("Say whether water collects at the tank's base."), "tank-edit", "drainage"
    ),
    "soil_resistivity": Fact(
        _("Soil resistivity"),
        _("Enter the resistivity from a soil or cathodic-protection survey."),
        "tank-edit",
        "soil_resistivity_ohm_cm",
    ),
    "temperature": Fact(
        _("Operating temperature"),
        _("Enter the product's usual temperature."),
        "tank-edit",
        "temperature_c",
    ),
    "release_barrier": Fact(
        _("Release prevention barrier"),
        _("Say whether there is a double bottom or a liner with leak detection."),
        "tank-edit",
        "release_barrier",
    ),
    "course_heights": Fact(
        _("Course heights"), _("Enter the height of each shell course."), "shell-edit"
    ),
    "steel_grade": Fact(
        _("Steel grade"), _("Choose each course's steel from the drawings."), "shell-edit"
    ),
    "joints": Fact(
        _("Shell joints"), _("Say how the shell's joints were made and examined."), "shell-edit"
    ),
    "density": Fact(
        _("Product density"),
        _("Enter the density from the product's data sheet."),
        "product-edit",
        "density_kg_m3",
    ),
    "service_group": Fact(
        _("Service group"),
        _("Choose the product's EEMUA 159 service group."),
        "product-edit",
        "eemua_group",
    ),
    "nominal_thickness": Fact(
        _("Nominal thickness"),
        _("Enter the as-built thickness of the floor and of each course."),
        "components",
    ),
    "lining_life": Fact(
        _("Life of the lining"),
        _("Enter when the floor's lining was applied, and its expected life."),
        "tank-edit",
        "lining_life_years",
    ),
    "corrosion_rate": Fact(
        _("Thickness readings"),
        _("Enter an inspection's minimum measured thicknesses, which give a corrosion rate."),
        "inspections",
    ),
    "other_walls": Fact(
        _("Courses with no reading"),
        _("Say whether the courses and roof that have no reading on record were measured too."),
        "tank-edit",
        "other_walls_measured",
    ),
    "unread_ring": Fact(
        _("Annular ring with no reading"),
        _("Enter the ring's thickness, or say whether it was inspected with the floor."),
        "tank-edit",
        "ring_inspected",
    ),
    "size": Fact(
        _("Size"), _("Enter the diameter, height and fill height."), "tank-edit", "diameter_m"
    ),
    "soil": Fact(_("Soil"), _("Choose the soil under the tank."), "tank-edit", "soil"),
    "groundwater_depth": Fact(
        _("Depth to groundwater"),
        _("Enter the depth from the floor to the water table."),
        "tank-edit",
        "groundwater_depth_m",
    ),
    "leak_detection": Fact(
        _("Leak detection"),
        _(
            "Enter the smallest loss that stock checks would notice, or the days that it "
            "would take."
        ),
        "tank-edit",
        "detectable_loss_m3",
    ),
}


@dataclass(frozen=True)
class FactLink:
    name: str
    label: str
    what_to_enter: str
    url: str


def fact_links(tank: Tank, names: Iterable[str]) -> list[FactLink]:
    """The named facts in their order, each with its link for this tank."""
    known = [(name, FACTS[name]) for name in names if name in FACTS]
    return [
        FactLink(name, str(fact.label), str(fact.what_to_enter), fact.url(tank))
        for name, fact in known
    ]


def risk_rests_on_open_facts(names: Iterable[str] | None) -> bool:
    """Whether a risk figure took any of these at its worst, so that it is no cause for alarm."""
    return not WORST_FOR_RISK.isdisjoint(names or ())


def facts_behind_loss(names: Iterable[str], loss_basis: str | None) -> list[str]:
    """Those of the open facts that an expected loss takes at their worst."""
    # With no readings, API 581's frequency rests on an estimated rate.
    by_api581 = WORST_FOR_RISK | {"corrosion_rate"}
    wanted = by_api581 if loss_basis == "api581" else WORST_FOR_CONSEQUENCE
    return [name for name in names if name in wanted]


def fact_labels(names: Iterable[str]) -> str:
    """The same as plain text, for an export, a message or a report."""
    return joined(str(FACTS[name].label) for name in names if name in FACTS)
