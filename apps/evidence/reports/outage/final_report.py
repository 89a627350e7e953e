"""The final inspection report of an outage: what was found, what was done, and what comes next."""

from copy import copy
from typing import Any

from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.core.languages.formats import localize
from apps.core.languages.reader import ENGLISH, reading
from apps.core.messages import full_stop, render
from apps.planning.models import OutageJob, SignedDocument, SignOff
from apps.planning.services.hand_back.contents import Contents
from apps.planning.services.hand_back.gate import Gate
from apps.planning.services.outage_scope import scope_of
from apps.planning.services.programmes.records import later_interval_years, plan_of
from apps.sites.attachments import attachments_of
from apps.tanks.models import Status

from ...pack.writer import safe_name
from .. import rows
from ..document import Cell, Column, Report, labelled
from ..tank import other_checks
from . import findings, shared
from .justification import justification_pdf


def _verdict(report: Report, gate: Gate, sign_off: SignOff | None) -> None:
    if restriction := gate.fitness.restriction:
        text = _("Restricted. %s.") % render(restriction.terms, report.units)
        report.paragraph(Cell(text, tone="amber"))
    shared.next_date(report, gate)
    shared.signatures(report, sign_off)
    if sign_off and sign_off.comment:
        report.paragraph(_("The manager's comment: %s") % sign_off.comment)
    report.heading(_("Checks before the return to service"), 3)
    report.table(
        [Column(_("Check"), 2.1), Column(_("State"), 0.8), Column(_("What the records show"), 7)],
        [
            (point.topic, Cell(point.label, tone=point.tone), render(point.text, report.units))
            for point in gate.points
        ],
    )


def _repairs(report: Report, gate: Gate) -> None:
    units = report.units
    report.heading(_("Repairs made"))
    table = []
    for work in gate.work:
        tests = (labelled(test, test.get_result_display().lower()) for test in work.tests)
        tested = Cell(
            "\n".join(tests) or pgettext("tests", "None"), tone="" if work.tested else "red"
        )
        major = _("Major work: %s.") % work.major if work.major else ""
        what = Cell(work.name, f"{work.notes} {major}".strip())
        table.append((work.done_on, what, rows.number(work.thickness_mm, "mm", units), tested))
    columns = [
        Column(_("Day"), 1.1),
        Column(_("Repair"), 3.8),
        rows.with_unit(_("New steel"), "mm", units, 1.2),
        Column(_("Tests"), 3.9),
    ]
    report.table(columns, table, _("No repair is recorded in this outage."))
    jobs = gate.opening.outage.jobs.exclude(trade=OutageJob.Trade.MONITORING)
    if jobs:
        report.heading(_("The owner's jobs"), 3)
    report.table(
        [Column(_("Job"), 4), Column(_("Kind"), 1.3), Column(_("Priority"), 2), Column(_("State"))],
        [
            (
                Cell(job.title, "; ".join(filter(None, (job.location, job.standards)))),
                job.get_trade_display(),
                job.get_priority_display(),
                _("Done") if job.done else Cell(_("Not done"), tone="amber"),
            )
            for job in jobs
        ],
    )


def _tests(report: Report, gate: Gate, contents: Contents) -> None:
    report.heading(_("Non-destructive tests and hydrotest"))
    tests: list[Any] = contents.tests
    report.table(
        [
            Column(_("Day"), 1.1),
            Column(_("Test"), 3.6),
            Column(_("Made by"), 2),
            Column(_("Report"), 1.3),
            Column(_("Repairs"), 0.8, right=True),
            Column(_("Result"), 1.3),
        ],
        [
            (
                one.tested_on,
                Cell(
                    one.get_method_display(),
                    f"{one.notes} {findings.file_notes(one.attached)}".strip(),
                ),
                one.examiner,
                one.reference,
                len(one.covers) or "",
                Cell(one.get_result_display(), tone="" if one.passed else "red"),
            )
            for one in tests
        ],
        _("No test is recorded in this outage."),
    )
    report.paragraph(_("Hydrotest: %s") % render(gate.hydrotest.text, report.units))
    if gate.hydrotest.state == "exempt":
        text = _("The engineer who agreed: %s. The manager's signature is the owner's consent.")
        report.note(text % shared.person(gate.opening.exempted_by))


