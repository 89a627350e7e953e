"""Finding the table in a file: its sheet, its header and its columns."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.names import plate_key

from ..errors import Question, ReadError, Report, listed, quoted
from ..files.pdf.document import is_pdf
from ..files.sheets import sheets_of
from ..files.text import too_many_columns
from ..limits import MAX_COLUMNS, MAX_HEADER_ROW
from ..options import ReadOptions
from ..words.cells import Row, Sheet, text_of
from ..words.numbers import Form, parse_number
from ..words.phrases import phrase
from .columns import IGNORE, READINGS, Column, Layout, assign_roles, completeness

_SCALED_UNIT = re.compile(
    r"(?:[(\[]|\bin )\s*(?:0?[.,]0*1|1/\d+|\d+(?:ths|nds)(?: of an?)?)\s*(?:mm|in\b|inch|\")"
    r"|(?:mm|in|inch)\s*[x×*/]\s*10+\b|\b(?:tenths|hundredths|decimi|centesimi|zehntel)",
    re.IGNORECASE,
)


@dataclass
class Table:
    sheet: Sheet
    layout: Layout
    options: ReadOptions
    header_row: int = 0  # numbered from 1, as a spreadsheet shows it
    last_header_row: int = 0
    columns: list[Column] = field(default_factory=list)
    report: Report = field(default_factory=Report)
    which_sheet: Question | None = None  # to ask if the sheet is read without a header
    companions: list["Table"] = field(default_factory=list)  # other sheets that are read with it

    def __post_init__(self) -> None:
        for code, text in self.sheet.warnings:
            self.report.warn(code, text)

    @property
    def score(self) -> float:
        return completeness(self.columns, self.layout)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def column(self, role: str) -> Column | None:
        return next(iter(self.having(role)), None)

    def role_question(self, cause: str, column: Column, *roles: str) -> Question:
        choices = [(role, self.layout.label(role)) for role in roles]
        choices.append((IGNORE, _("Leave this column out")))
        return Question(cause, "columns", choices, self.header_row, column.name)


def open_sheets(content: bytes, layout: Layout, options: ReadOptions) -> list[Sheet]:
    def header_score(rows: list[Row]) -> float:
        return find_header(Sheet("", lambda: iter([rows])), layout, options).score

    if is_pdf(content):
        from ..files.pdf.choice import pdf_sheet  # it sorts a PDF's tables with `find_header`

        return [pdf_sheet(content, layout, options)]
    return sheets_of(content, options, header_score)


def choose_table(sheets: list[Sheet], layout: Layout, options: ReadOptions) -> Table:
    layout = layout.under(options)
    if layout.own_chooser:
        return layout.own_chooser(sheets, layout, options)
    if options.sheet is not None and sheets[0].separator is None:
        for sheet in sheets:
            if plate_key(sheet.name) == plate_key(options.sheet):
                return find_header(sheet, layout, options)
        raise which_sheet(_("The workbook has no sheet %s.") % quoted(options.sheet), sheets)
    tables = [find_header(sheet, layout, options) for sheet in sheets]
    whole = [table for table in tables if table.score >= 1]
    if not whole:
        best = max(tables, key=lambda t: (not t.sheet.hidden, t.score, _holds_numbers(t)))
        if len(rivals := [table.sheet for table in tables if _holds_numbers(table)]) > 1:
            best.which_sheet = which_sheet(_("Several sheets hold data."), rivals)
        return best
    shown = [table for table in whole if not table.sheet.hidden]
    if not shown:
        raise which_sheet(_("Only hidden sheets hold such a table."), [t.sheet for t in whole])
    fitting = [table for table in shown if layout.own_sheet(phrase(table.sheet.name))] or shown
    if len(fitting) > 1:
        raise which_sheet(_("Several sheets hold such a table."), [t.sheet for t in fitting])
    chosen = fitting[0]
    if others := [t.sheet.name for t in tables if t is not chosen and _holds_numbers(t)]:
        chosen.report.warn(
            "other_sheets",
            _("The sheet %(read)s was read. These hold data too and were left out: %(others)s.")
            % {"read": quoted(chosen.sheet.name), "others": listed(others)},
        )
    return chosen


def _holds_numbers(table: Table) -> bool:
    rows = sum(any(parse_number(c).form == Form.NUMBER for c in row) for row in table.sheet.top)
    return table.score >= 1 or rows > (1 if table.score >= 0.5 else 5)


def which_sheet(cause: str, sheets: list[Sheet]) -> Question:
    names = [sheet.name for sheet in sheets]
    cause += " " + _("Choose the sheet to read: %s.") % listed(names)
    return Question(cause, "sheet", [(name, name) for name in names])


def find_header(sheet: Sheet, layout: Layout, options: ReadOptions) -> Table:
    """The first whole header with data under it, or else the row most like a header."""
    layout = layout.under(options)
    if layout.own_finder:
        return layout.own_finder(sheet, layout, options)
    rows = sheet.top
    best = Table(sheet, layout, options)
    numbers = range(sheet.first_row, min(len(rows) + 1, sheet.first_row + MAX_HEADER_ROW))
    for number in [n for n in numbers if n == options.header_row] or numbers:
        headers = [text_of(cell) for cell in rows[number - 1][: MAX_COLUMNS + 1]]
        if not any(headers) or (headers[0].startswith("#") and not any(headers[1:])):
            continue
        table = _table_at(sheet, layout, options, number, headers)
        roles = {column.role for column in table.columns} - {IGNORE}
        if table.score >= 1 and len(roles) > 1 and _has_data(table):
            return table
        if not best.columns or _likeness(table) > _likeness(best):
            best = table
    return best


def _likeness(table: Table) -> tuple[float, bool]:
    """Numbers may head columns of readings, but without a key beside them they are data."""
    numbers = any(column.phrase.numbers and not column.phrase.words for column in table.columns)
    is_data = numbers and not table.having(*table.layout.required[0])
    return 0 if is_data else table.score, len(table.columns) > 1


def _table_at(
    sheet: Sheet, layout: Layout, options: ReadOptions, number: int, headers: list[str]
) -> Table:
    last = number
    for below in sheet.top[number : number + 2]:
        lower = [text_of(cell) for cell in below[: MAX_COLUMNS + 1]]
        if not _continues(headers, lower):
            break
        headers, last = _joined(headers, lower), last + 1
    while not headers[-1]:
        headers.pop()
    return Table(sheet, layout, options, number, last, assign_roles(headers, layout, options))


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower row is part of the header: units, or the parts of a spanning title."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    new = [low for up, low in pairs if low and low != up]
    if not new or sum(map(bool, upper)) < 2:
        return False
    if any(phrase(low).units for low in new) and all(_is_unit(low) for low in new):
        return True
    first_up, first_low = next(pair for pair in pairs if any(pair))
    if not first_up or first_low not in ("", first_up):
        return False
    if new == [str(count) for count in range(1, len(new) + 1)]:
        return any(low and not up for up, low in pairs)
    return all(parse_number(low).form == Form.BAD and phrase(low).words for low in new) and (
        any(low and not up for up, low in pairs) or not any(phrase(low).unknown for low in new)
    )


def _is_unit(text: str) -> bool:
    words = phrase(text)
    named = words.units or words.has("unit") or text.strip("[]()") in ("-", "")
    return bool(named) and not words.numbers and words.is_just("", "unit")


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    headers, spanning = [], ""
    for up, low in zip_longest(upper, lower, fillvalue=""):
        spanning = up or (spanning if low else "")
        is_label = phrase(low).is_just("unit") and not phrase(low).units
        headers.append(spanning if low == up or is_label else f"{spanning} {low}".strip())
    return headers


def _has_data(table: Table) -> bool:
    """Tells a header from a line of labels and values, such as "Plate, 4, Thickness, 8"."""
    header = table.sheet.top[table.header_row - 1]
    used = [column for column in table.columns if column.role != IGNORE]
    for column in used:
        after = header[column.index + 1 : column.index + 2]
        if column.name.endswith(":") and after and not text_of(after[0]).endswith(":"):
            return False
    filled = (row for row in table.sheet.top[table.last_header_row :] if any(map(text_of, row)))
    following = [text_of(cell) for cell in next(filled, [])[:MAX_COLUMNS]]
    if following == [text_of(cell) for cell in header]:
        return True
    return completeness(assign_roles(following, table.layout, table.options), table.layout) < 1 or (
        any(parse_number(cell).form not in (Form.BLANK, Form.BAD) for cell in following)
    )


def check_columns(table: Table) -> None:
    """Refuse a header that lacks a column, or that has two for one role."""
    layout = table.layout
    if len(table.columns) > MAX_COLUMNS:
        raise too_many_columns(MAX_COLUMNS, table.header_row)
    for group in layout.required:
        if not table.having(*group):
            raise _missing(table, group)
    for name, role in layout.roles.items():
        rivals = table.having(name)
        if len(rivals) > 1 and not role.many:
            cause = _("both this column and %(other)s could give: %(role)s. Leave one out.")
            values = {"other": quoted(rivals[0].name), "role": role.label}
            raise table.role_question(cause % values, rivals[1], name)
    for column in table.columns:
        name = quoted(column.name)
        if column.role != IGNORE and layout.roles[column.role].numeric:
            _check_scale(table, column)
            _check_split_decimals(table, column)
        if column.role in READINGS and column.doubtful:
            table.report.warn(
                "column_guessed",
                _("The column %(name)s was read as: %(role)s. Check that it is.")
                % {"name": name, "role": layout.roles[column.role].label},
            )
        elif column.passed_over in READINGS or _is_like_readings(table, column):
            table.report.warn("column_left_out", _("The column %s was left out.") % name)


def _check_scale(table: Table, column: Column) -> None:
    if _SCALED_UNIT.search(column.name):
        cause = _("the unit is scaled. Give the values in plain mm, inches or mils.")
        raise ReadError(cause, table.header_row, column.name)


def _check_split_decimals(table: Table, column: Column) -> None:
    """Under "plate,depth,comment", the row "P1,6,1" fits, but means 6.1."""
    after = next(iter(table.columns[column.index + 1 :]), None)
    if table.sheet.separator != "," or not after or after.role_chosen:
        return
    if after.role not in ("comment", "side"):
        return
    rows = (row[column.index : after.index + 1] for row in table.sheet.top[table.last_header_row :])
    pairs = [[text_of(cell) for cell in row] for row in rows if len(row) == 2]
    split = next((pair for pair in pairs if all(map(str.isdigit, pair))), None)
    if split and not any(re.search(r"[.,]\d", number) for number, _beside in pairs):
        cause = _("%s may be one number, split at its decimal comma. If so, quote such numbers.")
        raise table.role_question(cause % quoted(",".join(split)), after, after.role)


def _is_like_readings(table: Table, column: Column) -> bool:
    """An unknown header, perhaps misspelt, that is numbered as the columns of readings are."""
    is_unknown = column.role == IGNORE and not column.role_chosen and not column.phrase.words
    numbered = [other for other in table.having(*READINGS) if other.phrase.numbers]
    return is_unknown and bool(column.phrase.numbers) and bool(numbered)


def _missing(table: Table, group: tuple[str, ...]) -> ReadError:
    names = [column.name for column in table.columns]
    cause = _(
        "no column was recognised as: %(role)s. The row most like a header has %(names)s; "
        "a header such as %(example)s would be read."
    ) % {
        "role": joined((str(table.layout.roles[role].label) for role in group[:2]), " / "),
        "names": listed(names),
        "example": quoted(table.layout.example),
    }
    spare = [column for column in table.having(IGNORE) if not column.role_chosen]
    if len(spare) == 1 and table.score and not any(parse_number(name).value >= 0 for name in names):
        return table.role_question(cause, spare[0], *(role for role in group if role != "reading"))
    return ReadError(cause, table.header_row or None)


def open_table(content: bytes, layout: Layout, options: ReadOptions | None) -> Table:
    options = options or ReadOptions()
    return choose_table(open_sheets(content, layout, options), layout, options)
