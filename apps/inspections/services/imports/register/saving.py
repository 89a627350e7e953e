"""Makes a register's records ready outside the site's lock, and keeps them up to date."""

import json
from collections.abc import Collection
from typing import TYPE_CHECKING

from apps.sites.log.batch import Batch, write_batches
from apps.sites.models import Attachment, Change
from apps.tanks.models import Product, Tank, TankDefaults

from ....models import Inspection, Upload
from ..plan import Outdated, at_row

if TYPE_CHECKING:
    from .entry import Entry
    from .plan import RegisterPlan

# No row of a register is read against the records of these apps.
RESULT_APPS = ("analysis", "domino", "evidence")
# So many tanks can be planned again under the lock, in a fraction of a second.
FEW_TANKS = 10
MOST_CATCH_UPS = 5


def _is_about(entry: Change, model: type[Attachment | Product | Tank | TankDefaults]) -> bool:
    return entry.model == model._meta.label_lower


def _tanks_written(plan: "RegisterPlan") -> set[int]:
    """Those whose records have changed since the plan last looked."""
    since = plan.upload.site.changes.filter(sequence__gt=plan.seen_sequence)
    tanks, products = set(), set()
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
    if products and plan.rests_on_products(products):
        raise Outdated
    return tanks


def written_since(plan: "RegisterPlan") -> bool:
    """Whether a fault may come from reading half of somebody else's work."""
    try:
        return bool(_tanks_written(plan))
    except Outdated:
        return True


class Saving:
    """A batch for the products, and one for each row."""

    def __init__(self, plan: "RegisterPlan") -> None:
        self._plan = plan
        self._products = Batch(plan.actor, plan.upload.site)
        for edit in plan.product_edits:
            with at_row(edit.row, Product):
                edit.stage(self._products)
        self._tanks = {entry.tank.pk: batch for entry, batch in map(self._staged, plan.entries)}

    def _staged(self, entry: "Entry") -> tuple["Entry", Batch]:
        batch = Batch(self._plan.actor, self._plan.upload.site, like=self._products)
        with at_row(entry.row.row, Tank):
            entry.stage(batch)
        return entry, batch

    def _stage_again(self, tank_ids: Collection[int]) -> None:
        if tank_ids:
            for entry, batch in map(self._staged, self._plan.plan_again(tank_ids)):
                self._tanks[entry.tank.pk] = batch

    def catch_up(self) -> None:
        """Takes in what others wrote meanwhile, so that little of that is left for `write`."""
        for _round in range(MOST_CATCH_UPS):
            written = _tanks_written(self._plan)
            self._stage_again(written)
            if len(written) <= FEW_TANKS:
                return

    def write(self) -> None:
        """Under the site's lock."""
        written = _tanks_written(self._plan)
        if len(written & self._tanks.keys()) > 10 * FEW_TANKS:
            raise Outdated
        self._stage_again(written)
        write_batches([self._products, *self._tanks.values()])
