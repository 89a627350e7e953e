"""Records a round of many tanks under one signature: all of it, or none."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.locks import let_others_write
from apps.sites.access import require
from apps.sites.log.batch import Batch, write_batches
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, Site, User
from apps.tanks.models import Status, Tank

from ...leak_words import tells_of_floor_leak
from ...models import ChecklistWording, Finding, Inspection, InspectionKind, Round, Visit
from ...models.checklists import Verdict
from ...models.findings import LEAK_CHECKS, SERIOUS, Severity
from ...models.site_checklists import LARGEST_VALUE
from ...visit_digest import visits_digest
from ..inspections import withdraw_inspection
from .questions import Question, Questionnaire, as_stored, fingerprint, plain_number

MOST_TANKS = 250
# Moving more dates would keep other writers waiting too long, so a job does it.
MOST_DATES_AT_ONCE = 30
MOST_NOTE_LENGTH = 2000


@dataclass(frozen=True)
class ItemReport:
    """An exception, or a measured value. Without a verdict, the value or the note decides."""

    verdict: str = ""
    value: float | None = None
    note: str = ""
    # Empty takes the item's own.
    severity: str = ""
    # It is not the defect that an open finding of this item already holds.
    is_new: bool = False


@dataclass(frozen=True)
class TankReport:
    tank: Tank
    visited: bool = True
    items: Mapping[str, ItemReport] = field(default_factory=dict)


def fault_key(tank: Tank) -> str:
    """Under this name a refusal lists what is wrong with a tank's report."""
    return f"tank_{tank.pk}"


def known_defects(site: Site, day: date) -> dict[int, dict[str, Finding]]:
    """By tank and item, the worst finding that is open, or that was closed only after that day."""
    findings = Finding.objects.filter(Q(closed_on=None) | Q(closed_on__gt=day), tank__site=site)
    known: dict[int, dict[str, Finding]] = defaultdict(dict)
    for finding in findings.exclude(checklist_item="").most_urgent_first():
        known[finding.tank_id].setdefault(finding.checklist_item, finding)
    return known


def _refusal(question: Question, text: str) -> ValidationError:
    return ValidationError(joined((question.label, text), ": "))


def _check_report(question: Question, given: ItemReport) -> None:
    if given.verdict not in ("", *Verdict.values) or given.severity not in ("", *Severity.values):
        raise _refusal(question, _("There is no such answer."))
    if len(given.note) > MOST_NOTE_LENGTH or "\0" in given.note:
        text = _("A note is plain text of at most %(most)d characters.")
        raise _refusal(question, text % {"most": MOST_NOTE_LENGTH})
    if given.value is None:
        return
    if not question.unit:
        raise _refusal(question, _("It takes no measured value."))
    if not abs(given.value) <= LARGEST_VALUE:
        raise _refusal(question, _("Enter a number."))
    if given.verdict in (Verdict.NOT_CHECKED, Verdict.NOT_APPLICABLE):
        raise _refusal(question, _("It has a measured value, so it was checked."))


def _severity(question: Question, given: ItemReport) -> str:
    """A possible leak is at least high, which puts it on the overview and in the digest."""
    severity = given.severity or question.severity
    may_leak = question.key in LEAK_CHECKS or tells_of_floor_leak(question.place, given.note)
    return Severity.HIGH if may_leak and severity not in SERIOUS else severity


def _is_worse(question: Question, given: ItemReport, known: Finding) -> bool:
    """The item's own severity does not undo an engineer's review of the known finding."""
    if not given.severity and not tells_of_floor_leak(question.place, given.note):
        return False
    if not given.severity and known.floor_leak is False:
        return False
    rank = Severity.values.index
    return rank(given.severity or Severity.HIGH) < rank(known.severity)


def _description(question: Question, given: ItemReport) -> str:
    measured = ""
    if given.value is not None and not question.admits(given.value):
        with translation.override(None):
            measured = _("Measured %(value)s %(unit)s. It should be %(limits)s.") % {
                "value": plain_number(given.value),
                "unit": question.unit,
                "limits": question.limits,
            }
    note = given.note.strip()
    return joined((measured, note), " ") if measured and note else measured or note


