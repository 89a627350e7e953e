"""A register adds tanks, and updates others by tag. An empty cell changes nothing."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Prefetch
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key
from apps.tanks.models import Component, Tank

from ...models import Inspection, ThicknessReading
from ...readers import ReadError, RegisteredTank
from .plan import Plan, at_row
from .products import ProductMatcher
from .register_entry import Entry

MAX_TANKS = 5000
MAX_PRODUCTS = 500


class RegisterPlan(Plan):
    def check(self) -> None:
        rows: tuple[RegisteredTank, ...] = self.read.rows
        if len(rows) > MAX_TANKS:
            raise ReadError(_("There are more tanks than the limit of %s.") % f"{MAX_TANKS:,}")
        site = self.upload.site
        # Under a name of its own: the tanks' services must not see the copies that are edited here.
        current = Prefetch("components", Component.objects.in_service(), "current_components")
        tanks = list(site.tanks.select_related("product").prefetch_related(current))
        self._numbers = {tank.pk: tank.equipment_number for tank in tanks}
        by_tag = {plate_key(tank.tag): tank for tank in tanks}
        by_tag |= {tank.tag.casefold(): tank for tank in tanks}
        found = [by_tag.get(row.tag.casefold()) or by_tag.get(plate_key(row.tag)) for row in rows]
        pairs = list(zip(rows, found, strict=True))
        codes = (row.product for row, tank in pairs if row.product or tank is None)
        self.products = ProductMatcher(self.upload, codes)
        if len(self.products.matches) > MAX_PRODUCTS:
            raise ReadError(_("There are more products than the limit of %d.") % MAX_PRODUCTS)
        inspections = defaultdict(list)
        for inspection in Inspection.objects.published().filter(tank__site=site):
            inspections[inspection.tank_id].append(inspection)
        summaries = ThicknessReading.objects.published().filter(
            inspection__tank__site=site, source_row=None, location=""
        )
        least_mm = set(summaries.values_list("inspection", "component", "thickness_mm"))
        self.entries = []
        for row, tank in pairs:
            with self.checking(row.row, Tank):
                own = inspections[tank.pk] if tank else []
                self.entries.append(Entry(self, row, tank, own, least_mm))
        self._check_equipment_numbers(tanks)
        if absent := len(tanks) - len(set(filter(None, found))):
            text = message(
                "import.tanks_absent",
                "Tanks of this site that the file does not list, and that stay as they are: "
                "{count:d}.",
                count=absent,
            )
            self.report.warn("tanks_absent", text)

    def _check_equipment_numbers(self, tanks: Sequence[Tank]) -> None:
        """Row by row, as they will be saved."""
        holders = {(tank.external_system, self._numbers[tank.pk]): tank.tag for tank in tanks}
        for entry in self.entries:
            tank = entry.tank
            holders.pop((tank.external_system, self._numbers.get(tank.pk, "")), None)
            key = (tank.external_system, tank.equipment_number)
            if tank.equipment_number and holders.setdefault(key, tank.tag) != tank.tag:
                cause = _("%s already has that equipment number.") % holders[key]
                self.report.fault(ReadError(cause, entry.row.row))

    def counts(self) -> dict[str, int]:
        new = sum(entry.is_new for entry in self.entries)
        changed = sum(bool(entry.changes) and not entry.is_new for entry in self.entries)
        return {"new": new, "changed": changed, "same": len(self.entries) - new - changed}

    def write(self, draft: Inspection | None) -> str:
        for entry in self.entries:
            with at_row(entry.row.row, Tank):
                entry.write()
        self.upload.product_matches = self.products.settled()
        counts = self.counts()
        return message(
            "import.tanks",
            "Tanks added: {new:d}. Updated: {changed:d}. Unchanged: {same:d}.",
            new=counts["new"],
            changed=counts["changed"],
            same=counts["same"],
        )
