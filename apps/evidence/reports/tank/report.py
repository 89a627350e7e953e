"""A tank's report: the answer on page one, then what it rests on."""

from typing import Any

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analysis.advice import advice_in
from apps.analysis.engine.assess.result import TankAssessment
from apps.analysis.models import Assessment, DateBasis
from apps.analysis.services.assessments import library_versions
from apps.analysis.services.rounds import dues_with_rounds
from apps.core.dates import moment_with_zone
from apps.core.details import describe
from apps.core.languages.formats import localize
from apps.core.messages import render
from apps.core.numbers import day_within_century, rounded
from apps.domino.services.reports import tank_report as domino_report
from apps.inspections.models import Exclusion, InspectionKind
from apps.inspections.models.findings import Finding
from apps.tanks.forms.records import TANK_GROUPS
from apps.tanks.models import Tank

from ...pack.snapshot import Snapshot
from ...services.scorecards import signed
from ...wording import reading_text
from .. import mechanisms, rows
from ..document import Cell, Column, Report
from ..facts import REPORTED_KINDS, TankFacts
from ..fitness import RESTRICTIONS, add_fitness, fitness_lines, restriction_rows
from ..risk_decisions import RISK_DECISIONS, risk_decision_rows
from . import other_checks
from . import sections as tank_sections


def _answer(report: Report, facts: TankFacts, result: TankAssessment) -> None:
    other_checks.add_alerts(report, facts, result)
    if facts.tank.pk in facts.snapshot.stale_ids:
        text = _("The records have changed since this assessment, so its figures may be wrong.")
        report.paragraph(Cell(text, tone="red"))
    internal = next((row for row in facts.dates if row.kind == "internal"), None)
    if internal is None:
        report.paragraph(_("This tank is retired, and has no dates. Its last assessment follows."))
        return
    tone = "green" if internal.standing == "approved" else "amber"
    marks = [Cell(internal.get_standing_display(), tone=tone)]
    if facts.overdue(internal):
        marks.append(Cell(_("Overdue"), tone="red"))
    elif internal.needs_data:
        marks.append(Cell(_("Needs data"), tone="amber"))
    if result.mitigation_needed:
        marks.append(Cell(_("Mitigation needed"), tone="red"))
    advice = advice_in(internal.scope)
    report.answer(
        _("Next internal inspection"),
        localize(internal.due_on),
        marks,
        facts.why(internal),
        facts.words(advice.work),
        action=facts.words(advice.action),
    )
    report.heading(_("Other inspections"), 3)
    report.table(
        [Column(_("Inspection"), 1.6), Column(_("Due"), 1.1), Column(_("Why"), 6.5)],
        [
            (
                Cell(row.get_kind_display(), row.get_standing_display()),
                rows.due_cell(facts, row),
                facts.why(row),
            )
            for row in facts.dates
            if row is not internal
        ],
    )


def _at_a_glance(report: Report, facts: TankFacts, assessment: Assessment) -> None:
    result, policy = assessment.result, assessment.inputs.policy
    risk, cards = facts.risk_on(facts.day), facts.records.scorecards
    risk_text = _("Not assessed") if result.risk_lacks else _("No figure for this day")
    if risk:
        risk_text = _("%(risk)s %(currency)s a year, against a target of %(target)s; cell %(cell)s")
        risk_text %= {
            "risk": rounded(risk.per_year),
            "currency": policy.currency,
            "target": rounded(policy.risk_target_per_year),
            "cell": risk.cell,
        }
    index = _("Not scored")
    if cards:
        index = f"{signed(cards[-1].index)}: {facts.snapshot.bands.verdict(cards[-1].index)[0]}"
    done = [i for i in facts.records.inspections if i.kind == "internal" and not i.withdrawn]
    next_year = facts.leak_years[1]
    holed = rows.chance(next_year) or _("No forecast")
    if facts.fitness.floor_leaks:
        holed = _("A floor leak is open, which the forecast does not count")
    report.heading(_("At a glance"), 3)
    report.facts(
        [
            (_("Approval"), facts.standing),
            (_("Last internal inspection"), done[-1].inspected_on if done else _("None on record")),
            (_("Risk today (API 581)"), risk_text),
            (
                _("Chance of a holed floor by the end of %d") % next_year.year,
                holed,
            ),
            (_("Open findings"), sum(not one.closed_on for one in facts.records.of(Finding))),
            (_("Ageing index (the site's own, −3 to +3)"), index),
            (
                _("Inputs that are estimated or assumed"),
                sum(source.status in ("estimated", "assumed") for source in result.sources),
            ),
            (_("Warnings"), len(result.warnings)),
        ]
    )


def _condition(report: Report, facts: TankFacts, result: TankAssessment) -> None:
    report.heading(_("Condition"))
    parts = (rows.component_row(part, facts.units) for part in result.components)
    report.table(rows.component_columns(facts.units), parts)
    report.heading(_("Dates on every basis"), 3)
    bases = DateBasis.among(result.dues)
    table = []
    dues = dues_with_rounds(facts.assessment, facts.dates).values() if facts.assessment else ()
    for due in sorted(dues, key=lambda due: InspectionKind.values.index(due.kind)):
        days: dict[str, Any] = {one.basis: day_within_century(one.due_on) for one in due.candidates}
        cells = [
            Cell(days[basis], _("governs"), strong=True) if basis == due.basis else days.get(basis)
            for basis in bases
        ]
        table.append([InspectionKind(due.kind).label, *cells])
    report.table([Column(_("Inspection"), 1.4), *(Column(b.label) for b in bases)], table)
    report.note(
        _(
            "As the latest assessment gives them. A date in force differs where it is deferred, "
            "where the operator's own date stands in, or where a later date waits for approval."
        )
    )
    if result.warnings:
        report.heading(_("Warnings"), 3)
        report.bullets(facts.words(warning.message) for warning in result.warnings)


