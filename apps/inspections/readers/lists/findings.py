"""A table of findings: what is wrong, where, and the repair that is suggested."""

from dataclasses import dataclass
from itertools import chain, islice

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.names import plate_key

from ...leak_words import names_floor, tells_of_floor_leak
from ..errors import ReadError, listed, quoted
from ..files.text import too_many_rows
from ..limits import MAX_COLUMNS, MAX_FINDING_LENGTH, MAX_FINDINGS, MAX_HEADER_ROW
from ..options import ReadOptions
from ..tables.columns import IGNORE, Layout, Role
from ..tables.facts import read_facts
from ..tables.records import Records
from ..tables.table import Table, open_sheets, which_sheet
from ..words.cells import Sheet, has_control_character, is_formula_error, text_of
from ..words.dates import ORDERS, dates_meant
from ..words.findings import SEVERITIES, finding_role, is_findings_header
from ..words.terms import term, yes_or_no

MAX_LOCATION_LENGTH = 200
FINDINGS = Layout(
    roles={
        "reference": Role(lazy("Number of the finding")),
        "location": Role(lazy("Component or location"), many=True),
        "finding": Role(lazy("Finding"), many=True),
        "repair": Role(lazy("Suggested repair"), many=True),
        "severity": Role(lazy("Severity")),
        "leak": Role(lazy("Leak: yes or no")),
    },
    rules=(),  # its headers are prose, which `finding_role` reads
    required=(("finding",),),
    example="id, component, finding, suggested repair",
    own_sheet=lambda name: True,
)


@dataclass(frozen=True)
class ReportedFinding:
    reference: str  # the report's own number
    location: str
    description: str
    proposed_repair: str
    severity: str | None  # "critical", "high", "medium" or "low"; None if not given in such words
    severity_stated: str  # as written
    row: int
    floor_leak: bool | None = None  # None unless a column answers it


def read_findings(
    content: bytes, filename: str, *, options: ReadOptions | None = None
) -> Records[ReportedFinding]:
    options = options or ReadOptions()
    sheets = open_sheets(content, FINDINGS, options)
    if options.sheet is not None and len(sheets) > 1:
        named = [sheet for sheet in sheets if plate_key(sheet.name) == plate_key(options.sheet)]
        if not named:
            raise which_sheet(_("The workbook has no sheet %s.") % quoted(options.sheet), sheets)
        sheets = named
    headed = [(sheet, row) for sheet in sheets if (row := findings_header_row(sheet, options))]
    if not headed:
        cause = _("No table of findings was recognised; a header such as %s would be read.")
        raise ReadError(cause % quoted(FINDINGS.example))
    if len(headed) > 1:
        raise which_sheet(_("Several sheets hold such a table."), [sheet for sheet, _row in headed])
    sheet, row = headed[0]
    return _findings_of(Table(sheet, FINDINGS, options, row, row))


def findings_header_row(sheet: Sheet, options: ReadOptions) -> int | None:
    first = options.header_row or sheet.first_row
    for number, row in enumerate(sheet.top[first - 1 :][:MAX_HEADER_ROW], first):
        headers = [text_of(cell) for cell in row[:MAX_COLUMNS]]
        is_chosen = any(options.columns.get(header) == "finding" for header in headers)
        if is_chosen or is_findings_header(headers, loosely=True):
            return number
    return None


def _roles(headers: list[str], options: ReadOptions) -> list[str]:
    roles = [options.columns.get(header) or finding_role(header) or IGNORE for header in headers]
    for header, role in zip(headers, roles, strict=True):
        if role not in (*FINDINGS.roles, "description", IGNORE):
            cause = _("%(role)s is not a role in this kind of file. The roles are %(roles)s.")
            values = {"role": quoted(role), "roles": listed([*FINDINGS.roles, IGNORE])}
            raise ReadError(cause % values, column=header)
    return ["finding" if role == "description" else role for role in roles]


