"""What a page needs to show how a file would be read, and to let a person correct it."""

from dataclasses import asdict, dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from .errors import Choice, Notice, Question, ReadError
from .floor.columns import SIDES
from .floor.survey import FloorSurvey
from .kinds import KINDS
from .limits import MAX_COLUMNS, MAX_TEXT_LENGTH
from .options import ReadOptions
from .tables.asides import ASIDES
from .tables.columns import IGNORE, Column
from .tables.facts import ZONES
from .tables.records import Records, optional
from .tables.table import Table, choose_table, open_sheets
from .units import unit_choices
from .words.cells import text_of

SHOWN_ROWS = 10


@dataclass(frozen=True)
class PreviewColumn:
    name: str  # its key in ReadOptions.columns and ReadOptions.units
    role: str
    unit: str | None
    quantity: str | None  # "remaining" or "loss", for a column of readings
    is_numeric: bool
    cells: tuple[str, ...]  # the first under the header, as written
    sheet: str = ""


@dataclass
class Preview:
    roles: tuple[Choice, ...]
    units: tuple[Choice, ...]
    sheets: tuple[str, ...] = ()  # none in a text file
    sheet: str | None = None
    header_row: int | None = None
    columns: tuple[PreviewColumn, ...] = ()
    rows: tuple[dict[str, Any], ...] = ()  # the first, as read; none while anything is open
    row_count: int = 0
    errors: tuple[ReadError, ...] = ()
    error_count: int = 0
    questions: tuple[Question, ...] = ()  # answering one may bring up the next
    warnings: tuple[Notice, ...] = ()
    result: FloorSurvey | Records[Any] | None = field(default=None, repr=False)

    @property
    def ready(self) -> bool:
        return self.result is not None


def preview(
    kind: str, content: bytes, filename: str, options: ReadOptions | None = None, **tank: Any
) -> Preview:
    """Never raises for a file's content. `tank` takes the keywords of `read_floor_survey`."""
    layout, read, _example = KINDS[kind]
    options = options or ReadOptions()
    roles = [Choice(name, str(role.label)) for name, role in layout.under(options).roles.items()]
    if layout.names_asides:
        roles += [Choice(name, str(label)) for name, label in ASIDES.items()]
    units = tuple(Choice(*choice) for choice in unit_choices())
    shown = Preview((*roles, Choice(IGNORE, _("Leave this column out"))), units)
    table = None
    try:
        sheets = open_sheets(content, layout, options)
        shown.sheets = tuple(sheet.name for sheet in sheets if sheet.separator is None)
        table = choose_table(sheets, layout, options)
        result = read(table, filename, **(tank if kind == "floor" else {}))
    except Question as question:
        shown.questions = (question,)
    except ReadError as error:
        shown.errors, shown.error_count = tuple(error.faults or [error]), error.count
    else:
        shown.result, shown.row_count, shown.rows = result, len(result), _first_rows(result)
    if table:
        shown.sheet, shown.header_row = table.sheet.name or None, table.header_row or None
        shown.columns = tuple(_column(table, column) for column in table.columns[:MAX_COLUMNS])
        for other in table.companions:
            shown.columns += tuple(_column(other, column) for column in other.columns[:MAX_COLUMNS])
        shown.warnings = table.report.warnings
    return shown


def _column(table: Table, column: Column) -> PreviewColumn:
    rows = [row for row in table.sheet.top[table.last_header_row :][:100] if any(row)]
    cells = (row[column.index] if column.index < len(row) else "" for row in rows[:SHOWN_ROWS])
    return PreviewColumn(
        column.name,
        column.aside or column.role,
        column.unit,
        column.role if column.role in ("remaining", "loss") else None,
        column.role != IGNORE and table.layout.roles[column.role].numeric,
        tuple(text_of(cell)[:MAX_TEXT_LENGTH] for cell in cells),
        table.sheet.name,
    )


def _first_rows(result: FloorSurvey | Records[Any]) -> tuple[dict[str, Any], ...]:
    if isinstance(result, Records):
        return tuple(asdict(row) for row in result.rows[:SHOWN_ROWS])
    return tuple(
        {
            "plate": result.plate_names[result.plate_index[at]],
            "zone": ZONES[result.zone[at]],
            "side": SIDES[result.side[at]],
            "loss_mm": optional(result.loss_mm[at]),
            "x_mm": optional(result.x_mm[at]),
            "y_mm": optional(result.y_mm[at]),
            "row": int(result.row[at]),
        }
        for at in range(min(len(result), SHOWN_ROWS))
    )
