"""A register adds tanks, and updates others by tag. An empty cell changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.external import number_key
from apps.core.languages.formats import number
from apps.core.names import plate_key
from apps.sites.access import require
from apps.sites.models import Role
from apps.tanks.models import Product, Tank

from ....models import Inspection
from ....models.uploads import FileKind
from ....readers import ReadError, RegisteredTank, Report
from ....readers.errors import listed
from ....readers.register.sameness import plain_text
from ..plan import Outdated, Plan, at_row
from ..products import ProductMatcher
from .corrections import Verdict
from .entry import Entry
from .meanwhile import check_strangers, number_of, written_since
from .product_edits import ProductEdit
from .recorded import least_thicknesses, made_by_registers
from .saving import Saving

MAX_TANKS = 5000
MAX_PRODUCTS = 500
MAX_HISTORY_OF_A_TANK = 1000


class _RowReport(Report):
    """It also knows which warnings each row gave."""

    def __init__(self) -> None:
        super().__init__()
        self.by_row: dict[int | None, list[str]] = defaultdict(list)

    def warn(self, code: str, message: str, row: int | None = None, count: int = 1) -> None:
        super().warn(code, message, row, count)
        self.by_row[row].append(message)


def _with_records(tanks: QuerySet[Tank]) -> list[Tank]:
    # Under names of their own: the services must not see the copies that are edited here.
    own = [Prefetch(name, to_attr=f"recorded_{name}") for name in ("components", "own_dates")]
    return list(tanks.prefetch_related(*own))


def _identity(tank: Tank) -> tuple[object, ...]:
    """What the other rows of a plan rest on."""
    return tank.tag, tank.external_system, tank.equipment_number, tank.product_id


class RegisterPlan(Plan):
    """It may be made and prepared outside the site's lock. Then `write` can raise Outdated."""

    report: _RowReport

    def check(self) -> None:
        site, self.report = self.upload.site, _RowReport()
        self.seen_sequence = site.changes.values_list("sequence", flat=True).first() or 0
        self._saving: Saving | None = None
        rows: tuple[RegisteredTank, ...] = self.read.rows
        if len(rows) > MAX_TANKS:
            raise ReadError(
                _("There are more tanks than the limit of %s.") % number(MAX_TANKS, ",")
            )
        if any(len(row.history) > MAX_HISTORY_OF_A_TANK for row in rows):
            cause = _("A tank's history has more rows than the limit of %d.")
            raise ReadError(cause % MAX_HISTORY_OF_A_TANK)
        self.is_export = getattr(self.read, "is_export", False)
        tanks = _with_records(site.tanks.all())
        self._identities = {tank.pk: _identity(tank) for tank in tanks}
        self._numbers = {tank.pk: number_of(tank) for tank in tanks}
        pairs = self._pair(rows, tanks)
        self._match_products(pairs, tanks)
        self.overruled = self._overruled()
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

    def _overruled(self) -> dict[str, bool]:
        """A date that a person has once called another inspection's stays so."""
        earlier = self.upload.site.uploads.filter(kind=FileKind.REGISTER).exclude(imported_at=None)
        overruled: dict[str, bool] = {}
        for options in earlier.order_by("pk").values_list("read_options", flat=True):
            overruled |= options.get("replaces", {})
        return overruled | self.upload.options.replaces

    def _load_inspections(self, ids: Collection[int] | None = None) -> dict[int, list[Inspection]]:
        site = self.upload.site
        tanks = site.tanks.all() if ids is None else ids
        published = Inspection.objects.published().filter(tank__in=tanks)
        self.least_mm = least_thicknesses(published)
        self.correctable = made_by_registers(site, ids)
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
            key = number_of(tank)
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

    def plan_again(self, tank_ids: Collection[int]) -> list[Entry]:
        """New entries for those of the tanks that have a row, unless more than that must change."""
        fresh = {t.pk: t for t in _with_records(self.upload.site.tanks.filter(pk__in=tank_ids))}
        places = {e.tank.pk: at for at, e in enumerate(self.entries) if e.tank.pk in tank_ids}
        if strangers := [tank for pk, tank in fresh.items() if pk not in places]:
            check_strangers(self, strangers)
        if not places:
            return []
        inspections = self._load_inspections(list(places))
        first_report, self.report = self.report, _RowReport()
        for pk, place in places.items():
            old, tank = self.entries[place], fresh.get(pk)
            if tank is None or _identity(tank) != self._identities[pk]:
                raise Outdated
            tank.product = self.products.existing[str(tank.product_id)]
            with at_row(old.row.row, Tank):
                new = self.entries[place] = Entry(self, old.row, tank, inspections[pk])
            is_warned_alike = self.report.by_row[old.row.row] == first_report.by_row[old.row.row]
            if not is_warned_alike or new.corrections() != old.corrections():
                raise Outdated
        self.report = first_report
        return [self.entries[place] for place in places.values()]

    def prepare(self) -> None:
        """Does all of the work that needs no lock."""
        try:
            self._saving = Saving(self)
        except (ReadError, ObjectDoesNotExist):
            if written_since(self):
                raise Outdated from None
            raise
        self._saving.catch_up()

    def write(self, draft: Inspection | None) -> str:
        require(self.actor, self.upload.site, Role.ENGINEER)
        (self._saving or Saving(self)).write()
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
