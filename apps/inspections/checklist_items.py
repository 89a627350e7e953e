"""What to look at in each kind of inspection. Keys are stored, so never reuse or drop one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from apps.core.units import UnitSystem
from apps.tanks.models import Tank
from apps.tanks.models.choices import RoofType

from .models.inspection import InspectionKind

ROUND = {InspectionKind.ROUTINE, InspectionKind.EXTERNAL_VISUAL}
VISUAL = {InspectionKind.EXTERNAL_VISUAL}
THICKNESS = {InspectionKind.EXTERNAL_THICKNESS}
INSIDE = {InspectionKind.INTERNAL}
Applies = Callable[[Tank], bool]


def _roof(*types: str) -> Applies:
    # A roof of unknown type gets every item, so that none is missed.
    return lambda tank: not tank.roof_type or tank.roof_type in types


def _any_tank(_tank: Tank) -> bool:
    return True


FIXED = _roof(RoofType.FIXED, RoofType.INTERNAL_FLOATING)
FLOATING = _roof(RoofType.FLOATING, RoofType.INTERNAL_FLOATING)
OPEN_FLOATING = _roof(RoofType.FLOATING)
ROOFED = _roof(RoofType.FIXED, RoofType.FLOATING, RoofType.INTERNAL_FLOATING)
GIRDERED = _roof(RoofType.FLOATING, RoofType.OPEN)


def _heated(tank: Tank) -> bool:
    return tank.steam_coil


def _insulated(tank: Tank) -> bool:
    return tank.insulation != "none"


def _lined(tank: Tank) -> bool:
    return tank.lining != "none"


def _protected(tank: Tank) -> bool:
    return tank.cathodic_protection != "none"


def _has_barrier(tank: Tank) -> bool:
    return tank.release_barrier is not False


class Item(NamedTuple):
    key: str
    place: Any
    expected: Any
    kinds: set[InspectionKind]
    applies: Applies = _any_tank

    def worded_for(self, units: str) -> "Item":
        is_dike = self.key == "dike" and units == UnitSystem.US
        return self._replace(place=_("Dike")) if is_dike else self


# fmt: off
SECTIONS: tuple[tuple[Any, tuple[Item, ...]], ...] = (
    (_("Ground and floor"), (
        Item("leaks", _("Base of the tank"), _("No product, stain or smell"), ROUND),
        Item("foundation", _("Foundation"), _("No washout, cracks or new settlement"), ROUND),
        Item("dike", _("Bund"), _("Sound and dry, with its drain shut"), ROUND),
        Item("leak_detection", _("Leak detection"), _("Operates, and shows no product"),
             ROUND | INSIDE, _has_barrier),
        Item("floor_edge", _("Edge of the floor"), _("Clear of soil, and not wasted"),
             VISUAL | THICKNESS),
        Item("earthing", _("Earthing"), _("Straps intact and tight"), VISUAL),
        Item("cathodic", _("Cathodic protection"), _("Operates, with current readings"),
             VISUAL, _protected),
        Item("floor_plates", _("Floor plates"), _("No holes, and no pits to repair"), INSIDE),
        Item("floor_welds", _("Floor welds"), _("No cracks or leaks"), INSIDE),
        Item("corner_weld", _("Shell-to-floor weld"), _("No cracks or grooving"), INSIDE),
        Item("floor_shape", _("Floor level"), _("No bulges, voids or edge settlement"), INSIDE),
        Item("sump", _("Sump and floor drain"), _("Clear, and not wasted"), INSIDE),
        Item("lining", _("Lining"), _("No blisters, cracks or bare steel"), INSIDE, _lined),
    )),
    (_("Shell"), (
        Item("shell_outside", _("Outside of the shell"), _("No weeps, dents or bulges"), ROUND),
        Item("paint", _("Paint"), _("Intact, with no active corrosion"), ROUND),
        Item("insulation", _("Insulation"), _("Dry, with its cladding sealed"),
             ROUND | THICKNESS, _insulated),
        Item("nozzles", _("Nozzles, manways and valves"), _("No leaks or strain"), ROUND | INSIDE),
        Item("wind_girder", _("Wind girder"), _("Drains freely, and its welds are sound"),
             VISUAL, GIRDERED),
        Item("course_thickness", _("Shell courses"), _("Each measured, with no new thin area"),
             THICKNESS),
        Item("nozzle_thickness", _("Nozzle necks"), _("Measured, with no marked loss"), THICKNESS),
        Item("gauge_check", _("Thickness gauge"), _("Checked on a reference block"), THICKNESS),
        Item("shell_inside", _("Inside of the shell"), _("No grooving, pits or cracks"), INSIDE),
    )),
    (_("Roof"), (
        Item("roof_plates", _("Roof plates"), _("No holes, sagging or pools"), ROUND, ROOFED),
        Item("roof_thickness", _("Roof thickness"), _("Measured, with no new thin area"),
             THICKNESS, ROOFED),
        Item("roof_structure", _("Roof underside and supports"), _("Straight, and not wasted"),
             INSIDE, FIXED),
        Item("vents", _("Vents and breather valves"), _("Clear, and free to move"),
             ROUND | INSIDE, FIXED),
        Item("flame_arresters", _("Flame arresters"), _("Clean and intact"), VISUAL, FIXED),
        Item("floating_deck", _("Floating deck"), _("Level, with no product on it"),
             ROUND, FLOATING),
        Item("rim_seal", _("Rim seal"), _("No gaps or tears"), ROUND | INSIDE, FLOATING),
        Item("deck_vents", _("Rim and bleeder vents"), _("Clear, and free to move"),
             VISUAL | INSIDE, FLOATING),
        Item("pontoons", _("Pontoons"), _("Dry, with no vapour"), VISUAL | INSIDE, FLOATING),
        Item("legs", _("Roof legs and guide pole"), _("Straight, with sound pads and rollers"),
             INSIDE, FLOATING),
        Item("roof_drain", _("Roof drain"), _("Clear and tight, with no product in it"),
             ROUND | INSIDE, OPEN_FLOATING),
        Item("rolling_ladder", _("Rolling ladder"), _("On its track, and bonded"),
             VISUAL, OPEN_FLOATING),
    )),
    (_("Accessories"), (
        Item("coil_outlet", _("Heating coil outlet"), _("No product in the condensate"),
             ROUND, _heated),
        Item("coil", _("Heating coil"), _("Tight, on sound supports"), INSIDE, _heated),
        Item("level", _("Level gauge and overfill alarm"), _("Operates correctly"), ROUND | INSIDE),
        Item("access", _("Stairs and platforms"), _("Safe to use"), ROUND),
        Item("fire", _("Foam and cooling pipes"), _("Clear and intact"), VISUAL),
    )),
)
# fmt: on
ITEMS = {item.key: item for _title, items in SECTIONS for item in items}


def items_for(tank: Tank, kind: str) -> list[Item]:
    return [item for item in ITEMS.values() if kind in item.kinds and item.applies(tank)]
