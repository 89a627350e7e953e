"""A register adds tanks, and updates others by tag. An empty cell changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from django.db.models import Prefetch
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.external import number_key
from apps.core.names import plate_key
from apps.tanks.models import Product, Tank

from ....models import Inspection
from ....models.uploads import FileKind
from ....readers import ReadError, RegisteredTank
from ....readers.errors import listed
from ....readers.register.sameness import plain_text
from ..plan import Plan, at_row
from ..products import ProductMatcher
from .corrections import Verdict
from .entry import Entry
from .product_edits import ProductEdit
from .recorded import least_thicknesses, made_by_registers

MAX_TANKS = 5000
MAX_PRODUCTS = 500
MAX_HISTORY_OF_A_TANK = 1000


def _number_of(tank: Tank) -> tuple[str, str]:
    return tank.external_system, number_key(tank.equipment_number)


class RegisterPlan(Plan):
    def check(self) -> None:
        rows: tuple[RegisteredTank, ...] = self.read.rows
        if len(rows) > MAX_TANKS:
            raise ReadError(_("There are more tanks than the limit of %s.") % f"{MAX_TANKS:,}")
        if any(len(row.history) > MAX_HISTORY_OF_A_TANK for row in rows):
            cause = _("A tank's history has more rows than the limit of %d.")
            raise ReadError(cause % MAX_HISTORY_OF_A_TANK)
        self.is_export = getattr(self.read, "is_export", False)
        # Under names of their own: the services must not see the copies that are edited here.
        own = [Prefetch(name, to_attr=f"recorded_{name}") for name in ("components", "own_dates")]
        tanks = list(self.upload.site.tanks.prefetch_related(*own))
        self._numbers = {tank.pk: _number_of(tank) for tank in tanks}
        pairs = self._pair(rows, tanks)
        self._match_products(pairs, tanks)
        inspections = self._load_inspections()
        self.entries = []
        for row, tank in pairs:
            with self.checking(row.row, Tank):
                self.entries.append(Entry(self, row, tank, inspections[tank.pk] if tank else []))
        self._plan_products()
        self._check_equipment_numbers(tanks)
        self._warn_of_corrections()
        absent = len(tanks) - sum(tank is not None for _row, tank in pairs)
        if absent and any(row.is_listed for row in rows):
            text = message(
                "import.tanks_absent",
                "Tanks of this site that the file does not list, and that stay as they are: "
                "{count:d}.",
                count=absent,
            )
            self.report.warn("tanks_absent", text)

    def _pair(
        self, rows: Sequence[RegisteredTank], tanks: Sequence[Tank]
    ) -> list[tuple[RegisteredTank, Tank | None]]:
        """Each row with its tank on record. A history adds no tank."""
        by_tag = {plate_key(tank.tag): tank for tank in tanks}
        by_tag |= {tank.tag.casefold(): tank for tank in tanks}
        found = [by_tag.get(row.tag.casefold()) or by_tag.get(plate_key(row.tag)) for row in rows]
        pairs = self._pair_by_number(list(zip(rows, found, strict=True)), tanks)
        strangers = [row.tag for row, tank in pairs if tank is None and not row.is_listed]
        if strangers:
            text = message(
                "import.history_without_tank",
                "The history of these tanks is left out, as the site has none of that tag: {tags}.",
                tags=listed(strangers, 40),
            )
            if len(strangers) == len(rows):
                raise ReadError(text)
            self.report.warn("history_without_tank", text)
        return [(row, tank) for row, tank in pairs if tank or row.is_listed]

    def _pair_by_number(
        self, pairs: list[tuple[RegisteredTank, Tank | None]], tanks: Sequence[Tank]
    ) -> list[tuple[RegisteredTank, Tank | None]]:
        """A register with no tags names its tanks by their equipment numbers."""
        by_number = {number_key(tank.equipment_number): tank for tank in reversed(tanks)}
        paired = [
            (row, by_number.get(number_key(row.tag)))
            if tank is None and row.tag == row.equipment_number
            else (row, tank)
            for row, tank in pairs
        ]
        rows_of = Counter(tank.pk for _row, tank in paired if tank)
        for (row, tank), (_row, by_tag) in zip(paired, pairs, strict=True):
            if tank and not by_tag and rows_of[tank.pk] > 1:
                cause = _("%s already has that equipment number.") % tank.tag
                self.report.fault(ReadError(cause, row.row))
        return paired

    def _match_products(
        self, pairs: Sequence[tuple[RegisteredTank, Tank | None]], tanks: Sequence[Tank]
    ) -> None:
        names = self.upload.site.products.values_list("name", "pk") if self.is_export else ()
        # An export names the site's own products, whatever those names meant in other files.
        self._exported = {plain_text(name).casefold(): str(pk) for name, pk in names}
        codes = (row.product for row, tank in pairs if row.product or tank is None)
        self.products = ProductMatcher(
            self.upload, (code for code in codes if code.casefold() not in self._exported)
        )
        if len(self.products.matches) > MAX_PRODUCTS:
            raise ReadError(_("There are more products than the limit of %d.") % MAX_PRODUCTS)
        for tank in tanks:  # one copy of each product, for all of its tanks
            tank.product = self.products.existing[str(tank.product_id)]

    def product(self, code: str) -> Product:
        """Unsaved if it is new."""
        if pk := self._exported.get(code.casefold()):
            return self.products.existing[pk]
        return self.products.product(code)

    def _load_inspections(self) -> dict[int, list[Inspection]]:
        site = self.upload.site
        published = Inspection.objects.published().filter(tank__in=site.tanks.all())
        self.least_mm = least_thicknesses(published)
        self.correctable = made_by_registers(site)
        # A date that a person has once called another inspection's stays so.
        earlier = site.uploads.filter(kind=FileKind.REGISTER).exclude(imported_at=None)
        self.overruled: dict[str, bool] = {}
        for options in earlier.order_by("pk").values_list("read_options", flat=True):
            self.overruled |= options.get("replaces", {})
        self.overruled |= self.upload.options.replaces
        inspections = defaultdict(list)
        for inspection in published:
            inspections[inspection.tank_id].append(inspection)
        return inspections

    def _plan_products(self) -> None:
        by_name: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            by_name[entry.tank.product.name].append(entry)
        self.product_edits = [
            ProductEdit(self, entries[0].tank.product, entries) for entries in by_name.values()
        ]
        new = (edit.product for edit in self.product_edits if edit.is_new)
        if names := [one.name for one in new if not (one.library_entry or one.fluid)]:
            text = message(
                "import.products_unmatched",
                "Not matched to the product library: {names}. Match each, or describe it later: "
                "until then it may have the shortest fixed intervals and no risk figure.",
                names=listed(names, 40),
            )
            self.report.warn("products_unmatched", text)

    def _check_equipment_numbers(self, tanks: Sequence[Tank]) -> None:
        """Row by row, as they will be saved."""
        holders = {self._numbers[tank.pk]: tank.tag for tank in tanks}
        for entry in self.entries:
            tank = entry.tank
            key = _number_of(tank)
            if key == self._numbers.get(tank.pk):
                continue
            holders.pop(self._numbers.get(tank.pk, ("", "")), None)
            if tank.equipment_number and holders.setdefault(key, tank.tag) != tank.tag:
                cause = _("%s already has that equipment number.") % holders[key]
                self.report.fault(ReadError(cause, entry.row.row))

    def _warn_of_corrections(self) -> None:
        edits = (edit for entry in self.entries for edit in entry.inspections)
        if count := sum(len(edit.replaced) for edit in edits):
            text = message(
                "import.inspections_replaced",
                "Inspections of an earlier register that this one corrects, and so withdraws: "
                "{count:d}.",
                count=count,
            )
            self.report.warn("inspections_replaced", text)
        if tags := dict.fromkeys(verdict.tag for verdict in self.verdicts() if verdict.in_doubt):
            text = message(
                "import.dates_in_doubt",
                "A changed date may be a correction, or another inspection. Check: {tags}.",
                tags=listed(tags, 40),
            )
            self.report.warn("dates_in_doubt", text)

    def verdicts(self) -> list[Verdict]:
        """Of each date that differs from an earlier register's. Those in doubt come first."""
        verdicts = (verdict for entry in self.entries for verdict in entry.verdicts)
        return sorted(verdicts, key=lambda verdict: (not verdict.in_doubt, not verdict.replaces))

    def changed_products(self) -> list[ProductEdit]:
        return [edit for edit in self.product_edits if edit.changes and not edit.is_new]

    def counts(self) -> dict[str, int]:
        new = sum(entry.is_new for entry in self.entries)
        changed = sum(bool(entry.changes) and not entry.is_new for entry in self.entries)
        return {"new": new, "changed": changed, "same": len(self.entries) - new - changed}

    def write(self, draft: Inspection | None) -> str:
        for edit in self.product_edits:
            with at_row(edit.row, Product):
                edit.write()
        for entry in self.entries:
            with at_row(entry.row.row, Tank):
                entry.write()
        self.upload.product_matches = self.products.settled()
        counts = self.counts()
        told = message(
            "import.tanks",
            "Tanks added: {new:d}. Updated: {changed:d}. Unchanged: {same:d}.",
            new=counts["new"],
            changed=counts["changed"],
            same=counts["same"],
        )
        if products := len(self.changed_products()):
            more = message("import.products", "Products updated: {count:d}.", count=products)
            return joined([told, more], " ")
        return told