class _Recorder:
    def __init__(self, actor: User, walk: Round, inspections: Mapping[int, Inspection]) -> None:
        self.actor, self.walk, self.inspections = actor, walk, inspections
        self.questionnaire = Questionnaire(walk.site, walk.checklist)
        self.known = known_defects(walk.site, walk.walked_on)
        self._wordings: dict[tuple[Question, ...], ChecklistWording] = {}

    def _wording(self, questions: tuple[Question, ...]) -> ChecklistWording:
        if questions not in self._wordings:
            same = {"site": self.walk.site, "sha256": fingerprint(questions)}
            self._wordings[questions] = ChecklistWording.objects.filter(
                **same
            ).first() or save_record(
                self.actor, ChecklistWording(items=as_stored(questions), **same)
            )
        return self._wordings[questions]

    def _verdict(self, question: Question, given: ItemReport, known: Finding | None) -> str:
        if given.value is not None and not question.admits(given.value):
            return Verdict.FAILED
        if given.verdict and not (given.verdict == Verdict.IN_ORDER and question.unit):
            return given.verdict
        if not given.verdict and (given.note.strip() or given.severity or given.is_new):
            return Verdict.FAILED
        if given.value is not None:
            return Verdict.IN_ORDER
        if question.unit and self.walk.checklist:
            raise _refusal(question, _("Enter the value, or report it as not checked."))
        if question.unit:
            return Verdict.NOT_CHECKED
        # A known defect is never passed without someone saying so.
        is_known = known is not None and known.found_on <= self.walk.walked_on
        return Verdict.FAILED if is_known else Verdict.IN_ORDER

    def _finding(
        self, visit: Visit, question: Question, given: ItemReport, known: Finding | None
    ) -> Finding:
        if known and not given.is_new and not _is_worse(question, given, known):
            return known
        if not (description := _description(question, given)):
            raise _refusal(question, _("Say what is wrong."))
        finding = Finding(
            tank=visit.tank,
            inspection=visit.inspection,
            checklist_item=question.key,
            found_on=self.walk.walked_on,
            severity=_severity(question, given),
            location=question.place,
            description=description,
        )
        return save_record(self.actor, finding)

    def _answer(self, visit: Visit, question: Question, given: ItemReport) -> dict[str, Any]:
        _check_report(question, given)
        known = self.known[visit.tank_id].get(question.key)
        answer: dict[str, Any] = {"verdict": str(self._verdict(question, given, known))}
        if given.value is not None:
            # Minus zero becomes zero, as PostgreSQL would store it.
            answer["value"] = given.value + 0.0
        if given.note.strip():
            answer["note"] = given.note.strip()
        if answer["verdict"] == Verdict.FAILED:
            answer["finding"] = self._finding(visit, question, given, known).pk
        return answer

    def _questions(self, report: TankReport) -> tuple[Question, ...]:
        tank = report.tank
        questions = tuple(self.questionnaire.asked_of(tank))
        if tank.status == Status.RETIRED or not questions:
            raise ValidationError(_("This tank is not on this round."))
        if unknown := report.items.keys() - {question.key for question in questions}:
            raise ValidationError(_("Its checklist has no item %(key)s.") % {"key": min(unknown)})
        if report.items and not report.visited:
            raise ValidationError(
                _("It is marked as not visited, but has a value or an exception.")
            )
        if report.visited and self.walk.walked_on < tank.built_on:
            raise ValidationError(_("That day is before the tank was built."))
        return questions

    def visit(self, report: TankReport) -> Visit:
        """With its findings saved. It is not yet saved itself."""
        questions = self._questions(report)
        visit = Visit(round=self.walk, tank=report.tank)
        if not report.visited:
            return visit
        visit.wording = self._wording(questions)
        visit.inspection = self.inspections.get(report.tank.pk)
        answers = {
            question.key: self._answer(
                visit, question, report.items.get(question.key, ItemReport())
            )
            for question in questions
        }
        verdicts = {answer["verdict"] for answer in answers.values()}
        if verdicts == {Verdict.NOT_CHECKED}:
            raise ValidationError(_("Nothing was checked. Mark it as not visited."))
        visit.complete = Verdict.NOT_CHECKED not in verdicts
        plain = {"verdict": Verdict.IN_ORDER}
        visit.answers = {key: answer for key, answer in answers.items() if answer != plain}
        return visit


