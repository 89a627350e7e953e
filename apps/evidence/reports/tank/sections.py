"""The sections of a tank's report that hold charts and working."""

from dataclasses import replace

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analysis.assumed_inputs import grouped_sources
from apps.analysis.charts.forecast import deepest_pit_charts, probability_chart
from apps.analysis.charts.risk import risk_chart
from apps.analysis.charts.statistics import probability_plot
from apps.analysis.charts.walls import wall_charts
from apps.analysis.engine.assess.verdict import Due
from apps.analysis.engine.base import Step
from apps.analysis.engine.messages import joined
from apps.analysis.models import Assessment, DateBasis, RateDecision
from apps.analysis.services.rounds import dues_with_rounds
from apps.analysis.statuses import status_name
from apps.analysis.views.consequence import consequence_table
from apps.core.languages.formats import localize
from apps.core.languages.formulas import local_figure, local_formula, worked
from apps.core.numbers import day_within_century, probability, rounded
from apps.core.units import unit_of
from apps.inspections.floor_map import floor_map_svg
from apps.inspections.models import InspectionKind
from apps.sites.attachments import attachments_of
from apps.tanks.models import ComponentKind, Repair

from ...charts import index_chart
from ...models import SPEEDING, FactorScore
from ...services.scorecards import signed
from .. import rows
from ..document import Cell, Column, Report, labelled
from ..facts import TankFacts

LEAK_YEARS_SHOWN = (0, 1, 2, 3, 4, 5, 10, 15, 20)
MAX_REPAIRS = 200
MOST_STEPS_REPEATED = 3


def risk(report: Report, facts: TankFacts, assessment: Assessment) -> None:
    result, policy = assessment.result, assessment.inputs.policy
    report.heading(_("Risk"))
    due_on = next((row.due_on for row in facts.dates if row.kind == "internal"), None)
    chart = risk_chart(result, policy, due_on, facts.day)
    if chart is None:
        lacks = facts.words(joined(result.risk_lacks, "; "))
        report.paragraph(_("Not assessed. A risk figure needs: %s.") % lacks)
        return
    report.charts(chart)
    report.note(
        _(
            "If it is not inspected. By API 581, whose failures a year rank tanks and are not the "
            "forecast's probability."
        )
    )
    detail = result.risk_detail
    headings, costs = consequence_table(detail)
    report.table(
        [
            Column(_("Consequence of failure, CoF (%s)") % policy.currency, 3),
            *(Column(title, right=True) for title in headings),
        ],
        costs,
    )
    for each in detail.beyond_experience:
        report.paragraph(Cell(facts.words(each.text), tone="amber"))
    if result.mitigations:
        title = _("No inspection can bring the risk under target. What would help")
        if judged_on := result.mitigations[0].on:
            title = _(
                "What would help, with the risk on %s, when the shortest run ends"
            ) % localize(judged_on)
        report.heading(title, 3)
        report.table(
            [Column(_("Measure"), 4), Column(_("Risk a year"), right=True), Column(_("Target"))],
            [
                (
                    facts.words(m.measure),
                    rounded(m.risk_per_year),
                    _("met") if m.meets_target else _("not met"),
                )
                for m in result.mitigations
            ],
        )


def _leak_table(report: Report, facts: TankFacts) -> None:
    years = [facts.leak_years[ahead] for ahead in LEAK_YEARS_SHOWN]
    report.heading(_("Chance of a holed floor"), 3)
    report.table(
        [
            Column(_("By the end of")),
            Column(_("Holed anywhere"), 2, right=True),
            Column(_("Under MRT anywhere"), 2, right=True),
        ],
        [
            (year.year, rows.chance(year), probability(thin) if thin else _("not seen"))
            for year in years
            if (thin := year.p_below_minimum_by_year_end) is not None
        ],
        _("The forecast ends 40 years after the last survey."),
    )
    report.note(rows.LEAK_MEANING)