def _history(report: Report, facts: TankFacts) -> None:
    report.heading(_("Inspections and findings"))
    report.table(rows.INSPECTIONS, rows.inspection_rows(facts), _("No inspection is on record."))
    tank_sections.repairs(report, facts)
    tank_sections.rate_decisions(report, facts)
    exclusions = Exclusion.objects.filter(pk__in=facts.records.ids(Exclusion)).select_related(
        "inspection", "floor_reading", "thickness_reading__component"
    )
    if exclusions:
        report.heading(_("Excluded readings"), 3)
        report.table(
            [Column(_("Survey"), 1.1), Column(_("Reading"), 3), Column(_("Reason"), 5)],
            [
                (e.inspection.inspected_on, reading_text(e, facts.units), e.reason)
                for e in exclusions
            ],
        )
    report.heading(_("Findings"), 3)
    report.table(rows.FINDINGS, rows.finding_rows(facts), _("No finding is on record."))


def _approvals(report: Report, facts: TankFacts, assessment: Assessment) -> None:
    report.heading(_("Approvals"))
    report.table(rows.APPROVALS, rows.approval_rows(facts), _("None was ever asked for."))
    if deferrals := list(rows.deferral_rows(facts)):
        report.heading(_("Deferrals"), 3)
        report.table(rows.DEFERRALS, deferrals)
    if restrictions := list(restriction_rows(facts)):
        report.heading(_("Restrictions"), 3)
        report.table(RESTRICTIONS, restrictions)
    if decisions := list(risk_decision_rows(facts)):
        report.heading(_("Risk decisions"), 3)
        report.table(RISK_DECISIONS, decisions)
    report.heading(_("To compute it again"), 3)
    head = facts.snapshot.head
    report.facts(
        [
            (assessment, moment_with_zone(assessment.created_at)),
            (_("Versions"), ", ".join(map(" ".join, assessment.versions.items()))),
            (_("Random seed"), assessment.seed),
            (_("SHA-256 of its input"), Cell(assessment.input_sha256, mono=True)),
            (_("SHA-256 of its result"), Cell(assessment.result_sha256, mono=True)),
            (_("Head of the change log, entry %d") % head.sequence, Cell(head.sha256, mono=True)),
        ]
    )
    report.note(
        f"{_('The evidence pack of the site holds the input and the result.')} {rows.LIMITS}"
    )


def _particulars(report: Report, facts: TankFacts) -> None:
    report.heading(_("The tank's particulars"))
    groups = describe(facts.tank, TANK_GROUPS, facts.units)
    pairs = [
        (capfirst(render(name)), text) for _title, group in groups for name, text in group if text
    ]
    report.facts([pair for pair in pairs if len(pair[1]) <= 100], columns=2)
    report.facts(pair for pair in pairs if len(pair[1]) > 100)


def tank_pdf(tank: Tank) -> bytes:
    snapshot = Snapshot(tank.site, timezone.localdate(), tank)
    facts = TankFacts(snapshot, next(snapshot.batches(REPORTED_KINDS))[0])
    footer = _("As of %(day)s. Made by tankrbi %(version)s.")
    footer %= {"day": localize(snapshot.day), "version": library_versions()["tankrbi"]}
    if tank.simulated:
        footer += " " + _("Its data are simulated.")
    names = {"tank": tank.tag, "site": snapshot.name}
    title = _("%(site)s: inspection report of tank %(tank)s") % names
    report = Report(title, snapshot.name, footer, facts.units)
    subtitle = [
        snapshot.name,
        tank.product,
        f"{tank.get_status_display()}, {_('built %d') % tank.built_on.year}",
        *([_("Simulated data")] if tank.simulated else []),
    ]
    report.title(
        _("Risk-based inspection report, %s") % localize(snapshot.day),
        f"{tank.tag}  {tank.name}".strip(),
        " · ".join(map(render, subtitle)),
    )
    add_fitness(report, fitness_lines(facts))
    if (assessment := facts.assessment) is None:
        report.paragraph(Cell(_("This tank has not been assessed, and has no dates."), tone="red"))
        _history(report, facts)
        _particulars(report, facts)
        return report.pdf()
    _answer(report, facts, assessment.result)
    _at_a_glance(report, facts, assessment)
    report.contents(_("Contents"))
    report.page_break()
    _condition(report, facts, assessment.result)
    mechanisms.add_tank_chapter(report, facts)
    tank_sections.risk(report, facts, assessment)
    tank_sections.floor(report, facts, assessment)
    tank_sections.walls(report, facts, assessment)
    other_checks.add_chapter(report, facts, assessment.result)
    _history(report, facts)
    tank_sections.scorecard(report, facts)
    report.heading(_("Domino effects"))
    rows.add_domino(report, domino_report(tank))
    tank_sections.working(report, facts, assessment)
    _particulars(report, facts)
    _approvals(report, facts, assessment)
    return report.pdf()
