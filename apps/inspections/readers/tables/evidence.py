"""What is asked about a table's columns before any of them is read."""

from django.utils.translation import gettext as _

from ..errors import ReadError, quoted
from ..words.cells import column_letter, has_control_character
from .columns import IGNORE
from .table import Table


def weigh_columns(table: Table) -> None:
    _check_headers(table)


def _check_headers(table: Table) -> None:
    for column in table.columns:
        if has_control_character(column.name):
            cause = _("%s holds characters that cannot be shown.") % quoted(column.name)
            raise ReadError(cause, table.header_row, column_letter(column.index))
        is_used = column.role not in (IGNORE, "comment")
        if is_used and column.index in table.sheet.hidden_columns and not column.role_chosen:
            cause = _("this column is hidden in the workbook. Should it be read?")
            raise table.role_question(cause, column, column.role)
