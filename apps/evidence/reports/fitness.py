"""What page one of a report says of fitness for service, and the table of restrictions."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.models import Restriction
from apps.core.languages.formats import localize
from apps.inspections.models.findings import Finding

from .document import Cell, Column, Report
from .facts import TankFacts
from .rows import Rows

# More would push the rest of the summary off page one.
MOST_LINES = 8
RESTRICTIONS = (
    Column(lazy("Restriction"), 2.6),
    Column(lazy("Reason, and how the level is held"), 4.4),
    Column(lazy("State"), 2.4),
)
# By the order in which they are listed.
UNFIT, RESTRICTED, HIGH, TO_ACT_ON = range(4)


class Line(NamedTuple):
    rank: int
    # Among its tank's lines of that rank, so that one tank does not crowd out the others.
    place: int
    text: str


def _high(finding: Finding, facts: TankFacts) -> str:
    text = _("High finding, due %(day)s: %(finding)s")
    if finding.is_late_on(facts.day, facts.tank):
        text = _("High finding, overdue since %(day)s: %(finding)s")
    return text % {"day": localize(finding.work_due_on), "finding": finding}


def fitness_lines(facts: TankFacts) -> list[Line]:
    fitness = facts.fitness
    lines = [
        Line(UNFIT, place, _("Not fit for service. %s") % facts.words(reason))
        for place, reason in enumerate(fitness.reasons)
    ]
    if fitness.restriction:
        text = _("Restricted. %s.") % facts.words(fitness.restriction.terms)
        if fitness.cleared:
            text += " " + _("At its full fill it is not fit for service.")
        lines.append(Line(RESTRICTED, 0, text))
    for place, finding in enumerate(fitness.high_findings):
        lines.append(Line(HIGH, place, _high(finding, facts)))
    return lines


def add_fitness(report: Report, lines: Sequence[Line]) -> None:
    """The worst first."""
    for rank, _place, text in sorted(lines, key=lambda line: (line.rank, line.place))[:MOST_LINES]:
        report.paragraph(Cell(text, tone="red" if rank == UNFIT else "amber"))
    if len(lines) > MOST_LINES:
        text = _("And %d more: see the condition, findings and restrictions that follow.")
        report.paragraph(Cell(text % (len(lines) - MOST_LINES), strong=True))


def site_lines(facts: TankFacts) -> list[Line]:
    lines = fitness_lines(facts)
    if facts.assessment and (checks := facts.assessment.result.checks_to_act_on):
        names = Truncator("; ".join(facts.words(check.name) for check in checks)).chars(120)
        lines.append(Line(TO_ACT_ON, 0, _("Needs an assessment or a repair: %s") % names))
    return [line._replace(text=f"{facts.tank.tag}: {line.text}") for line in lines]


def restriction_rows(facts: TankFacts) -> Rows:
    who, day = facts.snapshot.people.who, facts.snapshot.local_day
    for one in reversed(facts.records.of(Restriction)):
        decided = (
            f"{localize(day(one.decided_at))}, {who(one, 'decided')}." if one.decided_at else ""
        )
        yield (
            facts.words(one.terms),
            Cell(one.reason, one.controls),
            Cell(one.get_state_display(), f"{decided} {facts.words(one.end_reason)}".strip()),
        )