def floor(report: Report, facts: TankFacts, assessment: Assessment) -> None:
    result, units = assessment.result, facts.units
    report.heading(_("Floor"))
    if svg := floor_map_svg(facts.tank):
        report.picture(_("Floor map"), svg, 0.85)
    if result.forecast is None:
        report.paragraph(_("There is no forecast: it needs a floor survey with readings by plate."))
        return
    report.paragraph(facts.words(result.forecast.reason))
    for chart in (*deepest_pit_charts(result, units), probability_chart(result, units)):
        report.charts(chart)
    _leak_table(report, facts)
    for zone in result.statistics.zones if result.statistics else ():
        if plot := probability_plot(zone, units):
            report.charts(replace(plot, title=labelled(plot.title, ComponentKind(zone.kind).label)))


def walls(report: Report, facts: TankFacts, assessment: Assessment) -> None:
    result = assessment.result
    report.heading(_("Shell, roof and settlement"))
    if not result.courses:
        report.paragraph(_("No shell course is on record."))
    if result.safe_fill_height_m is not None:
        height = unit_of("m", facts.units).show(result.safe_fill_height_m)
        report.paragraph(_("Safe fill height, as last measured: %s.") % height)
    settlement = result.settlement
    report.paragraph(facts.words(settlement.reason) if settlement else _("No settlement survey."))
    charts = wall_charts(assessment.inputs, result, facts.units, facts.day)
    for start in range(0, len(charts), 2):
        report.charts(*charts[start : start + 2])


def repairs(report: Report, facts: TankFacts) -> None:
    made = Repair.objects.filter(component__tank=facts.tank.pk).select_related("component")
    if not (count := made.count()):
        return
    report.heading(_("Repairs"), 3)
    report.table(
        [
            Column(_("Day"), 1.1),
            Column(_("Repair"), 1.3),
            Column(_("Where"), 2.5),
            rows.with_unit(_("Covers losses from"), "mm", facts.units, 2),
            Column(_("Notes"), 2.5),
        ],
        [
            (
                one.repaired_on,
                one.get_kind_display(),
                f"{one.component} {one.plate}",
                rows.number(one.covers_from_mm, "mm", facts.units) or _("all"),
                one.notes,
            )
            for one in made[:MAX_REPAIRS]
        ],
    )
    if count > MAX_REPAIRS:
        report.note(_("The latest %(shown)d of %(all)d.") % {"shown": MAX_REPAIRS, "all": count})


def rate_decisions(report: Report, facts: TankFacts) -> None:
    decisions = facts.records.of(RateDecision)
    approved = [one for one in decisions if one.state == RateDecision.State.APPROVED]
    if not approved:
        return
    who = facts.snapshot.people.who
    report.heading(_("Approved decisions on rates"), 3)
    report.table(
        [
            Column(_("Survey"), 1.1),
            Column(_("Decision"), 3),
            Column(_("Reason"), 3),
            Column(_("Asked by"), 1.2),
            Column(_("Approved by"), 1.2),
        ],
        [
            (
                one.inspection.inspected_on,
                str(one),
                one.reason,
                who(one, "requested"),
                who(one, "decided"),
            )
            for one in approved
        ],
    )


