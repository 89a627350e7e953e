"""Damage mechanisms, as the tank's latest assessment and confirmation had them on the day."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.assess.mechanisms.listing import warning_of
from apps.analysis.engine.assess.mechanisms.terms import ListedMechanism
from apps.analysis.engine.messages import joined
from apps.analysis.models import MechanismReview
from apps.analysis.services.mechanisms import ReviewState, review_state
from apps.core.languages.formats import localize
from apps.inspections.models import InspectionKind

from .document import Cell, Column, Report, labelled
from .facts import TankFacts

BY_TANK = (
    Column(lazy("Mechanisms"), 4.6),
    Column(lazy("The engineer's changes"), 2.2),
    Column(lazy("Confirmed"), 1.8),
)
EXAMINED = (Column(lazy("Mechanism"), 2.4), Column(lazy("Examinations"), 7))


def _listed(facts: TankFacts) -> tuple[ListedMechanism, ...]:
    return facts.result.mechanisms if facts.result and not facts.records.retired else ()


def _confirmation(facts: TankFacts) -> Cell:
    review = next(iter(facts.records.of(MechanismReview)), None)
    if review is None:
        return Cell(ReviewState.PROPOSED.label, tone="amber")
    who = facts.snapshot.people.who(review, "confirmed")
    proposed = [each.mechanism for each in _listed(facts) if each.status != "added"]
    if review_state(review, facts.tank, proposed) == ReviewState.CHANGED:
        return Cell(ReviewState.CHANGED.label, f"{localize(review.confirmed_on)}, {who}", "amber")
    return Cell(review.confirmed_on, who)


def _changes(facts: TankFacts) -> Iterator[str]:
    for each in _listed(facts):
        names = {"name": facts.words(each.name), "reason": each.dropped_because}
        if each.status == "added":
            yield _("Added: %(name)s") % names
        elif each.status == "dropped":
            yield _("Dropped: %(name)s (%(reason)s)") % names
    if facts.assessment and (reason := facts.assessment.inputs.mechanisms.acid_interval_reason):
        yield _("EEMUA 159's interval for acid is not applied (%s)") % reason


def _work(facts: TankFacts, listed: ListedMechanism) -> str:
    lines = [
        labelled(InspectionKind(one.kind).label, f"{facts.words(one.text)}.")
        for one in listed.examinations
    ]
    return "\n".join(lines) or _("None finds it. It takes an assessment.")


def tank_rows(facts: TankFacts) -> Iterator[Sequence[Any]]:
    """A tank's one row in the site's report."""
    applying = [each for each in _listed(facts) if each.applies]
    if not _listed(facts):
        return
    names = facts.words(joined([each.name for each in applying], "; "))
    uncovered = facts.words(joined([each.name for each in applying if warning_of(each)], "; "))
    note = _("Not covered by the dates: %s.") % uncovered if uncovered else ""
    yield Cell(names, note), "\n".join(_changes(facts)), _confirmation(facts)


def examination_rows(facts: TankFacts) -> Iterator[Sequence[Any]]:
    """Many tanks give the same rows, which the site's report prints once."""
    for each in _listed(facts):
        if each.applies:
            yield facts.words(each.name), _work(facts, each)


def add_tank_chapter(report: Report, facts: TankFacts) -> None:
    if not _listed(facts):
        return
    report.heading(_("Damage mechanisms"))
    table = []
    for each in _listed(facts):
        note = "" if each.seen_by_thickness else _("Thickness readings do not show it.")
        work = _work(facts, each) if each.applies else _("Dropped: %s") % each.dropped_because
        name = Cell(facts.words(each.name), tone="amber" if warning_of(each) else "")
        table.append([name, Cell(facts.words(each.why), note), work])
    columns = [Column(_("Mechanism"), 2), Column(_("Why"), 3), Column(_("Examinations"), 4.5)]
    report.table(columns, table)
    report.facts([(_("The engineer's confirmation"), _confirmation(facts))])