def _findings_of(table: Table) -> Records[ReportedFinding]:
    sheet = table.sheet
    headers = [text_of(cell) for cell in sheet.top[table.header_row - 1][:MAX_COLUMNS]]
    roles = _roles(headers, table.options)
    findings = []
    rows = enumerate(chain.from_iterable(sheet.batches()), 1)
    for number, row in islice(rows, table.header_row, None):
        cells = [text_of(cell) for cell in row[:MAX_COLUMNS]]
        if not any(cells) or cells == headers:
            continue
        if sheet.separator and any(cells[len(headers) :]):
            cause = _("there are more cells than headers. Put a text with commas in quotes.")
            table.report.fault(ReadError(cause, number))
        elif finding := _finding(table, list(zip(roles, headers, cells, strict=False)), number):
            findings.append(finding)
        if len(findings) > MAX_FINDINGS:
            raise too_many_rows(MAX_FINDINGS)
    table.report.stop_on_faults()
    if not findings:
        raise ReadError(_("there is nothing to import under this header."), table.header_row)
    facts = read_facts(list(enumerate(sheet.top[: table.header_row - 1], 1)), sheet.separator)
    days = {day for fact in facts.dates for day in dates_meant(fact.value, ORDERS)}
    return Records(
        tuple(findings),
        table.report.warnings,
        tuple(name for name, role in zip(headers, roles, strict=True) if name and role == IGNORE),
        inspected_on=days.pop() if len(days) == 1 else None,
        tank=text_of(facts.tanks[0].value) if facts.tanks else None,
        pages=sheet.pages,
    )


def _finding(table: Table, cells: list[tuple[str, str, str]], row: int) -> ReportedFinding | None:
    """`cells` holds each column's role, header and text."""

    def said(wanted: str, between: str = "; ") -> str:
        return between.join(text for role, _header, text in cells if role == wanted and text)

    for role, header, text in cells:
        if role != IGNORE and (has_control_character(text) or is_formula_error(text)):
            cause = _("%s cannot be read as text.") % quoted(text)
            table.report.fault(ReadError(cause, row, header))
    location, description, repair = said("location", ", "), said("finding"), said("repair")
    if not description and not repair:
        table.report.warn("text_row", _("a line that is not a row of data was left out."), row)
        return None
    for text, most in (
        (location, MAX_LOCATION_LENGTH),
        (description, MAX_FINDING_LENGTH),
        (repair, MAX_FINDING_LENGTH),
    ):
        if len(text) > most:
            cause = _("the text is longer than the limit of %d characters.") % most
            table.report.fault(ReadError(cause, row))
    # Whether 1 or A is the worst differs from firm to firm, so only words are understood.
    stated = said("severity")
    severity = term(stated.strip("0123456789 -()"), SEVERITIES)
    if stated.strip("-") and not severity:
        text = _("the severity %s was not understood and is left unknown.") % quoted(stated)
        table.report.warn("not_understood", text, row)
    description = description or repair
    floor_leak = _floor_leak(table, cells, location, description, row)
    is_leak = tells_of_floor_leak(location, description) if floor_leak is None else floor_leak
    if is_leak and severity != "critical":
        severity = "critical"
        text = _("this reads as a floor leak, so it is taken as critical.")
        table.report.warn("floor_leak", text, row)
    reference = said("reference", " ")
    return ReportedFinding(
        reference, location, description, repair, severity, stated, row, floor_leak
    )


def _floor_leak(
    table: Table, cells: list[tuple[str, str, str]], location: str, description: str, row: int
) -> bool | None:
    """What a column of leaks says. Unless its header names the floor, the row must."""
    for role, header, text in cells:
        if role != "leak" or not text.strip("- "):
            continue
        answer = yes_or_no(text)
        if answer is None:
            warning = _("the leak %s is neither yes nor no, and is left unknown.") % quoted(text)
            table.report.warn("not_understood", warning, row)
        elif not answer:
            return False
        elif any(map(names_floor, (header, location, f"{location} {description}"))):
            return True
    return None
