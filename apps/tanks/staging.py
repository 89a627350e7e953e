"""Adds to a batch what `services` would write at once. The caller checks tags and numbers."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.sites.log.batch import Batch

from .defaults import apply_heights, apply_to_course, apply_to_tank, defaults_of
from .library import fill_from_library
from .models import Component, ComponentKind, Product, ProductChange, Tank, TankDefaults
from .services import check_replaceable, following_build_date


def _defaults(batch: Batch) -> TankDefaults:
    if TankDefaults not in batch.shared:
        batch.shared[TankDefaults] = defaults_of(batch.site)
    return batch.shared[TankDefaults]


def stage_product(batch: Batch, product: Product) -> None:
    fill_from_library(product, batch.held(Product, product.pk) if product.pk else None)
    product.clean()
    batch.save(product)


def _stage_component(batch: Batch, component: Component) -> None:
    component.clean_values()
    batch.save(component)


def stage_new_tank(batch: Batch, tank: Tank, floor: Component) -> None:
    apply_to_tank(_defaults(batch), tank)
    tank.clean_values()
    batch.save(tank)
    floor.tank = tank
    _stage_component(batch, floor)


def stage_tank(
    batch: Batch,
    tank: Tank,
    first_inspected_on: date | None,
    product_changed_on: date | None = None,
) -> None:
    before = batch.held(Tank, tank.pk)
    tank.clean_values()
    if first_inspected_on and first_inspected_on < tank.built_on:
        raise ValidationError({"built_on": _("The tank has an inspection before that day.")})
    batch.save(tank)
    if tank.built_on != before.built_on:
        stored = batch.know(tank.components.all())
        for component in following_build_date(tank, stored, before.built_on):
            _stage_component(batch, component)
    if tank.product_id != before.product_id:
        change = ProductChange(
            tank=tank,
            changed_on=product_changed_on or timezone.localdate(),
            old_product=before.product,
            new_product=tank.product,
        )
        change.clean()
        batch.save(change)


def stage_components(
    batch: Batch, tank: Tank, parts: Sequence[Component], in_service: Sequence[Component]
) -> None:
    """`in_service` are all of the tank's, the `parts` among them."""
    courses = [part for part in in_service if part.kind == ComponentKind.COURSE]
    if new := [part for part in parts if part.kind == ComponentKind.COURSE and part.pk is None]:
        for course in new:
            apply_to_course(_defaults(batch), course)
        apply_heights(_defaults(batch), tank, new, [course for course in courses if course.pk])
    for part in parts:
        _stage_component(batch, part)


def stage_replacement(batch: Batch, old: Component, new: Component) -> None:
    check_replaceable(old, new.in_service_on)
    old.replaced_on = new.in_service_on
    old.validate_constraints()
    batch.save(old)
    _stage_component(batch, new)


def stage_checked_tank(batch: Batch, tank: Tank, product_changed_on: date | None = None) -> None:
    """`create_tank` or `save_tank`, checked against the stored records."""
    if tank.pk:
        tank.full_clean()
        stage_tank(batch, tank, None, product_changed_on)
        return
    apply_to_tank(_defaults(batch), tank)
    tank.full_clean()
    stage_new_tank(batch, tank, Component(kind=ComponentKind.CENTRE, in_service_on=tank.built_on))


def stage_checked_component(batch: Batch, part: Component) -> None:
    """`save_component`, checked against the stored records."""
    if part.kind == ComponentKind.COURSE and part.pk is None:
        defaults = _defaults(batch)
        apply_to_course(defaults, part)
        if defaults.plate_width_m:
            parts = batch.merged(Component, part.tank.components.in_service())
            courses = [one for one in parts if one.kind == part.kind and not one.replaced_on]
            apply_heights(defaults, part.tank, [part], courses)
    part.full_clean()
    batch.save(part)
