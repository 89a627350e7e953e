"""Reads a visit's answers under the wording that they were given to."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from ...models import ChecklistWording, Finding, Visit
from ...models.checklists import Verdict
from .questions import Question, plain_number

TONES: dict[str, str] = {
    Verdict.IN_ORDER: "green",
    Verdict.FAILED: "red",
    Verdict.NOT_CHECKED: "amber",
}


def verdict_labels() -> dict[str, str]:
    return {
        Verdict.IN_ORDER: _("Satisfactory"),
        Verdict.FAILED: _("Defect"),
        Verdict.NOT_CHECKED: _("Not checked"),
        Verdict.NOT_APPLICABLE: _("Not fitted"),
    }


@dataclass(frozen=True)
class Answered:
    question: Question
    verdict: str = Verdict.IN_ORDER
    value: float | None = None
    note: str = ""
    finding: int | None = None

    @property
    def label(self) -> str:
        return verdict_labels()[self.verdict]

    @property
    def tone(self) -> str:
        return TONES.get(self.verdict, "secondary")

    @property
    def measured(self) -> str:
        return "" if self.value is None else f"{plain_number(self.value)} {self.question.unit}"


def answers_of(visit: Visit, wording: ChecklistWording | None = None) -> list[Answered]:
    """Every item, the satisfactory ones too."""
    wording = wording or visit.wording
    questions = [Question(**item) for item in wording.items] if wording else []
    return [Answered(question, **visit.answers.get(question.key, {})) for question in questions]


def exceptions_and_values(visit: Visit, wording: ChecklistWording | None = None) -> list[Answered]:
    answers = answers_of(visit, wording) if visit.answers else []
    return [answer for answer in answers if answer.question.key in visit.answers]


def result_of(visit: Visit) -> tuple[str, str]:
    """In a word, with its tone."""
    if not visit.visited:
        return _("Not visited"), "secondary"
    if any(answer["verdict"] == Verdict.FAILED for answer in visit.answers.values()):
        return _("Defect"), "red"
    return (_("Satisfactory"), "green") if visit.complete else (_("Partly checked"), "amber")


def with_details(visits: QuerySet[Visit]) -> QuerySet[Visit]:
    return visits.select_related("tank", "round", "inspection").prefetch_related("wording")


def sightings(finding: Finding) -> list[tuple[Visit, Answered]]:
    """The rounds that saw it, the latest first."""
    key = finding.checklist_item
    if not key:
        return []
    visits = Visit.objects.not_withdrawn().filter(tank=finding.tank_id, answers__has_key=key)
    return [
        (visit, answer)
        for visit in with_details(visits).order_by("-round__walked_on", "-id")
        for answer in exceptions_and_values(visit)
        if answer.finding == finding.pk
    ]
