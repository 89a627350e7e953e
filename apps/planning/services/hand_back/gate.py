"""The gate before a return to service: what is open, what is noted, and what is clear."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import inf
from typing import Any, Literal

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.analysis.engine.assess.other_checks.listing import action_in_words
from apps.analysis.engine.messages import joined, message
from apps.analysis.models import Assessment, DateStanding, DueDate
from apps.analysis.services.fitness import fitness_of
from apps.core.languages.formats import localize
from apps.core.messages import full_stop, labelled
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Finding, Severity
from apps.sites.models import Attachment, Change

from ...models import Opening, OutageJob, SignOff
from .hydrotest import judge_hydrotest
from .periods import counted_internals, period_of_opening
from .work import Work, standing_failures, work_in

State = Literal["open", "noted", "clear"]
WORK_NAMED = 5
FINDING_CHARACTERS = 300
# A change to any of these after the inspector has signed makes the signature lapse.
SIGNED_FOR = (
    Q(model__startswith="tanks.")
    | Q(model__startswith="inspections.")
    | Q(model__in=["planning.outagejob", "planning.outagetest", "analysis.restriction"])
)


@dataclass(frozen=True)
class Point:
    """An open one bars the return. A noted one goes into the signed documents."""

    topic: str
    state: State
    text: str
    url: str = ""
    action: str = ""

    @property
    def label(self) -> str:
        return {
            "open": pgettext("order or check", "Open"),
            "noted": _("Noted"),
            "clear": _("Clear"),
        }[self.state]

    @property
    def tone(self) -> str:
        return {"open": "red", "noted": "amber", "clear": "green"}[self.state]


def _named(work: list[Work]) -> str:
    names = joined(work[:WORK_NAMED], "; ")
    if len(work) <= WORK_NAMED:
        return names
    return _("%(names)s; and %(more)d more") % {"names": names, "more": len(work) - WORK_NAMED}


class Gate:
    """Of an opening that is under way, as the records stand now."""

    def __init__(self, opening: Opening) -> None:
        self.opening, self.tank = opening, opening.tank
        self.today = timezone.localdate()
        self.period = period_of_opening(opening)
        self.fitness = fitness_of(self.tank)
        self.work = work_in(self.tank, self.period)
        self.hydrotest = judge_hydrotest(self.tank, self.period, self.work, opening)
        self.assessment: Assessment | None = self.tank.assessments.first()
        dates = self.tank.due_dates.in_force().exclude(kind=InspectionKind.ROUTINE)
        self.dates = sorted(dates, key=lambda row: InspectionKind.values.index(row.kind))

    def _tank_url(self, route: str) -> str:
        return reverse(route, args=[self.tank.pk])

    def _inspection(self) -> Iterator[Point]:
        topic = _("Internal inspection")
        made = counted_internals(self.tank).filter(inspected_on__range=self.period.ends)
        if not (first := made.first()):
            text = _("None is recorded in this outage, so the interval does not start again.")
            yield Point(topic, "noted", text, self._tank_url("survey-upload"), _("Upload a survey"))
        elif not made.filter(checklist__isnull=False).exists():
            text = _("Recorded, but the visual inspection has no checklist.")
            url = reverse("checklist", args=[first.pk])
            yield Point(topic, "noted", text, url, _("Fill in the checklist"))
        else:
            yield Point(topic, "clear", _("Recorded, with its checklist."))

    def _checks(self) -> Iterator[Point]:
        topic, fitness = _("Thickness and structure"), self.fitness
        if fitness.awaits_assessment:
            text = _("The records have changed, and the tank is waiting to be assessed again.")
            yield Point(topic, "open", text, self._tank_url("tank"), _("See the tank"))
            return
        for reason in fitness.failed_checks:
            url = self._tank_url("repairs")
            yield Point(topic, "open", full_stop(reason), url, _("Record its repair"))
        for reason in fitness.cleared:
            text = labelled(_("Passes only under its restriction"), full_stop(reason))
            yield Point(topic, "noted", text, self._tank_url("tank"), _("See the restriction"))
        concerns = list(self._concerns(topic))
        yield from concerns
        parts = self.assessment.result.components if self.assessment else ()
        is_known = any(map(self._is_known, parts))
        if is_known and not (fitness.failed_checks or fitness.cleared or concerns):
            yield Point(topic, "clear", _("No check fails on what has been measured."))
        since = self.period.first_day
        unmeasured = [one.name for one in parts if not self._is_known(one)]
        if floor := self._unmeasured_floor():
            unmeasured.remove(floor.name)
            text = _(
                "The floor has no reading in this outage, and an internal inspection that starts "
                "a new interval must measure it. Load its scan, or enter its minimum measured "
                "thickness."
            )
            yield Point(topic, "open", text, self._tank_url("survey-upload"), _("Upload readings"))
        if unmeasured:
            text = _("Not measured since %(day)s: %(parts)s.")
            text %= {"day": localize(since), "parts": joined(unmeasured)}
            yield Point(topic, "noted", text, self._tank_url("survey-upload"), _("Upload readings"))

    def _unmeasured_floor(self) -> Any:
        """The centre plates, if this outage counts as an internal inspection without them."""
        if not counted_internals(self.tank).filter(inspected_on__range=self.period.ends).exists():
            return None
        zones = self.assessment.result.zones if self.assessment else ()
        return next((z for z in zones if z.kind == "centre" and not self._is_known(z)), None)

    def _concerns(self, topic: str) -> Iterator[Point]:
        """What leaves the tank fit, but calls for an engineer. Those who sign must see it."""
        result = self.assessment.result if self.assessment else None
        for check in result.checks_to_act_on if result else ():
            text = full_stop(action_in_words(check))
            yield Point(topic, "noted", text, self._tank_url("tank-checks"), _("See the check"))
        for check in result.checks if result else ():
            if check.status == "needs_data" and check.measure_by:
                text = labelled(_("Needs data"), full_stop(check.reason))
                yield Point(topic, "noted", text, self._tank_url("tank-checks"), _("See the check"))
        settlement = result.settlement if result else None
        if settlement and settlement.verdict != "within_limits":
            text = labelled(_("Settlement"), full_stop(settlement.reason))
            yield Point(topic, "noted", text, self._tank_url("tank-shell"), _("See the survey"))

    def _is_known(self, part: Any) -> bool:
        """Whether it was measured in this outage, or is new."""
        if part.measured_on:
            return part.measured_on >= self.period.first_day
        return part.name.casefold() in self._new_parts

    @cached_property
    def _new_parts(self) -> set[str]:
        new = self.tank.components.filter(in_service_on__gte=self.period.first_day)
        return {str(part).casefold() for part in new}

    def _finding(self, finding: Finding) -> Point:
        """A high one may stay open only with a repair date that someone has set and is ahead."""
        topic, url = _("Findings"), finding.get_absolute_url()
        what = Truncator(f"{finding.location}: {finding.description}").chars(FINDING_CHARACTERS)
        text = f"{finding.get_severity_display()}. {what.rstrip('.')}."
        if finding.severity == Severity.CRITICAL:
            return Point(topic, "open", text, url, _("Repair and close it"))
        is_planned = finding.due_on is not None and finding.due_on >= self.today
        if finding.severity == Severity.HIGH and not is_planned:
            return Point(topic, "open", text, url, _("Close it, or set its repair date"))
        due = _("Repair due %(day)s.") % {"day": localize(finding.work_due_on)}
        return Point(topic, "noted", joined((text, due), " "), url, _("See it"))

    def _findings(self) -> Iterator[Point]:
        findings = self.tank.findings.open().most_urgent_first()
        yield from map(self._finding, findings)
        for closed in self.tank.findings.filter(closed_on__gte=self.period.first_day):
            if closed.lacks_evidence:
                text = _("Critical, and closed on a note alone: %(finding)s") % {"finding": closed}
                yield Point(_("Findings"), "noted", text, closed.get_absolute_url(), _("See it"))
        if not findings:
            yield Point(_("Findings"), "clear", _("None is open."))

    def _repairs(self) -> Iterator[Point]:
        topic = _("Repairs and jobs")
        jobs = self.opening.outage.jobs.filter(done=False)
        jobs = jobs.exclude(trade=OutageJob.Trade.MONITORING)
        for job in jobs:
            url = reverse("outage-job-edit", args=[job.pk])
            if job.priority == OutageJob.Priority.MUST:
                yield Point(topic, "open", _("Must be done: %s.") % job, url, _("Mark it done"))
            else:
                text = _("Not done, and left for the next outage: %s.") % job
                yield Point(topic, "noted", text, url, _("Mark it done"))
        faulty = [(work, fault) for work in self.work for fault in work.faults]
        for work, fault in faulty:
            yield Point(topic, "open", labelled(work.name, fault), work.url, _("Correct it"))
        if unknown := [work for work in self.work if work.lacks_thickness]:
            text = _(
                "No thickness is recorded, so the dates take these patches to outlast the plate "
                "around them: %s."
            )
            yield Point(topic, "noted", text % _named(unknown), unknown[0].url, _("Enter it"))
        if not (jobs or faulty or unknown):
            yield Point(topic, "clear", _("Repairs recorded: %d. No job is left.") % len(self.work))

    def _tests(self) -> Iterator[Point]:
        topic, url = _("Tests of repairs"), reverse("outage-test-add", args=[self.opening.pk])
        texts = []
        untested: dict[str, list[Work]] = {}
        failed: dict[str, list[Work]] = {}
        for work in self.work:
            for test in work.failed_tests:
                failed.setdefault(str(test), []).append(work)
            if not work.tested and not work.failed_tests:
                untested.setdefault(work.test_needed, []).append(work)
        for needed, work_list in untested.items():
            names = {"test": needed, "work": _named(work_list)}
            texts.append(_("Test needed (%(test)s): %(work)s.") % names)
        for name, work_list in failed.items():
            names = {"test": name, "work": _named(work_list)}
            texts.append(_("%(test)s found a defect, and was not repeated: %(work)s.") % names)
        # Those of no repair, or of one whose record was removed.
        keys = {work.key for work in self.work}
        general = self.opening.tests.exclude(method="hydrotest")
        for test in standing_failures([one for one in general if not keys & set(one.covers)]):
            texts.append(_("%(test)s found a defect, and was not repeated.") % {"test": test})
        for text in texts:
            yield Point(topic, "open", text, url, _("Record a test"))
        if not texts:
            text = _("Every repair has passed.") if self.work else _("There is no repair to test.")
            yield Point(topic, "clear", text)

    def _hydrotest(self) -> Iterator[Point]:
        topic, text = _("Hydrotest"), self.hydrotest.text
        if self.hydrotest.state == "needed":
            url = reverse("outage-test-add", args=[self.opening.pk])
            most_m = self.assessment.result.hydrotest_height_m if self.assessment else None
            if most_m is not None and most_m < (self.tank.height_m or inf):
                text = message(
                    "gate.water_height",
                    "{text} The maximum hydrotest height is {most_m:.2f m}.",
                    text=text,
                    most_m=most_m,
                )
            yield Point(topic, "open", text, f"{url}?method=hydrotest", _("Record the hydrotest"))
        else:
            yield Point(topic, "noted" if self.hydrotest.state == "exempt" else "clear", text)

    def _date(self, row: DueDate, computed_on: date) -> Point:
        topic, is_internal = _("Next dates"), row.kind == InspectionKind.INTERNAL
        kind = row.get_kind_display()
        text = message("gate.due", "{kind} inspection due {day}.", kind=kind, day=row.due_on)
        passed: State = "open" if is_internal else "noted"
        state: State = passed if row.due_on <= self.today else "noted"
        submit = (self._tank_url("tank-submit"), _("Submit for approval"))
        if computed_on > max(row.due_on, self.today) and not row.own_due_on:
            text = message(
                "gate.awaits_approval",
                "{due} The assessment now gives {later}, which holds once it is approved.",
                due=text,
                later=computed_on,
            )
            return Point(topic, state, text, *submit)
        if row.due_on <= self.today:
            text = message(
                "gate.date_passed",
                "{due} That is not ahead: {reason}",
                due=text,
                reason=full_stop(row.reason),
            )
            if row.needs_data:
                url = reverse("complete-data", args=[self.tank.site_id])
                return Point(topic, state, text, url, _("Complete the data"))
            return Point(topic, state, text, row.working_url(), _("See the calculation"))
        if is_internal and row.standing in (DateStanding.UNAPPROVED, DateStanding.PROVISIONAL):
            text = message("gate.unapproved", "{due} It is not yet approved.", due=text)
            return Point(topic, "noted", text, *submit)
        return Point(topic, "clear", text)

    def _dates(self) -> Iterator[Point]:
        if self.assessment is None or self.fitness.awaits_assessment:
            return
        for row in self.dates:
            is_past = row.due_on <= self.today
            if row.kind == InspectionKind.INTERNAL and is_past and not self.fitness.fit:
                text = _("The internal inspection gets its date once the tank is fit.")
                yield Point(_("Next dates"), "open", text)
            else:
                yield self._date(row, self.assessment.dates[row.kind].due_on)

    @cached_property
    def points(self) -> list[Point]:
        topics = (
            self._inspection,
            self._checks,
            self._findings,
            self._repairs,
            self._tests,
            self._hydrotest,
            self._dates,
        )
        return [point for topic in topics for point in topic()]

    @property
    def open_points(self) -> list[Point]:
        return [point for point in self.points if point.state == "open"]

    def _evidence_files(self) -> list[int]:
        """Contractors' dossiers are not among them: those often come later."""
        owners = (self.tank.findings, self.tank.inspections, self.opening.tests)
        attached = Q()
        for rows in owners:
            attached |= Q(model=rows.model._meta.label_lower, object_id__in=rows.values("pk"))
        return list(Attachment.objects.filter(attached).values_list("pk", flat=True))

    @cached_property
    def records_sha256(self) -> str:
        """Stands for all that a signature covers. Costs are no part of that."""
        changes = Change.objects.filter(SIGNED_FOR, tank_id=self.tank.pk).order_by("-sequence")
        opening = self.opening
        covered = [
            changes.values_list("sha256", flat=True).first(),
            self.assessment.substance_sha256 if self.assessment else None,
            [(row.kind, row.due_on) for row in self.dates],
            [opening.opened_on, opening.exemption, opening.exemption_reason, opening.exempted_work],
            self._evidence_files(),
        ]
        return hashlib.sha256(json.dumps(covered, default=str).encode()).hexdigest()

    @cached_property
    def last_sign_off(self) -> SignOff | None:
        return self.opening.sign_offs.last()

    @property
    def sign_off(self) -> SignOff | None:
        """The inspector's signature, unless the records have changed since."""
        last = self.last_sign_off
        return last if last and last.records_sha256 == self.records_sha256 else None
