"""A survey is of one tank on one occasion."""

from collections.abc import Iterator
from copy import copy, deepcopy
from dataclasses import replace
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.core.names import plate_key

from ..errors import Question, ReadError, listed, quoted
from ..words.cells import Cell, text_of
from ..words.dates import dates_meant, day_or_month, parse_date, possible_orders
from .body import Body, filled_down
from .facts import Facts

# An outage may take this long; readings further apart belong to different surveys.
SURVEY_DAYS = 90


def narrow_to_one_survey(body: Body, facts: Facts) -> tuple[str | None, date | None]:
    """Keep the rows of one tank and one survey, and give that tank and date where stated."""
    _refuse_years_side_by_side(body)
    return one_tank(body, facts), _one_date(body, facts)


def _refuse_years_side_by_side(body: Body) -> None:
    table = body.table
    dated = {
        number: column
        for column in table.having(*table.layout.required[-1])
        for number in column.phrase.numbers
        if 1900 < number < 2100 and not column.phrase.has("tml")
    }
    if len(dated) > 1 and max(dated) - min(dated) < 80:
        column = dated[min(dated)]
        cause = _("the columns hold surveys of several years: %s. Keep those of one year.")
        raise table.role_question(cause % listed(sorted(dated)), column)


def one_tank(body: Body, facts: Facts) -> str | None:
    table = body.table
    stated = {plate_key(text_of(fact.value)): fact for fact in facts.tanks}
    between = [f for f in stated.values() if table.header_row < f.row < body.rows[-1]]
    if between and (len(stated) > 1 or between[0].row > body.rows[0]):
        cause = _("the readings of another tank, %s, start here. Give each tank its own file.")
        raise ReadError(cause % quoted(between[-1].value), between[-1].row)
    column = table.column("tank")
    if column is None:
        return text_of(facts.tanks[0].value) if len(stated) == 1 else None
    labels = filled_down(body, body.labels[column.index])
    names = {plate_key(text): text for text in map(text_of, labels.cells) if text}
    wanted = plate_key(table.options.tank or "")
    if len(names) <= 1:
        return next(iter(names.values()), None)
    if wanted not in names:
        cause = _("the file holds several tanks: %s. Choose one.") % listed(names.values())
        choices = [(name, name) for name in list(names.values())[:500]]
        raise Question(cause, "tank", choices, column=column.name)
    mine = labels.map(lambda cell: plate_key(text_of(cell)) == wanted, bool)
    body.warn(~mine, "other_tanks", _("readings of other tanks were left out."))
    body.keep(mine)
    return names[wanted]


def by_tank(body: Body) -> Iterator[Body]:
    """The rows of each tank, in the order of the file, each with warnings of its own."""
    column = body.table.column("tank")
    if column is None:
        yield body
        return
    body.table.report.stop_on_faults()
    labels = filled_down(body, body.labels[column.index])
    keys = labels.map(lambda cell: plate_key(text_of(cell)), object)
    if not keys[0] and any(keys):
        raise ReadError(_("the cell is blank."), body.rows[0], column.name)
    for key in dict.fromkeys(keys):
        columns = [copy(each) for each in body.table.columns]
        table = replace(body.table, columns=columns, report=deepcopy(body.table.report))
        part = replace(body, table=table, labels={**body.labels, column.index: labels})
        part.keep(keys == key)
        yield part


def _one_date(body: Body, facts: Facts) -> date | None:
    table, column = body.table, body.table.column("date")
    labels = filled_down(body, body.labels[column.index]) if column else None
    if column is None or labels is None or not any(map(text_of, labels.cells)):
        return _stated_date(body, facts)
    cells = [cell for cell in labels.cells if text_of(cell)]
    orders = possible_orders(cells, table.options.date_order, column.name)
    unread = labels.map(lambda cell: bool(text_of(cell)) and not dates_meant(cell, orders), bool)
    body.fault(unread, column, lambda place: _("%s is not a date.") % quoted(labels.at(place)))
    table.report.stop_on_faults()
    readings = {_surveys(cells, order) for order in orders}
    if all(len(surveys) == 1 for surveys in readings):
        if len({parse_date(cell, orders[0]) for cell in cells}) > 1:
            table.report.warn("several_days", _("The readings were taken on several days."))
        return _sole_date(body, {surveys[0] for surveys in readings}, cells[0])
    if len(readings) > 1:
        doubtful = next(cell for cell in cells if len(dates_meant(cell, orders)) != 1)
        row = body.rows[(labels.codes == labels.cells.index(doubtful)).argmax()]
        raise day_or_month(doubtful, row, column.name)
    (surveys,) = readings
    wanted = table.options.survey_date
    if wanted not in surveys:
        days = {day.isoformat(): localize(day) for day in surveys}
        cause = _("the file holds surveys of several dates: %s. Choose one.") % listed(
            list(days.values())
        )
        raise Question(cause, "survey_date", list(days.items()), column=column.name)
    days_after = labels.map(lambda c: ((parse_date(c, orders[0]) or date.min) - wanted).days, int)
    mine = np.logical_and(days_after >= 0, days_after <= SURVEY_DAYS)
    body.warn(~mine, "other_surveys", _("readings of other dates were left out."))
    body.keep(mine)
    return wanted


def _surveys(cells: list[Cell], order: str) -> tuple[date, ...]:
    """The first day of each survey."""
    starts: list[date] = []
    for day in sorted(filter(None, {parse_date(cell, order) for cell in cells})):
        if not starts or (day - starts[-1]).days > SURVEY_DAYS:
            starts.append(day)
    return tuple(starts)


def _stated_date(body: Body, facts: Facts) -> date | None:
    stated = [fact for fact in facts.dates if fact.row < body.rows[-1]] or facts.dates
    if not stated:
        return None
    orders = possible_orders([fact.value for fact in stated], body.table.options.date_order)
    for fact in stated:
        spans = (len(_surveys([stated[0].value, fact.value], order)) for order in orders)
        if body.rows[0] < fact.row < body.rows[-1] and (fact is stated[0] or max(spans) > 1):
            cause = _("a survey of another date, %s, starts here. Give each its own file.")
            raise ReadError(cause % quoted(fact.value), fact.row)
    if len(_surveys([fact.value for fact in stated], orders[0])) > 1:
        return None
    is_year = text_of(stated[0].value).isdigit() and len(text_of(stated[0].value)) == 4
    first = stated[0].value
    return None if is_year else _sole_date(body, dates_meant(first, orders), first)


def _sole_date(body: Body, meant: set[date], cell: Cell) -> date | None:
    """The importer is told the date anyway, so a doubt about the file's own stops nothing."""
    if len(meant) > 1:
        message = _("The date %s was not used: its day cannot be told from its month.")
        body.table.report.warn("date_unclear", message % quoted(cell))
    return next(iter(meant)) if len(meant) == 1 else None
