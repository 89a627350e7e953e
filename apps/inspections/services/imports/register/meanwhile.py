"""What others have written since a register's plan was made, and whether the plan rests on it."""

import json
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from apps.core.external import number_key
from apps.core.names import plate_key
from apps.sites.models import Attachment, Change
from apps.tanks.models import Product, Tank, TankDefaults

from ....models import Inspection, Upload
from ....readers.register.sameness import plain_text
from ..plan import Outdated

if TYPE_CHECKING:
    from .plan import RegisterPlan

# No row of a register is read against the records of these apps.
RESULT_APPS = ("analysis", "domino", "evidence")


def number_of(tank: Tank) -> tuple[str, str]:
    return tank.external_system, number_key(tank.equipment_number)


def check_strangers(plan: "RegisterPlan", tanks: Sequence[Tank]) -> None:
    """Tanks that no row was paired with must still have no row's tag or equipment number."""
    tags = {plate_key(row.tag) for row in plan.read.rows}
    numbers = {number_key(entry.tank.equipment_number) for entry in plan.entries}
    for tank in tanks:
        is_numbered = tank.equipment_number and number_key(tank.equipment_number) in numbers
        if is_numbered or plate_key(tank.tag) in tags:
            raise Outdated


def _rests_on_products(plan: "RegisterPlan", ids: Collection[int]) -> bool:
    """Whether a change of these products, or their arrival, could alter the plan."""
    codes = {row.product.casefold() for row in plan.read.rows}
    codes |= {edit.product.name.casefold() for edit in plan.product_edits}
    described = {
        entry.tank.product.pk
        for entry in plan.entries
        if entry.row.specific_gravity or entry.row.values.get("product")
    }
    names = dict(Product.objects.filter(pk__in=ids).values_list("pk", "name"))
    for pk in ids:
        name = names.get(pk, "")
        if known := plan.products.existing.get(str(pk)):
            if name != known.name or pk in described:
                return True
        elif name and {name.casefold(), plain_text(name).casefold()} & codes:
            return True
    return False


def _is_about(entry: Change, model: type[Attachment | Product | Tank | TankDefaults]) -> bool:
    return entry.model == model._meta.label_lower


def tanks_written(plan: "RegisterPlan") -> set[int]:
    """Those whose records have changed since the plan last looked."""
    since = plan.upload.site.changes.filter(sequence__gt=plan.seen_sequence)
    tanks: set[int] = set()
    products: set[int] = set()
    for entry in since.order_by("sequence").iterator():
        plan.seen_sequence = entry.sequence
        is_register = entry.model == Upload._meta.label_lower and entry.tank_id is None
        if is_register or _is_about(entry, TankDefaults):
            raise Outdated
        if _is_about(entry, Product):
            products.add(entry.object_id)
        elif _is_about(entry, Attachment):
            attached = json.loads(entry.after or entry.before)
            if attached["model"] == Inspection._meta.label_lower:
                owner = Inspection.objects.filter(pk=attached["object_id"])
                tanks.update(owner.values_list("tank", flat=True))
        elif entry.tank_id and entry.model.partition(".")[0] not in RESULT_APPS:
            tanks.add(entry.tank_id)
    if products and _rests_on_products(plan, products):
        raise Outdated
    return tanks


def written_since(plan: "RegisterPlan") -> bool:
    """Whether a fault may come from reading half of somebody else's work."""
    try:
        return bool(tanks_written(plan))
    except Outdated:
        return True