def _evaluation(report: Report, gate: Gate) -> None:
    report.heading(_("Engineering evaluation, after repairs"))
    if gate.assessment is None:
        report.paragraph(_("Not assessed."))
        return
    result, units = gate.assessment.result, report.units
    parts = (rows.component_row(part, units) for part in result.components)
    report.table(rows.component_columns(units), parts)
    settlement = result.settlement
    if settlement:
        names = {
            "day": localize(settlement.inspected_on),
            "verdict": render(settlement.reason, units),
        }
        report.paragraph(full_stop(_("Settlement, surveyed on %(day)s: %(verdict)s") % names))
    else:
        report.paragraph(_("No settlement survey."))
    if result.checks:
        report.heading(_("Nozzles, roof, shape, wind and brittle fracture"), 3)
        other_checks.add_results(report, result)
    if result.warnings:
        report.heading(_("Warnings"), 3)
        report.bullets(render(warning.message, units) for warning in result.warnings)


def _next_inspections(report: Report, gate: Gate, sign_off: SignOff | None) -> None:
    units = report.units
    report.heading(_("The next inspections"))
    report.table(
        [Column(_("Inspection"), 1.8), Column(_("Due"), 1.1), Column(_("Why"), 6.5)],
        [(row.get_kind_display(), row.due_on, render(row.reason, units)) for row in gate.dates],
    )
    if sign_off and sign_off.recommendations:
        report.heading(_("The inspector's recommendations"), 3)
        report.paragraph(sign_off.recommendations)
    row = shared.internal_date(gate)
    if row is None or not gate.fitness.fit:
        return
    # The advice is for the tank once it is in service again.
    due = copy(row)
    due.tank = copy(gate.tank)
    due.tank.status = Status.IN_SERVICE
    scope = scope_of(due, None, gate.today, later_interval_years(due, plan_of(gate.tank)))
    for title, items in (
        (_("Type and extent of the next internal inspection"), scope.techniques),
        (_("Places to inspect"), scope.places),
        (_("Monitoring in service"), scope.monitoring),
    ):
        if items:
            report.heading(title, 3)
            report.terms((render(one.subject, units), render(one.text, units)) for one in items)


def _dossiers(report: Report, gate: Gate) -> None:
    report.heading(_("Contractors' dossiers and attestations"))
    report.table(
        [Column(_("Document"), 3), Column(_("File and its SHA-256"), 5)],
        [
            (one, Cell(one.file.name, one.file_sha256))
            for one in attachments_of(gate.opening.outage)
        ],
        _("None was on file on this day."),
    )
    if gate.assessment:
        text = _("%(assessment)s has the input %(sha256)s (SHA-256).")
        text %= {"assessment": gate.assessment, "sha256": gate.assessment.input_sha256}
        report.note(f"{text} {_('The evidence pack holds it, and every file named here.')}")
    report.note(rows.LIMITS)


def final_report_pdf(gate: Gate, sign_off: SignOff | None) -> bytes:
    contents = Contents(gate.opening.outage, gate.period)
    report = shared.begin(gate, sign_off, SignedDocument.Kind.FINAL_REPORT.label)
    _verdict(report, gate, sign_off)
    report.contents(_("Contents"))
    report.page_break()
    findings.examinations(report, contents)
    findings.visual(report, contents)
    findings.damage(report, contents)
    findings.thickness(report, contents)
    _repairs(report, gate)
    _tests(report, gate, contents)
    _evaluation(report, gate)
    _next_inspections(report, gate, sign_off)
    _dossiers(report, gate)
    return report.pdf()


WRITERS = {
    SignedDocument.Kind.FINAL_REPORT.value: final_report_pdf,
    SignedDocument.Kind.JUSTIFICATION.value: justification_pdf,
}


def document(gate: Gate, sign_off: SignOff | None, kind: str) -> ContentFile:
    mark = "" if shared.is_signed(sign_off) else "-draft"
    name = f"{safe_name(gate.tank.tag)}-{kind}-{gate.today}{mark}.pdf"
    return ContentFile(WRITERS[kind](gate, sign_off), name)


def signed_documents(
    gate: Gate, sign_off: SignOff, language: str = ENGLISH
) -> dict[str, ContentFile]:
    with reading(language):
        return {kind: document(gate, sign_off, kind) for kind in WRITERS}