def _check_round(walk: Round, reports: Sequence[TankReport]) -> None:
    check, ids = walk.checklist, {report.tank.pk for report in reports}
    if check and not (check.site_id == walk.site_id and check.is_recurring and check.in_use):
        raise ValidationError({"checklist": _("This site has no such recurring check in use.")})
    if len(reports) > MOST_TANKS:
        raise ValidationError(_("One round holds at most %(most)d tanks.") % {"most": MOST_TANKS})
    if any(report.tank.site_id != walk.site_id for report in reports):
        raise ValidationError(_("This site has no such tank."))
    if len(ids) < len(reports):
        raise ValidationError(_("A tank is listed twice."))
    if not any(report.visited for report in reports):
        raise ValidationError(_("No tank was visited."))


def _staged_inspections(
    batch: Batch, walk: Round, reports: Sequence[TankReport]
) -> dict[int, Inspection]:
    """By tank. A recurring check makes none."""
    same = {"inspected_on": walk.walked_on, "inspector": walk.walked_by}
    inspections = {
        report.tank.pk: Inspection(tank=report.tank, kind=InspectionKind.ROUTINE, **same)
        for report in reports
        if report.visited and walk.checklist is None
    }
    for inspection in inspections.values():
        batch.save(inspection)
    return inspections


def sign_round(actor: User, walk: Round, reports: Sequence[TankReport]) -> Round:
    """Items that no report names are satisfactory, but for measured ones and known defects."""
    require(actor, walk.site, Role.OPERATOR)
    _check_round(walk, reports)
    walk.walked_by = " ".join(walk.walked_by.split()) or str(actor)[:100]
    walk.checklist_name = walk.checklist.name if walk.checklist else ""
    walk.signed_by, walk.signed_at = actor, timezone.now()
    walk.full_clean(exclude=["visits_sha256"])
    batch = Batch(actor, walk.site)
    inspections = _staged_inspections(batch, walk, reports)
    with locked(walk.site):
        write_batches([batch], most_rounds_at_once=MOST_DATES_AT_ONCE)
        recorder = _Recorder(actor, walk, inspections)
        visits, faults = [], {}
        for report in reports:
            try:
                visits.append(recorder.visit(report))
            except ValidationError as error:
                faults[fault_key(report.tank)] = error.messages
        if faults:
            raise ValidationError(faults)
        walk.visits_sha256 = visits_digest(map(vars, visits))
        save_record(actor, walk)
        Visit.objects.bulk_create(visits)
    return walk


def withdraw_round(actor: User, walk: Round, reason: str) -> Round:
    """Its tanks' dates go back. Its findings stay, as those of any withdrawn inspection do."""
    require(actor, walk.site, Role.ENGINEER)
    if walk.withdrawn:
        raise ValidationError(_("This round has been withdrawn."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    walk.withdrawal_reason = reason.strip()
    walk.full_clean()
    standing = Inspection.objects.published().filter(visit__round=walk, tank__removed_at=None)
    # Tank by tank, so that others can write between. The round goes last: one that was cut short
    # still stands, and can be withdrawn again.
    for pk in list(standing.values_list("pk", flat=True)):
        with locked(walk.site):
            for inspection in standing.filter(pk=pk):
                withdraw_inspection(actor, inspection, walk.withdrawal_reason)
        let_others_write()
    return save_record(actor, walk)