def scorecard(report: Report, facts: TankFacts) -> None:
    report.heading(_("Ageing scorecard"))
    cards, bands = facts.records.scorecards, facts.snapshot.bands
    if not cards:
        report.paragraph(_("This tank has not been scored."))
        return
    card = cards[-1]
    text = _("Index %(index)s (%(band)s), scored on %(day)s by %(who)s.") % {
        "index": signed(card.index),
        "band": bands.verdict(card.index)[0],
        "day": localize(card.scored_on),
        "who": facts.snapshot.people.who(card, "scored"),
    }
    report.paragraph(text, leads=True)
    scores = [row for row in facts.records.of(FactorScore) if row.scorecard_id == card.pk]
    for title, speeds in ((_("Speeds ageing"), True), (_("Slows ageing"), False)):
        table = []
        for row in (row for row in scores if (row.factor in SPEEDING) == speeds):
            notes = [_("Attached: %s.") % one for one in attachments_of(row)]
            if row.proposed_score not in (None, row.score):
                notes.insert(0, _("The records proposed %d.") % row.proposed_score)
            why = Cell(row.justification, " ".join(notes))
            table.append((row.get_factor_display(), row.score, why))
        report.table([Column(title, 2.6), Column(_("Score"), 0.7), Column(_("Why"), 6.5)], table)
    report.note(rows.INDEX_MEANING)
    report.charts(index_chart(((one.scored_on, one.index) for one in cards), bands))


def _candidates(report: Report, facts: TankFacts, due: Due, printed: dict[Step, str]) -> None:
    """`printed` says where each step already stands, so that long working is printed once."""
    columns = [
        Column(_("Step"), 2.6),
        Column(_("Formula and values (SI)"), 5),
        Column(_("Result"), 2.4),
    ]
    for candidate in sorted(due.candidates, key=lambda one: one.basis != due.basis):
        day = localize(day_within_century(candidate.due_on))
        title = labelled(DateBasis(candidate.basis).label, day or _("no date"))
        report.heading(title + (_(" (governs)") if candidate.basis == due.basis else ""), 3)
        report.paragraph(facts.words(candidate.reason), leads=bool(candidate.steps))
        steps = candidate.steps
        repeated = [step for step in steps if step in printed]
        if len(repeated) > MOST_STEPS_REPEATED:
            places = "; ".join(dict.fromkeys(printed[step] for step in repeated))
            steps = tuple(step for step in steps if step not in printed)
            text = (
                _("Its other steps are under %s.") if steps else _("Its calculation is under %s.")
            )
            report.note(text % places)
        place = (InspectionKind(due.kind).label, DateBasis(candidate.basis).label.lower())
        for step in steps:
            printed.setdefault(step, "“{}, {}”".format(*place))
        report.table(
            columns,
            [
                (
                    Cell(step.label, step.source),
                    Cell(worked(step), mono=True),
                    local_formula(step.result),
                )
                for step in steps
            ],
        )
        report.bullets(facts.words(warning.message) for warning in candidate.warnings)


def working(report: Report, facts: TankFacts, assessment: Assessment) -> None:
    """Each date's working comes from the assessment that gave it, which may be an earlier one."""
    report.heading(_("Calculation"))
    printed: dict[Step, str] = {}
    cited = {row.kind: row.assessment_id for row in facts.dates}
    for kind in InspectionKind:
        pk = cited.get(kind, assessment.pk)
        source = assessment if pk == assessment.pk else Assessment.objects.get(pk=pk)
        due = dues_with_rounds(source, [row for row in facts.dates if row.kind == kind])[kind]
        report.heading(_("%s inspection") % kind.label, 2)
        text = _("%(assessment)s gives %(day)s, counted from %(start)s.")
        values = {
            "assessment": source,
            "day": localize(due.due_on),
            "start": localize(due.counted_from),
        }
        report.paragraph(text % values, leads=True)
        _candidates(report, facts, due, printed)
    report.heading(_("Inputs, and where they come from"), 2)
    report.table(rows.SOURCES, rows.source_rows(facts))
    report.table(
        [
            Column(_("Input"), 3),
            Column(_("Value"), 2.4),
            Column(_("Status")),
            Column(_("Note"), 3.6),
        ],
        [
            (
                capfirst(facts.words(one.name)),
                facts.words(local_figure(one.value)),
                Cell(
                    status_name(one.status),
                    tone="amber" if one.status in ("assumed", "estimated") else "",
                ),
                facts.words(one.note),
            )
            for one in grouped_sources(assessment.result.sources)
        ],
    )
