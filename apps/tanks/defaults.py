"""Gives a site's defaults to new tanks and courses, never over a value that was given."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError

from apps.sites.access import require
from apps.sites.log.write import save_record
from apps.sites.models import Role, Site, User

from .course_heights import missing_heights_m
from .models import Component, Tank, TankDefaults
from .models.choices import Insulation, Steel

GROUND_FIELDS = ("soil", "groundwater_depth_m", "soil_resistivity_ohm_cm", "pad", "drainage")
DETECTION_FIELDS = ("detection_days", "detectable_loss_m3", "detection_reason")


def is_unknown(value: Any) -> bool:
    """Zero and "no" are answers."""
    return value is None or value == ""


def is_heated(tank: Tank) -> bool:
    """Whether the temperature of the site's other tanks says nothing of this one's."""
    return tank.steam_coil or tank.insulation != Insulation.NONE


def lacks_detection(tank: Tank) -> bool:
    return tank.detection_days is None and tank.detectable_loss_m3 is None


def lacks_steel(course: Component) -> bool:
    return not course.material and not (course.yield_mpa and course.tensile_mpa)


def lacks_joints(course: Component) -> bool:
    return not course.joint and course.joint_efficiency is None


def is_riveted(joint: str) -> bool:
    return joint.startswith("riveted")


def defaults_of(site: Site) -> TankDefaults:
    return TankDefaults.objects.filter(site=site).first() or TankDefaults(site=site)


def save_defaults(actor: User, defaults: TankDefaults) -> TankDefaults:
    require(actor, defaults.site, Role.ENGINEER)
    return save_record(actor, defaults)


def apply_to_tank(defaults: TankDefaults, tank: Tank) -> None:
    names = [*GROUND_FIELDS, "release_barrier"]
    if not is_heated(tank):
        names.append("temperature_c")
    if lacks_detection(tank):
        names += DETECTION_FIELDS
    for name in names:
        if is_unknown(getattr(tank, name)):
            setattr(tank, name, getattr(defaults, name))


def apply_to_course(defaults: TankDefaults, course: Component) -> None:
    """Steel and joints, where they suit the tank: a riveted shell takes no welded joint."""
    tank = course.tank
    if lacks_steel(course) and tank.steel == Steel.CARBON and tank.welded:
        course.material = defaults.material
    if lacks_joints(course) and is_riveted(defaults.joint) != tank.welded:
        course.joint = defaults.joint


def apply_heights(
    defaults: TankDefaults, tank: Tank, new: Sequence[Component], stored: Sequence[Component]
) -> None:
    """Gives heights to the `new` courses. A shell that the default does not fit gets none."""
    if defaults.equal_courses or defaults.plate_width_m:
        with suppress(ValidationError):
            heights_m = missing_heights_m(tank, [*stored, *new], defaults.plate_width_m)
            for course in new:
                course.height_m = course.height_m or heights_m.get(course.number)
