"""Reads one table of a delivery, for each tank that it covers."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.names import plate_key
from apps.tanks.models import Tank

from ...models import Delivery, DeliveryTable
from ...models.sources import TableKind
from ...readers import Choice, Preview, PreviewColumn, Question, ReadError, ReadOptions, preview
from ...readers.lists.findings import FINDINGS, read_findings
from ...readers.lists.thickness import THICKNESS, thickness_campaign_of
from ...readers.tables.columns import IGNORE
from ...readers.tables.table import open_table
from ...readers.words.findings import finding_role
from ..floor_plates import reader_arguments, zones_on


@dataclass
class Share:
    """The rows of one table that are of one tank."""

    table: DeliveryTable
    tag: str  # as the file spells it; empty if it names none
    options: ReadOptions
    read: Any
    # What the reader was told of the floor.
    told: dict[str, Any] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return self.table.kind

    def severity_of(self, finding: Any) -> str | None:
        if finding.floor_leak:
            return "critical"
        return self.table.severities.get(str(finding.row), finding.severity)


@dataclass
class TableReading:
    """A table with a question or a fault has no shares."""

    table: DeliveryTable
    preview: Preview
    shares: list[Share] = field(default_factory=list)

    def refuse(self, error: ReadError) -> None:
        self.shares = []
        self.preview.result = None
        self.preview.questions = ()
        if isinstance(error, Question):
            self.preview.questions = (error,)
        else:
            self.preview.errors = tuple(error.faults or [error])
            self.preview.error_count = error.count


class TableReader:
    def __init__(self, delivery: Delivery) -> None:
        self._delivery = delivery
        self._contents: dict[int, bytes] = {}
        self._by_id = delivery.site.tanks.select_related("site").in_bulk()
        self._by_key: dict[str, list[Tank]] = {}
        for tank in self._by_id.values():
            self._by_key.setdefault(plate_key(tank.tag), []).append(tank)

    def tank_tagged(self, tag: str) -> Tank | None:
        """None if the site has no tank of that tag, or several."""
        alike = self._by_key.get(plate_key(tag), [])
        exact = [tank for tank in alike if tank.tag == tag]
        return next(iter(alike if len(alike) == 1 else exact), None)

    def tank_of(self, tag: str) -> Tank | None:
        delivery = self._delivery
        if delivery.tank:
            return delivery.tank
        if tag in delivery.tank_matches:
            return self._by_id.get(delivery.tank_matches[tag])
        return self.tank_tagged(tag)

    def read(self, table: DeliveryTable) -> TableReading:
        options, tank = table.options, self._delivery.tank
        day = _entered_day(self._delivery)
        if tank and not options.tank:
            options = options.answer("tank", tank.tag)
        if day and not options.survey_date:
            options = options.answer("survey_date", day)
        reading = self._read_once(table, options, day)
        question = next(iter(reading.preview.questions), None)
        if tank is None and question and question.option == "tank":
            return self._read_each_tank(reading, options, question, day)
        return reading

    def read_for(self, share: Share, tank: Tank, day: date) -> Share:
        """A floor's losses depend on its records on the day, which is known only after reading."""
        if share.kind != TableKind.FLOOR or share.told == _floor_on(tank, day):
            return share
        reading = self._read_against(share.table, share.options, _floor_on(tank, day))
        if not reading.shares:
            raise (*reading.preview.questions, *reading.preview.errors)[0]
        return reading.shares[0]

    def _content(self, table: DeliveryTable) -> bytes:
        if table.file_id not in self._contents:
            self._contents[table.file_id] = table.file.read()
        return self._contents[table.file_id]

    def _stated_tag(self, table: DeliveryTable) -> str:
        sheet = table.found_options.get("sheet", "")
        return table.found_tag or (sheet if self.tank_tagged(sheet) else "")

    def _read_once(
        self, table: DeliveryTable, options: ReadOptions, day: date | None
    ) -> TableReading:
        told = {}
        if table.kind == TableKind.FLOOR:
            tank = self.tank_of(options.tank or self._stated_tag(table))
            told = _floor_on(tank, day or table.found_on or timezone.localdate()) if tank else {}
        return self._read_against(table, options, told)

    def _read_against(
        self, table: DeliveryTable, options: ReadOptions, told: dict[str, Any]
    ) -> TableReading:
        content = self._content(table)
        if table.kind == TableKind.FINDINGS:
            reading = _findings(table, content, options)
        else:
            seen = preview(table.kind, content, table.file.name, options, **told)
            reading = TableReading(table, seen)
        if (read := reading.preview.result) is not None:
            tag = read.tank or self._stated_tag(table)
            reading.shares = [Share(table, tag, options, read, told)]
        return reading

    def _read_each_tank(
        self, whole: TableReading, options: ReadOptions, question: Question, day: date | None
    ) -> TableReading:
        table = whole.table
        whole.preview.questions = ()
        if table.kind == TableKind.THICKNESS:
            try:
                opened = open_table(self._content(table), THICKNESS, options)
                for read in thickness_campaign_of(opened, table.file.name):
                    tag = read.tank or ""
                    whole.shares.append(Share(table, tag, options.answer("tank", tag), read))
            except ReadError as error:
                whole.refuse(error)
            return whole
        for tag, _label in question.choices:
            if self.tank_of(tag) is None:
                # Its floor is not known, so it cannot be read. It is only listed.
                whole.shares.append(Share(table, tag, options, None))
                continue
            one = self._read_once(table, options.answer("tank", tag), day)
            if not one.shares:
                return one
            whole.shares += one.shares
        return whole


def _entered_day(delivery: Delivery) -> date | None:
    text = delivery.details.get("inspected_on")
    return date.fromisoformat(text) if text else None


def _floor_on(tank: Tank, day: date) -> dict[str, Any]:
    return reader_arguments(zones_on(tank, day), day)


def _findings(table: DeliveryTable, content: bytes, options: ReadOptions) -> TableReading:
    roles = [Choice(name, str(role.label)) for name, role in FINDINGS.roles.items()]
    seen = Preview((*roles, Choice(IGNORE, _("Leave this column out"))), ())
    seen.header_row = options.header_row or table.header_row or table.first_row
    place = seen.header_row - table.first_row
    headers = table.cells[place] if 0 <= place < len(table.cells) else []
    columns = []
    for at, header in enumerate(headers):
        role = options.columns.get(header) or finding_role(header) or IGNORE
        cells = tuple(row[at] for row in table.cells[place + 1 :][:5] if at < len(row))
        role = "finding" if role == "description" else role
        columns.append(PreviewColumn(header, role, None, None, False, cells))
    seen.columns = tuple(column for column in columns if column.name)
    reading = TableReading(table, seen)
    try:
        read = read_findings(content, table.file.name, options=options)
    except ReadError as error:
        reading.refuse(error)
    else:
        seen.result, seen.row_count, seen.warnings = read, len(read), read.warnings
    return reading
