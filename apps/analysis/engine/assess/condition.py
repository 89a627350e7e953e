"""The state of a tank's floor, shell and roof under one reading of its records."""

from dataclasses import dataclass

from .details import ComponentDetail, CourseDetail, WallDetail, ZoneDetail
from .floor.zones import assess_zones
from .inputs import TankInputs
from .ledger import Ledger, NoLedger
from .shell.design import ShellDesign, design_shell
from .shell.walls import assess_course, assess_roof


@dataclass(frozen=True)
class Condition:
    """Zones and courses are in the order of `inputs.zones` and `shell.courses`."""

    inputs: TankInputs
    shell: ShellDesign
    zones: tuple[ZoneDetail, ...]
    courses: tuple[CourseDetail, ...]
    roof: WallDetail | None

    @property
    def walls(self) -> list[WallDetail]:
        return [*self.courses, *([self.roof] if self.roof else [])]

    @property
    def components(self) -> list[ComponentDetail]:
        return [*self.zones, *self.walls]

    @property
    def unfit_reasons(self) -> tuple[str, ...]:
        return tuple(component.reason for component in self.components if component.unfit)


def _as_for_floor(
    inputs: TankInputs, shell: ShellDesign, *, tall_courses: bool
) -> tuple[TankInputs, ShellDesign]:
    """A restricted fill lowers none of the floor's minimums."""
    if (inputs.floor_fill_height_m or 0) <= (shell.fill_height_m or 0):
        return inputs, shell
    tank = inputs.tank.model_copy(update={"fill_height_m": inputs.floor_fill_height_m})
    full = inputs.model_copy(update={"tank": tank})
    return full, design_shell(full, NoLedger(), tall_courses=tall_courses)


def assess_condition(
    inputs: TankInputs, ledger: Ledger, *, tall_courses: bool = False
) -> Condition:
    """Each component's minimum, rate and life."""
    shell = design_shell(inputs, ledger, tall_courses=tall_courses)
    zones = assess_zones(*_as_for_floor(inputs, shell, tall_courses=tall_courses), ledger)
    courses = tuple(assess_course(inputs, shell, design, ledger) for design in shell.courses)
    return Condition(inputs, shell, zones, courses, assess_roof(inputs, ledger))
