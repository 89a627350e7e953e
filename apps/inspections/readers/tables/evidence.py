"""A column is read only on evidence. This weighs a table's columns before any of them is read.

The first reading rules had none of this. What a person has chosen is never overruled.
"""

from django.utils.translation import gettext as _

from ..errors import ReadError, quoted
from ..limits import MAX_COLUMNS
from ..units import SHARE_PER, WALL_UNITS
from ..words.cells import column_letter, has_control_character, text_of
from ..words.dates import ORDERS, dates_meant
from .candidates import choose_readings, leave_out
from .columns import IGNORE, READINGS, Column
from .facts import read_facts
from .sample import Sample
from .table import Table


def weigh_columns(table: Table) -> None:
    if len(table.columns) > MAX_COLUMNS or table.score < 1:
        return  # `check_columns` says what is wrong
    _check_headers(table)
    if table.layout.names_asides:
        sample = Sample(table)
        _find_surveys(table, sample)
        _weigh_date(table, sample)
        choose_readings(table, sample)
        _check_headers(table)  # a column may have taken another's place
        _list_left_out(table, sample)


def _check_headers(table: Table) -> None:
    for column in table.columns:
        if has_control_character(column.name):
            cause = _("%s holds characters that cannot be shown.") % quoted(column.name)
            raise ReadError(cause, table.header_row, column_letter(column.index))
        is_used = column.role not in (IGNORE, "comment")
        if is_used and column.index in table.sheet.hidden_columns and not column.role_chosen:
            cause = _("this column is hidden in the workbook. Should it be read?")
            raise table.role_question(cause, column, column.role)


def _find_surveys(table: Table, sample: Sample) -> None:
    """A column "Survey" that holds several years dates the rows."""
    for column in table.having(IGNORE):
        if table.column("date") or column.role_chosen or not column.phrase.is_just("inspection"):
            continue
        meant = [dates_meant(cell, ORDERS) for cell in sample.cells(column) if text_of(cell)]
        if all(meant) and len({day.year for days in meant for day in days}) > 1:
            column.role = "date"


def _weigh_date(table: Table, sample: Sample) -> None:
    """A bare "Year" or "Date" may tell when the plate was made, not when it was measured."""
    column = table.column("date")
    if not column or column.role_chosen or column.phrase.has("inspection", "reading", "measured"):
        return
    notes = list(enumerate(table.sheet.top[: table.header_row - 1], 1))
    facts = read_facts(notes, table.sheet.separator)
    stated = {day.year for fact in facts.dates for day in dates_meant(fact.value, ORDERS)}
    cells = {cell for cell in sample.cells(column) if text_of(cell)}
    years = {day.year for cell in cells for day in dates_meant(cell, ORDERS)}
    if not years or years & stated:
        return
    dated = [text_of(cell) for cell in cells if dates_meant(cell, ORDERS)]
    is_year = not column.phrase.has("date") or all(len(text) == 4 for text in dated)
    wanted = table.options.survey_date
    if is_year and (stated or len(years) == 1):
        leave_out(table, column, "year")
    elif is_year and wanted and (wanted.month, wanted.day) == (1, 1) and wanted.year in years:
        return  # one of the years has been chosen as the survey
    elif is_year or (stated and max(years) < min(stated) - 1):
        cause = _("is this when the readings were taken, or when the tank was built?")
        raise table.role_question(cause, column, "date", "year")


def _list_left_out(table: Table, sample: Sample) -> None:
    for column in table.having(IGNORE):
        if column.role_chosen or column.passed_over in READINGS or not sample.is_numeric(column):
            continue
        name = quoted(column.name)
        if column.aside:
            text = _("The column %(name)s was taken for: %(role)s.")
            values = {"name": name, "role": table.layout.label(column.aside)}
            table.report.warn("column_left_out", text % values)
        elif not _only_counts(table, sample, column):
            table.report.warn("column_left_out", _("The column %s was left out.") % name)


def _only_counts(table: Table, sample: Sample, column: Column) -> bool:
    """Item numbers, and a floor scanner's tracks and passes, are not worth a warning."""
    if column.was_candidate or column.unit in (*WALL_UNITS, *SHARE_PER):
        return False
    is_whole = not (sample.known(column) % 1).any()
    return is_whole and (column.phrase.has("id", "row") or "plate" in table.layout.roles)
