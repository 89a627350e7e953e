"""Nozzles, the floating roof, shape, pits, wind and brittle fracture in a tank's report."""

from functools import partial

from django.utils.translation import gettext as _

from apps.analysis.check_labels import OUTCOMES
from apps.analysis.engine.assess.other_checks.listing import action_in_words
from apps.analysis.engine.assess.result import TankAssessment
from apps.core.languages.formulas import local_formula, worked
from apps.core.messages import render
from apps.core.units import unit_of

from ..document import Cell, Column, Report
from ..facts import TankFacts

MOST_ON_PAGE_ONE = 5


def add_alerts(report: Report, facts: TankFacts, result: TankAssessment) -> None:
    """What needs an assessment or a repair stands beside the answer."""
    checks = result.checks_to_act_on
    for check in checks[:MOST_ON_PAGE_ONE]:
        report.paragraph(Cell(f"{facts.words(action_in_words(check))}.", tone="amber"))
    if len(checks) > MOST_ON_PAGE_ONE:
        text = _("Checks that need an assessment or a repair, in all: %d") % len(checks)
        report.paragraph(Cell(text, tone="amber"))


def add_results(report: Report, result: TankAssessment) -> None:
    unit, words = unit_of("mm", report.units), partial(render, units=report.units)
    report.table(
        [
            Column(_("Check"), 1.8),
            Column(_("Result"), 1.6),
            Column(f"{_('Found')} ({unit.symbol})", 0.9, right=True),
            Column(f"{_('Limit')} ({unit.symbol})", 0.9, right=True),
            Column(_("Why"), 4.6),
        ],
        [
            (
                Cell(words(check.name), check.measured_on or ""),
                Cell(OUTCOMES[check.status].label, tone=OUTCOMES[check.status].tone),
                *(
                    None if mm is None else unit.rounded(mm)
                    for mm in (check.found_mm, check.limit_mm)
                ),
                Cell(f"{words(check.reason)}.", words(check.source)),
            )
            for check in result.checks
        ],
    )


def add_chapter(report: Report, facts: TankFacts, result: TankAssessment) -> None:
    if not result.checks:
        return
    report.heading(_("Other checks"))
    add_results(report, result)
    # A tank may have fifty sound nozzles, whose sums would bury the one that matters.
    for check in result.checks:
        is_telling = check.status != "passes" or check.kind in ("buckling", "brittle_fracture")
        if check.steps and is_telling and check.status != "needs_data":
            report.heading(_("Calculation: %s") % facts.words(check.name), 3)
            report.table(
                [
                    Column(_("Step"), 3),
                    Column(_("Formula and values (SI)"), 5),
                    Column(_("Result"), 1.8),
                ],
                [
                    (
                        facts.words(step.label),
                        facts.words(worked(step)),
                        facts.words(local_formula(step.result)),
                    )
                    for step in check.steps
                ],
            )
