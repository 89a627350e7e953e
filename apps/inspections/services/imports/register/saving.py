"""Makes a register's records ready outside the site's lock, and keeps them up to date."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from apps.sites.log.batch import Batch, write_batches
from apps.tanks.models import Product, Tank

from ..plan import Outdated, at_row
from .meanwhile import tanks_written

if TYPE_CHECKING:
    from .entry import Entry
    from .plan import RegisterPlan

# So many tanks can be planned again under the lock, in a fraction of a second.
FEW_TANKS = 10
MOST_CATCH_UPS = 5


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
            written = tanks_written(self._plan)
            self._stage_again(written)
            if len(written) <= FEW_TANKS:
                return

    def write(self) -> None:
        """Under the site's lock."""
        written = tanks_written(self._plan)
        if len(written & self._tanks.keys()) > 10 * FEW_TANKS:
            raise Outdated
        self._stage_again(written)
        write_batches([self._products, *self._tanks.values()])
