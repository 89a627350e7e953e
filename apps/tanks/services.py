from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, User

from .course_heights import GREATEST_STACK_SHARE as GREATEST_STACK_SHARE
from .course_heights import check_stack
from .defaults import apply_heights, apply_to_course, apply_to_tank, defaults_of
from .library import fill_from_library
from .models import Component, ComponentKind, Plate, Product, ProductChange, Repair, Tank


def save_product(actor: User, product: Product) -> Product:
    """The product's entry in the library fills what is empty, and those values count as assumed."""
    require(actor, product.site, Role.ENGINEER)
    with locked(product.site):
        fill_from_library(product, Product.objects.filter(pk=product.pk).first())
        return save_record(actor, product)


def create_tank(actor: User, tank: Tank, floor: Component | None = None) -> Tank:
    """Saves a tank with its centre plates, which every tank has, and with the site's defaults."""
    require(actor, tank.site, Role.ENGINEER)
    floor = floor or Component()
    with locked(tank.site):
        apply_to_tank(defaults_of(tank.site), tank)
        save_record(actor, tank)
        floor.tank, floor.kind = tank, ComponentKind.CENTRE
        floor.in_service_on = floor.in_service_on or tank.built_on
        save_record(actor, floor)
    return tank


def save_tank(actor: User, tank: Tank, product_changed_on: date | None = None) -> Tank:
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        before = Tank.objects.get(pk=tank.pk)
        save_record(actor, tank)
        if tank.built_on != before.built_on:
            for component in following_build_date(tank, tank.components.all(), before.built_on):
                save_record(actor, component)
        if tank.product_id != before.product_id:
            change = ProductChange(
                tank=tank,
                changed_on=product_changed_on or timezone.localdate(),
                old_product=before.product,
                new_product=tank.product,
            )
            save_record(actor, change)
    return tank


def following_build_date(
    tank: Tank, components: Iterable[Component], old_built_on: date
) -> Iterator[Component]:
    """Moves those that are as old as the tank to its new date."""
    for component in components:
        if component.in_service_on == old_built_on:
            component.in_service_on = tank.built_on
            yield component
        elif component.in_service_on < tank.built_on:
            message = _("%(component)s entered service before that day.")
            raise ValidationError({"built_on": message % {"component": component}})


def _give_defaults(tank: Tank, parts: Sequence[Component], *, whole_shell: bool) -> None:
    """To those of the parts that are new courses."""
    courses = [part for part in parts if part.kind == ComponentKind.COURSE]
    new = [course for course in courses if course.pk is None]
    if not new:
        return
    defaults = defaults_of(tank.site)
    for course in new:
        course.tank = tank
        apply_to_course(defaults, course)
    # Equal courses cannot be worked out while more may follow.
    if whole_shell or defaults.plate_width_m:
        stored = tank.components.in_service().filter(kind=ComponentKind.COURSE)
        others = {course.pk: course for course in [*stored, *courses] if course.pk}
        apply_heights(defaults, tank, new, list(others.values()))


def save_component(actor: User, component: Component) -> Component:
    """A new course takes the site's defaults."""
    require(actor, component.tank.site, Role.ENGINEER)
    _give_defaults(component.tank, [component], whole_shell=False)
    return save_record(actor, component)


def save_components(actor: User, tank: Tank, parts: Sequence[Component]) -> None:
    """Saves all that is known of a tank's parts, so that its new courses can share its height."""
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        _give_defaults(tank, parts, whole_shell=True)
        for part in parts:
            part.tank = tank
            save_record(actor, part)


def save_shell(actor: User, tank: Tank, parts: Sequence[Component]) -> None:
    """Saves shell courses and a roof together, or none of them."""
    require(actor, tank.site, Role.ENGINEER)
    if not parts:
        raise ValidationError(_("Fill in at least one course, or the roof."))
    with locked(tank.site):
        save_components(actor, tank, parts)
        courses = tank.components.in_service().filter(kind=ComponentKind.COURSE)
        heights_m = dict(courses.values_list("number", "height_m"))
        if skipped := set(range(1, len(heights_m) + 1)) - heights_m.keys():
            message = _("Course %d is missing. Fill in the courses from the bottom up.")
            raise ValidationError(message % min(skipped))
        check_stack(tank, list(heights_m.values()))


def check_replaceable(old: Component, day: date) -> None:
    if old.replaced_on:
        raise ValidationError(_("This component has already been replaced."))
    for readings in (old.floor_readings, old.thickness_readings):
        if readings.published().filter(inspection__inspected_on__gte=day).exists():
            message = _("The old component has readings from that day or later.")
            raise ValidationError({"in_service_on": message})


def replace_component(actor: User, old: Component, new: Component) -> Component:
    """The old component keeps its history; the new one starts its own age."""
    require(actor, old.tank.site, Role.ENGINEER)
    with locked(old.tank.site):
        check_replaceable(old, new.in_service_on)
        old.replaced_on = new.in_service_on
        save_record(actor, old)
        new.tank, new.kind, new.number = old.tank, old.kind, old.number
        return save_record(actor, new)


def remove_component(actor: User, component: Component) -> None:
    """Undoes a component that was added by mistake, and brings back the one it replaced."""
    require(actor, component.tank.site, Role.ENGINEER)
    with locked(component.tank.site):
        readings = (component.floor_readings, component.thickness_readings)
        is_measured = any(rows.published().exists() for rows in readings)
        if component.replaced_on or is_measured or component.repairs.exists():
            raise ValidationError(_("A component that has a history cannot be removed."))
        earlier = component.tank.components.filter(kind=component.kind, number=component.number)
        previous = earlier.exclude(pk=component.pk).order_by("in_service_on").last()
        if previous is None and component.kind == ComponentKind.CENTRE:
            raise ValidationError(_("Every tank has centre plates."))
        if any(rows.exists() for rows in readings):
            # Withdrawn readings still point at it.
            component.plates.update(withdrawn=True)
            component.withdrawn = True
            save_record(actor, component)
        else:
            Plate._base_manager.filter(component=component).delete()
            remove_record(actor, component)
        if previous:
            previous.replaced_on = None
            save_record(actor, previous)


def save_repair(actor: User, repair: Repair) -> Repair:
    require(actor, repair.owning_site, Role.ENGINEER)
    return save_record(actor, repair)


def remove_repair(actor: User, repair: Repair) -> None:
    require(actor, repair.owning_site, Role.ENGINEER)
    remove_record(actor, repair)
