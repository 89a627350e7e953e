"""What each tank adds to the tables of the site's report."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.analysis.engine.assess.details import ZoneDetail
from apps.analysis.models import DueDate, RiskDecision
from apps.analysis.open_facts import fact_labels
from apps.core.numbers import rounded
from apps.inspections.models.findings import Finding
from apps.tanks.models import ComponentKind

from ...models import Factor, FactorScore
from ...services.punctuality import Punctuality, logged_cycles, punctuality_of
from ...services.scorecards import signed
from .. import mechanisms, rows
from ..document import Cell
from ..facts import Risk, TankFacts
from ..fitness import Line, restriction_rows, site_lines
from ..risk_decisions import risk_decision_rows
from ..rows import Rows

LEAK_YEARS_AHEAD = (0, 1, 5, 10)
OUTLOOK_YEARS = 10
SURVEYS_SHOWN = 5


def _register(facts: TankFacts) -> Rows:
    tank, risk = facts.tank, facts.risk_on(facts.day)
    state = Cell(tank.get_status_display())
    if not facts.fitness.fit and not facts.records.retired:
        state = Cell(_("Not fit for service"), tank.get_status_display(), "red")
    elif facts.fitness.restriction and not facts.records.retired:
        state = Cell(_("Restricted"), tank.get_status_display(), "amber")
    over = risk is not None and risk.per_year > facts.snapshot.policy.risk_target_per_year
    risk_cell = Cell("" if facts.records.retired else _("no figure"))
    if risk and over:
        risk_cell = Cell(rounded(risk.per_year), _("over target"), "red")
    elif risk:
        risk_cell = Cell(rounded(risk.per_year))
    yield (
        Cell(tank.product, tank.name),
        tank.built_on.year,
        rows.number(tank.diameter_m, "m", facts.units),
        rows.number(tank.height_m, "m", facts.units),
        state,
        risk and risk.cell,
        risk_cell,
    )


def _sides(zone: ZoneDetail) -> str:
    rates = {
        _("soil side"): zone.soil,
        _("product side"): zone.product,
        _("side unknown"): zone.unknown_side,
    }
    sides = [side for side, rate in rates.items() if rate.governing]
    return _("Corrosion: %s") % ", ".join(sides) if sides else ""


def _mechanisms(facts: TankFacts) -> Rows:
    if (result := facts.result) is None or facts.records.retired:
        return
    for zone in result.zones:
        yield rows.component_row(zone, facts.units, _sides(zone))
    first = sorted(result.courses, key=lambda course: course.reaches_minimum_on or date.max)[:1]
    insulated = _("Under insulation") if facts.tank.insulation != "none" else ""
    for course in first:
        yield rows.component_row(course, facts.units, insulated)
    if result.roof:
        yield rows.component_row(result.roof, facts.units)


def _trends(facts: TankFacts) -> Rows:
    if facts.assessment is None or facts.records.retired:
        return
    for zone in facts.assessment.inputs.zones:
        seen = []
        for survey in zone.surveys[-SURVEYS_SHOWN:]:
            depths = [plate.found.deepest_mm for plate in survey.plates.values()]
            if survey.least_thickness_mm is not None and zone.nominal_mm:
                depths.append(zone.nominal_mm - survey.least_thickness_mm)
            deepest_mm = max((depth for depth in depths if depth is not None), default=None)
            loss = rows.number(deepest_mm, "mm", facts.units) or _("none reported")
            seen.append(Cell(loss, survey.inspected_on))
        if seen:
            yield ComponentKind(zone.kind).label, *seen, *[" "] * (SURVEYS_SHOWN - len(seen))


def _plan(facts: TankFacts) -> Rows:
    for row in facts.dates:
        standing = "" if row.kind == "routine" else row.get_standing_display()
        kind = Cell(row.get_kind_display(), standing)
        yield kind, rows.due_cell(facts, row), facts.why(row), row.assessment_id


def _needs_data(facts: TankFacts) -> Rows:
    for row in filter(facts.awaits_data, facts.dates):
        to_enter = fact_labels(row.open_facts) or _("The data are in, and await approval.")
        yield row.get_kind_display(), row.due_on, row.measured_due_on, row.overdue_from, to_enter


def _leaks(facts: TankFacts) -> Rows:
    if facts.fitness.floor_leaks and not facts.records.retired:
        yield [Cell(_("A leak is open"), tone="red")] * len(LEAK_YEARS_AHEAD)
    elif not facts.records.retired:
        years = (facts.leak_years[ahead] for ahead in LEAK_YEARS_AHEAD)
        yield [rows.chance(year) or _("no forecast") for year in years]


def _scores(facts: TankFacts) -> Rows:
    cards = facts.records.scorecards
    if not cards or facts.records.retired:
        return
    card = cards[-1]
    scores = {s.factor: s.score for s in facts.records.of(FactorScore) if s.scorecard_id == card.pk}
    earlier = [one for one in cards if one.scored_on < card.scored_on]
    band, tone = facts.snapshot.bands.verdict(card.index)
    yield (
        card.scored_on,
        *(scores.get(factor) for factor in Factor),
        Cell(signed(card.index), band, tone),
        signed(earlier[-1].index) if earlier else "",
    )


def _action(what: str, due_on: date | None, *, late: bool) -> tuple[str, Cell]:
    return what, Cell(due_on, _("Overdue"), "red") if late else Cell(due_on)


def _actions(facts: TankFacts) -> list[tuple[str, Cell]]:
    """Overdue inspections, open findings and mitigations that are not done."""
    if facts.records.retired:
        return []
    actions = [
        _action(_("Inspection: %s") % row.get_kind_display().lower(), row.due_on, late=True)
        for row in filter(facts.overdue, facts.dates)
    ]
    for one in facts.records.of(Finding):
        if one.is_open:
            names = {"severity": one.get_severity_display().lower(), "finding": one}
            what = _("Finding (%(severity)s): %(finding)s") % names
            late = one.is_late_on(facts.day, facts.tank)
            actions.append(_action(what, one.work_due_on, late=late))
    for each in facts.records.of(RiskDecision):
        if each.kind == RiskDecision.Kind.MITIGATION and each.state == RiskDecision.State.APPROVED:
            names = {"owner": each.owner, "measure": Truncator(each.reason).chars(100)}
            what = _("Mitigation, by %(owner)s: %(measure)s") % names
            late = each.due_on is not None and each.due_on < facts.day
            actions.append(_action(what, each.due_on, late=late))
    return actions


def _gaps(facts: TankFacts) -> Rows:
    if not facts.records.retired and (gaps := facts.gaps()):
        yield [" ".join(gaps)]


SECTIONS = {
    "register": _register,
    "damage": mechanisms.tank_rows,
    "examinations": mechanisms.examination_rows,
    "mechanisms": _mechanisms,
    "inspections": rows.inspection_rows,
    "trends": _trends,
    "plan": _plan,
    "needs_data": _needs_data,
    "sources": rows.source_rows,
    "approvals": rows.approval_rows,
    "deferrals": rows.deferral_rows,
    "restrictions": restriction_rows,
    "risk_decisions": risk_decision_rows,
    "leaks": _leaks,
    "actions": _actions,
    "findings": rows.finding_rows,
    "scores": _scores,
    "gaps": _gaps,
}


@dataclass
class Volume:
    """The rows of one batch of tanks, by section. Each starts with its tank's tag."""

    tags: dict[int, str] = field(default_factory=dict)
    rows: dict[str, list[Sequence[Any]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, facts: TankFacts) -> None:
        self.tags[facts.tank.pk] = facts.tank.tag
        for name, rows_of in SECTIONS.items():
            for index, row in enumerate(rows_of(facts)):
                self.rows[name].append((Cell(facts.tank.tag, strong=not index), *row))


@dataclass
class Tally:
    """Counts over the whole site."""

    counts: Counter[str] = field(default_factory=Counter)
    cells: Counter[str] = field(default_factory=Counter)
    over_target_by_year: Counter[int] = field(default_factory=Counter)
    fitness_lines: list[Line] = field(default_factory=list)
    # Each tank's risk, tag and product, and the date in force of its internal inspection.
    risks: list[tuple[Risk, str, str, Cell | None]] = field(default_factory=list)
    # By kind of inspection: how many were on time, and how many were made.
    cycles: dict[str, tuple[int, int]] = field(default_factory=dict)

    @property
    def punctuality(self) -> list[Punctuality]:
        return punctuality_of(self.cycles)

    def add(self, facts: TankFacts) -> None:
        self.counts["simulated"] += facts.tank.simulated
        for kind, met in logged_cycles(facts.records.of(DueDate), facts.records.inspections):
            on_time, made = self.cycles.get(kind, (0, 0))
            self.cycles[kind] = (on_time + met, made + 1)
        if facts.records.retired:
            return
        risk, target = facts.risk_on(facts.day), facts.snapshot.policy.risk_target_per_year
        if risk:
            self.cells[risk.cell] += 1
            internal = (rows.due_cell(facts, row) for row in facts.dates if row.kind == "internal")
            product = str(facts.tank.product or "")
            self.risks.append((risk, facts.tank.tag, product, next(internal, None)))
        for year in range(facts.day.year, facts.day.year + OUTLOOK_YEARS + 1):
            later = facts.risk_on(date(year + 1, 1, 1))
            self.over_target_by_year[year] += later is not None and later.per_year > target
        self.fitness_lines += site_lines(facts)
        actions = _actions(facts)
        self.counts.update(
            open_actions=len(actions),
            late_actions=sum(due.tone == "red" for _what, due in actions),
            unfit=int(not facts.fitness.fit),
            serious_findings=len(facts.fitness.findings),
            overdue=sum(map(facts.overdue, facts.dates)),
            awaiting_data=sum(map(facts.awaits_data, facts.dates)),
            deferred=sum(bool(row.deferral_id) for row in facts.dates),
            over_target=int(risk is not None and risk.per_year > target),
            not_assessed=int(facts.result is None),
            no_risk=int(risk is None),
            unapproved=int(not facts.approved),
            open_findings=sum(not one.closed_on for one in facts.records.of(Finding)),
        )
