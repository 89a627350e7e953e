"""Sets the operator's own dates beside the computed ones, and says why they differ."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Case, DurationField, Exists, F, OuterRef, Q, QuerySet, Subquery, When

from apps.analysis.engine.dates import years_between
from apps.analysis.engine.messages import joined, message
from apps.analysis.models import Approval, Assessment, ComputedDate, DueDate
from apps.analysis.open_facts import fact_labels
from apps.analysis.services.own_dates import why_set_aside
from apps.core.messages import full_stop
from apps.inspections.models import Inspection, InspectionKind, OwnDate
from apps.sites.models import Site


@dataclass(frozen=True)
class Comparison:
    """One inspection's dates. Days are ours less the operator's: negative, ours is earlier."""

    cautious_due_on: date
    measured_due_on: date
    cautious_days: int | None = None
    measured_days: int | None = None
    reasons: tuple[str, ...] = ()
    open_facts: tuple[str, ...] = ()

    @property
    def explanation(self) -> str:
        sentences = list(self.reasons)
        if self.open_facts:
            facts = fact_labels(self.open_facts)
            sentences.append(message("reconcile.to_enter", "To enter: {facts}.", facts=facts))
        return joined(sentences, " ") if sentences else ""


def reconciled(site: Site) -> QuerySet[Any]:
    """The dates in force, each with `own_on`, and the largest disagreements first.

    Rounds are listed only where the operator has a date for them.
    """
    same_item = {"tank": OuterRef("tank"), "kind": OuterRef("kind")}
    own = OwnDate.objects.filter(**same_item)
    inspections = Inspection.objects.counted().filter(**same_item).order_by("-inspected_on")
    dues = DueDate.objects.in_force().filter(tank__site=site)
    return (
        dues.select_related("tank", "assessment")
        .defer(*Assessment.heavy_fields("assessment"))
        .annotate(
            own_on=Subquery(own.values("due_on")[:1]),
            own_counted_from=Subquery(own.values("counted_from")[:1]),
            own_file=Subquery(own.values("upload__file")[:1]),
            inspected_on=Subquery(inspections.values("inspected_on")[:1]),
            tank_approved=Exists(Approval.objects.approved().filter(tank=OuterRef("tank"))),
            tank_fit=F("tank__state__fit_for_service"),
        )
        .filter(~Q(kind=InspectionKind.ROUTINE) | Q(own_on__isnull=False))
        .annotate(
            gap=Case(
                When(own_on__gt=F("measured_due_on"), then=F("own_on") - F("measured_due_on")),
                default=F("measured_due_on") - F("own_on"),
                output_field=DurationField(),
            )
        )
        .order_by(F("gap").desc(nulls_last=True), "tank__tag_key", "kind")
    )


def _computed(row: DueDate) -> ComputedDate:
    """What the assessment gave, before any own date or deferral."""
    computed = row.assessment.dates[row.kind]
    if row.kind == InspectionKind.ROUTINE and row.counted_from != computed.counted_from:
        # A round stores no assessment, so only its row knows its date.
        day = row.measured_due_on if row.own_due_on else row.due_on
        reason = row.measured_reason if row.own_due_on else row.reason
        values = {"due_on": day, "reason": reason, "counted_from": row.counted_from}
        return computed.model_copy(update=values | {"measured_due_on": None, "measured_reason": ""})
    if not row.deferral_id and row.measured_due_on < computed.measured_on:
        # Another assessment since the approval holds the measured date.
        reason = row.measured_reason or row.reason
        values = {"measured_due_on": row.measured_due_on, "measured_reason": reason}
        return computed.model_copy(update=values)
    return computed


def _why_measured_differs(own_on: date, computed: ComputedDate) -> str:
    if own_on == computed.measured_on:
        return message("reconcile.agree", "The measured date agrees.")
    reason = computed.measured_reason or computed.reason
    if own_on == date(computed.measured_on.year, 12, 31):
        return message(
            "reconcile.same_year",
            "The measured date is earlier, but in the same year, and a register's bare year is "
            "read as 31 December. {reason}.",
            reason=reason,
        )
    if own_on < computed.measured_on:
        return message("reconcile.later", "The measured date is later. {reason}.", reason=reason)
    return message("reconcile.earlier", "The measured date is earlier. {reason}.", reason=reason)


def _reasons(row: Any, computed: ComputedDate) -> list[str]:
    reasons = [_why_measured_differs(row.own_on, computed)]
    if computed.counted_from < row.own_on != computed.measured_on:
        reasons.append(
            message(
                "reconcile.intervals",
                "From {day}, the own interval is {own:.1f} years and the measured one {ours:.1f}.",
                day=computed.counted_from,
                own=years_between(computed.counted_from, row.own_on),
                ours=years_between(computed.counted_from, computed.measured_on),
            )
        )
    new_year = date(computed.counted_from.year, 1, 1)
    if row.inspected_on == computed.counted_from == new_year and computed.measured_on < row.own_on:
        reasons.append(
            message(
                "reconcile.bare_year",
                "The last inspection counts from 1 January, as a register's bare year does. "
                "Enter its day if that was later.",
            )
        )
    if computed.due_on < computed.measured_on:
        reasons.append(
            message(
                "reconcile.cautious",
                "The cautious date assumes the worst of what was not entered. {reason}.",
                reason=computed.reason,
            )
        )
    own = OwnDate(due_on=row.own_on, counted_from=row.own_counted_from)
    set_aside = why_set_aside(
        own, computed, row.inspected_on, fit=row.tank_fit, approved=row.tank_approved
    )
    if set_aside:
        reasons.append(full_stop(set_aside))
    if row.deferral_id:
        reasons.append(message("reconcile.deferred", "A manager deferred the date in force."))
    return reasons


def compare(row: Any) -> Comparison:
    """For a row of `reconciled`. It costs no query, and opens no result."""
    computed = _computed(row)
    if row.own_on is None:
        return Comparison(computed.due_on, computed.measured_on, open_facts=tuple(row.open_facts))
    return Comparison(
        computed.due_on,
        computed.measured_on,
        (computed.due_on - row.own_on).days,
        (computed.measured_on - row.own_on).days,
        tuple(_reasons(row, computed)),
        tuple(row.open_facts),
    )
