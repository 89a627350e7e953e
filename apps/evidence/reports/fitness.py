"""What page one of a report says of fitness for service, and the table of restrictions."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.models import Restriction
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
UNFIT, RESTRICTED, HIGH = range(3)
Line = tuple[int, str]


def _high(finding: Finding, facts: TankFacts) -> str:
    text = _("High finding, due %(day)s: %(finding)s")
    if finding.work_due_on < facts.day:
        text = _("High finding, overdue since %(day)s: %(finding)s")
    return text % {"day": finding.work_due_on, "finding": finding}


def fitness_lines(facts: TankFacts) -> list[Line]:
    fitness = facts.fitness
    lines = [(UNFIT, _("Not fit for service. %s") % facts.words(each)) for each in fitness.reasons]
    if fitness.restriction:
        text = _("Restricted. %s.") % facts.words(fitness.restriction.terms)
        if fitness.cleared:
            text += " " + _("At its full fill it is not fit for service.")
        lines.append((RESTRICTED, text))
    return lines + [(HIGH, _high(finding, facts)) for finding in fitness.high_findings]


def add_fitness(report: Report, lines: Sequence[Line]) -> None:
    """The worst first."""
    for rank, text in sorted(lines, key=lambda line: line[0])[:MOST_LINES]:
        report.paragraph(Cell(text, tone="red" if rank == UNFIT else "amber"))
    if len(lines) > MOST_LINES:
        text = _("And %d more: see the condition, findings and restrictions that follow.")
        report.paragraph(Cell(text % (len(lines) - MOST_LINES), strong=True))


def site_lines(facts: TankFacts) -> list[Line]:
    """One line of each sort for a tank, so that one tank does not crowd out the others."""
    by_rank: dict[int, list[str]] = {}
    for rank, text in fitness_lines(facts):
        by_rank.setdefault(rank, []).append(text)
    lines = []
    for rank, (first, *others) in by_rank.items():
        more = " " + _("(and %d more)") % len(others) if others else ""
        lines.append((rank, f"{facts.tank.tag}: {first}{more}"))
    return lines


def restriction_rows(facts: TankFacts) -> Rows:
    who, day = facts.snapshot.people.who, facts.snapshot.local_day
    for one in reversed(facts.records.of(Restriction)):
        decided = f"{day(one.decided_at)}, {who(one, 'decided')}." if one.decided_at else ""
        yield (
            facts.words(one.terms),
            Cell(one.reason, one.controls),
            Cell(one.get_state_display(), f"{decided} {facts.words(one.end_reason)}".strip()),
        )
