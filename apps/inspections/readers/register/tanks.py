"""A register of tanks: one row for each, or one tank as labels and values; and their history."""

from collections import defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _

from apps.analysis.engine.api653.units import LEAST_PLATE_MM
from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from ..errors import ReadError, listed, quoted
from ..options import ReadOptions
from ..tables.columns import IGNORE
from ..tables.records import Records
from ..tables.table import Table, open_table
from .cells.dates import DateReader
from .cells.grid import Grid
from .facts import Facts, read_facts
from .fields import register_fields
from .first.columns import REGISTER as FIRST_LAYOUT
from .first.tanks import first_register_of
from .headers.columns import is_history
from .headers.data_sheet import turn_labels_into_header
from .headers.finding import current_layout
from .history import inspections_of, least_of
from .rows import OWN_ATTRIBUTES, PastInspection, Register, RegisteredTank, measured_in

REGISTER = replace(FIRST_LAYOUT, current=current_layout)


def read_register(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[RegisteredTank]:
    return register_of(open_table(content, REGISTER, options), filename)


def register_of(table: Table, filename: str) -> Records[RegisteredTank]:
    if table.options.first_rules:
        return first_register_of(table)
    turn_labels_into_header(table)
    grid = Grid(table)
    if not grid.rows:
        raise ReadError(_("there are no rows of data under this header."), table.header_row)
    companions = [Grid(companion) for companion in table.companions]
    dates = _date_reader([grid, *companions])
    tanks: dict[str, RegisteredTank] = {}
    if is_history(table.columns):
        _add_history(tanks, grid, dates)
    else:
        tanks = _read_tanks(grid, dates)
    unknown = _unknown_columns(grid)
    table.report.stop_on_faults()
    for history in companions:
        unknown += _add_companion(tanks, history, dates, table)
    return Register(tuple(tanks.values()), table.report.warnings, unknown, is_export=grid.is_export)


def _date_reader(grids: list[Grid]) -> DateReader:
    roles = [role for role, field in register_fields().items() if field.type == "date"]
    cells = [cell for grid in grids for c in grid.having(*roles) for cell in grid.cells(c)]
    return DateReader(cells, grids[0].table.options.date_order)


def _unknown_columns(grid: Grid) -> tuple[str, ...]:
    """Of those that hold anything."""
    columns = (c for c in grid.having(IGNORE) if not c.role_chosen)
    names = tuple(column.name for column in columns if any(grid.filled(column)))
    if names and grid.table.options.keep_unknown:
        grid.report.warn("unknown_kept", _("Columns kept as remarks: %s.") % listed(names, 40))
    elif names:
        grid.report.warn("unknown_columns", _("Columns left out: %s.") % listed(names, 40))
    return names


def _tag_of(grid: Grid, place: int, facts: Facts) -> str:
    columns = grid.having("tag") or grid.having("equipment_number")
    tag = facts["row"].get("tag") if grid.having("tag") else facts["tank"].get("equipment_number")
    if not tag:
        grid.fault(place, columns[0], _("a tank needs a tag."))
    return tag or ""


def _read_tanks(grid: Grid, dates: DateReader) -> dict[str, RegisteredTank]:
    tanks: dict[str, RegisteredTank] = {}
    for place, facts in enumerate(read_facts(grid, dates)):
        tank = _tank(grid, place, facts)
        # An export may hold "T 1" and "T1", which a person's file means as one.
        key = tank.tag.casefold() if grid.is_export else plate_key(tank.tag)
        if (first := tanks.setdefault(key, tank)) is not tank and key:
            cause = _("%(name)s appears twice; it is also in row %(row)d.")
            column = (grid.having("tag") or grid.having("equipment_number"))[0]
            grid.fault(place, column, cause % {"name": quoted(tank.tag), "row": first.row})
    return tanks


def _given(values: dict) -> dict:
    return {name: value for name, value in values.items() if value is not None}


def _tank(grid: Grid, place: int, facts: Facts) -> RegisteredTank:
    tag = _tag_of(grid, place, facts)
    own, single = _given(facts.pop("row", {})), _given(facts.pop("inspection", {}))
    last, grades = _given(facts.pop("last", {})), _given(facts.pop("grade", {}))
    if "kind" in single and "inspected_on" in single:
        last.setdefault(single["kind"], single["inspected_on"])
        grades = _given({single["kind"]: single.get("effectiveness")}) | grades
    due_on = facts.pop("next", {})
    unsure = tuple(facts.pop("unsure", ()))
    least = _given(least_of(facts))
    _keep_undated(grid, place, least, last)
    nominal = {
        part: values.pop("nominal_mm") for part, values in facts.items() if values.get("nominal_mm")
    }
    tank = facts["tank"]
    attributes = {name: tank.pop(name) for name in OWN_ATTRIBUTES if tank.get(name) is not None}
    _check_order(grid, place, attributes.get("built_on"), own, last)
    gravity = own.get("specific_gravity")
    if gravity is None and own.get("api_gravity", -100) > -100:
        gravity = round(141.5 / (131.5 + own["api_gravity"]), 4)  # the definition of API gravity
    return RegisteredTank(
        tag=tag,
        product=own.get("product", ""),
        floor_installed_on=own.get("floor_installed_on"),
        specific_gravity=gravity,
        joint_efficiency=own.get("joint_efficiency"),
        **attributes,
        nominal_mm=nominal,
        least_mm=least,
        last_inspected_on=last,
        row=grid.rows[place],
        values={owner: values for owner, values in facts.items() if values},
        unsure=unsure,
        effectiveness=grades,
        due_on=due_on,
        remarks=tuple(grid.remarks[place]),
    )


def _keep_undated(grid: Grid, place: int, least: dict, last: dict) -> None:
    """A thickness gives no rate without its date."""
    for part in [part for part in least if measured_in(part, last) is None]:
        if least.pop(part) <= LEAST_PLATE_MM:
            text = _(
                "an undated thickness is too thin for most plates, so the tank may not be fit "
                "for service. It will not show as unfit until you give the inspection's date."
            )
            grid.warn(place, "undated_too_thin", text)
        name, _mark, number = part.partition("course_")
        for column in grid.having(f"{name or 'course'}_least"):
            if (column.course or 1) == int(number or 1):
                grid.remark(place, column)
        text = _(
            "a minimum measured thickness has no date of the inspection that measured it, so it "
            "counts for nothing. Notes keep it."
        )
        grid.warn(place, "least_undated", text)


def _check_order(grid: Grid, place: int, built_on: object, own: dict, last: dict) -> None:
    days = {f"last_{kind}": day for kind, day in last.items()}
    days["floor_installed_on"] = own.get("floor_installed_on")
    for role, day in days.items():
        if day and day.year < getattr(built_on, "year", 0):
            column = next(iter(grid.having(role)), None)
            grid.fault(place, column, _("the date is before the tank was built."))


def _add_history(tanks: dict[str, RegisteredTank], grid: Grid, dates: DateReader) -> None:
    rows = read_facts(grid, dates)
    keys = {plate_key(tank.tag): key for key, tank in tanks.items()}
    keys |= {tank.tag.casefold(): key for key, tank in tanks.items()}
    found: dict[str, list[PastInspection]] = defaultdict(list)
    remarks: dict[str, list[str]] = defaultdict(list)
    for place, inspection in inspections_of(grid, rows):
        tag = _tag_of(grid, place, rows[place])
        key = keys.get(tag.casefold()) or keys.setdefault(plate_key(tag), plate_key(tag))
        if key not in tanks:
            tanks[key] = RegisteredTank(tag, row=grid.rows[place], is_listed=False)
        if inspection:
            found[key].append(inspection)
        else:
            columns = (c for c in grid.columns if c.role not in ("tag", IGNORE))
            cells = ((c.name, grid.printable(place, c)) for c in columns)
            remarks[key].append("; ".join(f"{name}: {text}" for name, text in cells if text))
    for key in found.keys() | remarks.keys():
        tank = tanks[key]
        kept = (*tank.remarks, *filter(None, remarks[key]))
        tanks[key] = replace(tank, history=(*tank.history, *found[key]), remarks=kept)


def _add_companion(
    tanks: dict[str, RegisteredTank], grid: Grid, dates: DateReader, main: Table
) -> tuple[str, ...]:
    """Its faults and warnings name its sheet, as their rows are not those of the tanks."""
    sheet = grid.table.sheet.name
    try:
        _add_history(tanks, grid, dates)
        grid.report.stop_on_faults()
    except ReadError as error:
        for fault in error.faults or [error]:
            fault.message = in_sheet(sheet, fault.message)
        raise
    unknown = _unknown_columns(grid)
    for notice in grid.report.warnings:
        main.report.warn(notice.code, in_sheet(sheet, notice.message))
    return unknown


def in_sheet(sheet: str, text: str) -> str:
    return message("read.in_sheet", "Sheet {sheet}. {text}", sheet=quoted(sheet), text=text)
