"""A site's register and history as tables that the importer reads back without a change."""

from collections.abc import Iterator
from typing import Any

from django.db.models import OuterRef, Q, Subquery
from django.utils.translation import gettext as _

from apps.core.exports import as_csv, as_workbook
from apps.core.languages.reader import ENGLISH, active_language
from apps.sites.models import Site
from apps.tanks.models import Component, Tank

from ....models import Inspection, InspectionKind
from ....readers.limits import MAX_COLUMNS
from ....readers.register.cells.choices import choice_labels
from ....readers.register.cells.units import converted, same_amount, stored_unit, usual_unit
from ....readers.register.fields import PARTS, Field, register_fields
from ....readers.register.headers.meaning import header_labels
from ....readers.register.rows import CLEAR, part_of
from .recorded import least_thicknesses

Table = list[list[Any]]
# So that there is room to type the shell of a tank that has none on record.
LEAST_COURSES = 8
_SYMBOLS = {"m3": "m³", "kg/m3": "kg/m³", "lb/ft3": "lb/ft³"}
# Not from the catalogues, as these must be words that the reader knows.
_NO_AND_YES = {"en": ("no", "yes"), "it": ("no", "sì"), "fr": ("non", "oui")}


def _header(role: str) -> str:
    return header_labels()[active_language()][role]


def _choices(field: Field) -> dict[Any, str]:
    return choice_labels(field.role)[active_language()]


class _Column:
    def __init__(self, field: Field, site: Site, course: int = 0) -> None:
        self.field = field
        self.part = f"course_{course}" if course else field.owner
        self._stored = stored_unit(field.name) if field.type == "number" else None
        self._unit = usual_unit(self._stored, site.units == "us") if self._stored else None
        self.header = _header(field.role)
        if course:
            self.header = self.header.replace(":", f" {course}:", 1)
        # Some labels name their one unit themselves.
        if self._unit and not header_labels()[ENGLISH][field.role].endswith(")"):
            self.header += f" ({_SYMBOLS.get(self._unit, self._unit)})"

    def cell(self, value: Any) -> Any:
        if value is None or value == "":
            return None
        if isinstance(value, bool):
            return _NO_AND_YES[active_language()][value]
        if self.field.type == "choice":
            return _choices(self.field).get(value, str(value))
        return self._as_typed(value) if isinstance(value, float) else value

    def _as_typed(self, stored: float) -> float | int:
        """The shortest figure that reads back as what is stored."""
        unit, name = self._unit, self.field.name
        exact = converted(stored, self._stored, unit) if self._stored and unit else stored
        for places in range(13):
            figure = round(exact, places)
            back = converted(figure, unit, self._stored) if self._stored and unit else figure
            if same_amount(back, stored, name):
                return figure if places else int(figure)
        return exact


def _part_columns(site: Site, courses: int, least: bool) -> Iterator[_Column]:
    for part in PARTS:
        for course in range(1, courses + 1) if part == "course" else [0]:
            for field in register_fields().values():
                if field.owner == part and (field.name == "least_mm") == least:
                    yield _Column(field, site, course)


def _course_count(site: Site) -> int:
    numbers = Component.objects.filter(tank__in=site.tanks.all()).values_list("number", flat=True)
    return max(numbers.order_by("-number").first() or 0, LEAST_COURSES)


def _tank_row(tank: Tank, columns: list[_Column]) -> list[Any]:
    owners: dict[str, Any] = {"tank": tank, "product": tank.product}
    for component in tank.components.all():
        if component.replaced_on is None:
            owners[part_of(component.kind, component.number)] = component
    due_on = {own.kind: own.due_on for own in tank.own_dates.all()}
    cells = [
        due_on.get(column.field.name)
        if column.part == "next"
        else column.cell(getattr(owners.get(column.part), column.field.name, None))
        for column in columns
    ]
    return [tank.tag, tank.product.name, *cells]


def tank_table(site: Site) -> Table:
    fields = register_fields()
    columns = [
        _Column(field, site)
        for owner in ("tank", "next", "product")
        for field in fields.values()
        if field.owner == owner and (field.column is not None or owner == "next")
    ]
    columns += _part_columns(site, _course_count(site), least=False)
    tanks = site.tanks.select_related("product").prefetch_related("components", "own_dates")
    headers = [_header("tag"), _header("product"), *(c.header for c in columns)]
    return _within_limit([headers, *(_tank_row(tank, columns) for tank in tanks)])


def _within_limit(table: Table) -> Table:
    """A tall shell needs more columns than a file may have, so the last empty ones go."""
    width = len(table[0])
    empty = [at for at in range(width) if all(row[at] is None for row in table[1:])]
    dropped = set(empty[::-1][: max(width - MAX_COLUMNS, 0)])
    return [[cell for at, cell in enumerate(row) if at not in dropped] for row in table]


def history_table(site: Site) -> Table:
    """Every inspection, but of the routine rounds only each tank's last."""
    fields = register_fields()
    published = Inspection.objects.published().filter(tank__in=site.tanks.all())
    rounds = published.filter(tank=OuterRef("tank"), kind=InspectionKind.ROUTINE)
    wanted = ~Q(kind=InspectionKind.ROUTINE) | Q(pk=Subquery(rounds.values("pk")[:1]))
    inspections = published.filter(wanted).select_related("tank")
    least = least_thicknesses(published)
    components = Component.objects.filter(tank__in=site.tanks.all()).values_list(
        "pk", "kind", "number"
    )
    parts = {pk: part_of(kind, number) for pk, kind, number in components}
    own = [_Column(field, site) for field in fields.values() if field.owner == "inspection"]
    record = [column for column in own if column.field.name == "record"]
    own = [column for column in own if column not in record]
    walls = list(_part_columns(site, _course_count(site), least=True))
    table: Table = [[_header("tag"), *(c.header for c in (*own, *walls, *record))]]
    for inspection in inspections.order_by("tank__tag_key", "tank", "inspected_on", "pk"):
        least_mm = {parts[pk]: mm for pk, mm in least.get(inspection.pk, {}).items()}
        cells = [column.cell(getattr(inspection, column.field.name)) for column in own]
        cells += [column.cell(least_mm.get(column.part)) for column in walls]
        table.append([inspection.tank.tag, *cells, inspection.pk])
    return table


def _help_table() -> Table:
    """How to edit, and the words that each column of choices takes."""
    lines = (
        _("How to edit"),
        _("Edit the other sheets, and import this workbook as a tank register."),
        _("The preview shows every change before anything is saved."),
        _("An empty cell changes nothing. To empty a field, type %s into its cell.") % CLEAR,
        _("A row with a new tag adds a tank. Removing a row or a column removes nothing."),
        _("A product's value is that of all its tanks: change it in one row."),
        _("To add an old inspection, add a row to History and leave its record number empty."),
    )
    table: Table = [[line] for line in lines]
    listed = set()
    for field in register_fields().values():
        if field.type == "choice" and field.column is not None and field.column not in listed:
            listed.add(field.column)
            names = {"column": _header(field.role), "values": " | ".join(_choices(field).values())}
            table.append([_("%(column)s takes: %(values)s") % names])
    return table


def export_register(site: Site, extension: str, history: bool = False) -> bytes:
    """A workbook holds both tables. A CSV file holds the tanks, or else the history."""
    if extension == "csv":
        return as_csv(history_table(site) if history else tank_table(site))
    tables = (tank_table(site), history_table(site), _help_table())
    return as_workbook(dict(zip((_("Tanks"), _("History"), _("Help")), tables, strict=True)), "B2")
