"""Finds the questions that are open at a site, and ranks them by the dates that wait on them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from apps.inspections.models import InspectionKind
from apps.sites.models import Site
from apps.tanks.models import Tank

from ..models import DueDate, TankState
from ..open_facts import FACTS
from .questions import questions_of
from .records import Question, TankRecords, site_records

# The inspections whose effectiveness bears on a date, the most decisive first.
GRADES_BEHIND = {
    "internal": ("internal", "external_thickness", "external_visual"),
    "other": ("external_thickness", "internal", "external_visual"),
}
# Without these there is no figure for risk, or one that is far too high.
DRIVING_RISK = ("size", "soil", "release_barrier", "leak_detection")


@dataclass(frozen=True)
class WaitingDate:
    kind: str
    facts: Sequence[str]


@dataclass(frozen=True)
class Concerned:
    """A tank, its records that lack the answer, and its dates that wait on it."""

    tank: Tank
    records: Sequence[Any]
    dates: Sequence[WaitingDate]


@dataclass
class OpenQuestion:
    """With no `question`, the fact differs from tank to tank and is entered on each."""

    fact: str
    question: Question | None
    tanks: list[Concerned] = field(default_factory=list)

    @property
    def key(self) -> str:
        return self.question.key if self.question else f"each_{self.fact}"

    @property
    def title(self) -> Any:
        return self.question.title if self.question else FACTS[self.fact].label

    @property
    def text(self) -> Any:
        return self.question.text if self.question else FACTS[self.fact].what_to_enter

    @property
    def date_count(self) -> int:
        return sum(len(each.dates) for each in self.tanks)

    def rank(self) -> tuple[int, int, bool, int]:
        """Of two that as many dates wait on, the one that the assessments name earlier is first."""
        places = sum(date.facts.index(self.fact) for each in self.tanks for date in each.dates)
        return -self.date_count, places, self.fact not in DRIVING_RISK, -len(self.tanks)


def _waits_on(date: WaitingDate, question: Question, records: TankRecords, stale: bool) -> bool:
    if question.fact not in date.facts:
        return False
    if question.fact != "effectiveness":
        return True
    # The engine names the fact, not the kind of inspection that lacks it.
    ungraded = {inspection.kind for inspection in records.ungraded}
    kinds = GRADES_BEHIND["internal" if date.kind == InspectionKind.INTERNAL else "other"]
    # Until a tank is assessed again, its date may wait on a grade that has just been given.
    first = kinds[0] if stale else next(kind for kind in kinds if kind in ungraded)
    return question.key == f"effectiveness_{first}"


def open_questions(site: Site) -> list[OpenQuestion]:
    """Those that some assessment had to assume, and whose answer is still not on record."""
    tanks = site_records(site)
    waiting = defaultdict(list)
    dues = DueDate.objects.in_force().filter(tank__site=site, needs_data=True)
    for tank_id, kind, facts in dues.values_list("tank", "kind", "open_facts"):
        waiting[tank_id].append(WaitingDate(kind, facts))
    states = TankState.objects.filter(tank__site=site)
    assumed = defaultdict(list, states.values_list("tank", "open_facts"))
    stale = set(states.filter(TankState.STALE).values_list("tank", flat=True))

    found = []
    asked: set[tuple[int, str]] = set()
    questions = questions_of(tanks)
    for question in questions:
        one = OpenQuestion(question.fact, question)
        for records in tanks:
            if unknown := question.unknown(records):
                tank = records.tank
                dates = [
                    date
                    for date in waiting[tank.pk]
                    if _waits_on(date, question, records, tank.pk in stale)
                ]
                one.tanks.append(Concerned(tank, unknown, dates))
                asked.add((tank.pk, question.fact))
        if any(each.dates or question.fact in assumed[each.tank.pk] for each in one.tanks):
            found.append(one)

    askable = {question.fact for question in questions}
    by_tank: dict[str, OpenQuestion] = {}
    for records in tanks:
        tank = records.tank
        for fact in assumed[tank.pk]:
            just_answered = fact in askable and tank.pk in stale
            if fact in FACTS and (tank.pk, fact) not in asked and not just_answered:
                dates = [date for date in waiting[tank.pk] if fact in date.facts]
                one = by_tank.setdefault(fact, OpenQuestion(fact, None))
                one.tanks.append(Concerned(tank, (), dates))
    return sorted([*found, *by_tank.values()], key=OpenQuestion.rank)


def dates_needing_data(site: Site) -> int:
    return DueDate.objects.in_force().filter(tank__site=site, needs_data=True).count()
