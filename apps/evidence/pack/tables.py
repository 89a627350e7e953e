"""The rows of a pack's CSV files. They are in SI units whatever the site reads."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.analysis.models import DueDate, RateDecision, Restriction, RiskDecision
from apps.inspections.models.findings import Finding
from apps.inspections.models.sources import SourceTable
from apps.planning.models import Opening, RepairOrder, SignedDocument, SignOff, WorkOrder

from ..reports.facts import TankFacts
from ..services.sources import SourceFile
from ..verify.layout import LEAK_TABLE, SCHEDULE
from ..verify.leaks import LEAK_COLUMNS, LeakYear

Rows = Iterator[Sequence[Any]]
TANK = ("name", "product", "status", "built_on", "diameter_m", "height_m", "fill_height_m")
INSPECTION = ("id", "kind", "inspected_on", "state", "grade", "inspector", "file_sha256")
WALL_GRADES = ("shell_effectiveness", "roof_effectiveness")
SOURCE_TABLE = ("id", "inspection_id", "kind", "title", "row_count")
CELL = ("page", "row", "column", "was", "text")
FINDING = ("id", "found_on", "severity", "location", "description", "due_on", "closed_on")
RATE_DECISION = ("id", "component_id", "inspection_id", "kind", "reason", "state", "comment")
FINDING_TERMS = ("is_floor_leak", "work_due_on", "closure_note", "closure_evidence")
RESTRICTION = ("id", "state", "fill_height_m", "ends_on", "reason", "controls", "decided_at")
DECISION = ("id", "kind", "state", "reason", "owner", "due_on", "amount", "calculated_amount")
OPENING = ("id", "opened_on", "ended_on", "ending", "planned_days", "planned_cost", "cost")
ORDER_KINDS = (WorkOrder, RepairOrder)
ORDER = ("number", "status", "planned_on")
DATE = ("kind", "due_on", "undeferred_on", "standing", "basis", "reason", "scope", "assessment")
MEASURED = ("state", "needs_data", "measured_due_on", "open_facts", "own_due_on")


def _paths(facts: TankFacts, files: Sequence[SourceFile]) -> str:
    """No path in a pack holds a space."""
    return " ".join(facts.paths[file.file_id] for file in files)


def _register(facts: TankFacts) -> Rows:
    yield [getattr(facts.tank, name) for name in (*TANK, "simulated")]


def _state(facts: TankFacts, row: DueDate) -> str:
    if facts.awaits_data(row):
        return "awaiting_data"
    return "overdue" if facts.overdue(row) else ""


def _schedule(facts: TankFacts) -> Rows:
    for row in facts.dates:
        said = (row.standing, row.basis, row.reason, row.scope)
        yield (
            row.kind,
            row.due_on,
            row.undeferred_on if row.deferral_id else None,
            *said,
            row.assessment_id,
            _paths(facts, facts.files_of(row)),
            _state(facts, row),
            row.needs_data,
            # The log of release 0.1.0 has no measured date.
            row.measured_due_on or row.due_on,
            " ".join(row.open_facts),
            row.own_due_on,
        )


def _inspections(facts: TankFacts) -> Rows:
    for one in facts.records.inspections:
        paths = _paths(facts, facts.sources.all_of_inspection(one.pk))
        yield (
            *(getattr(one, name) for name in INSPECTION),
            paths,
            *(getattr(one, name) for name in WALL_GRADES),
        )


def _source_tables(facts: TankFacts) -> Rows:
    for one in facts.records.of(SourceTable):
        pages = " ".join(map(str, one.pages))
        place = (facts.paths[one.file_id], one.read_options.get("sheet"), pages)
        yield *(getattr(one, name) for name in SOURCE_TABLE), *place


def _corrections(facts: TankFacts) -> Rows:
    for one in facts.records.of(SourceTable):
        for cell in one.corrections:
            yield (
                one.inspection_id,
                one.pk,
                facts.paths[one.file_id],
                *(cell[name] for name in CELL),
            )


def _findings(facts: TankFacts) -> Rows:
    names = (*FINDING, *FINDING_TERMS)
    return ([getattr(one, name) for name in names] for one in facts.records.of(Finding))


def _restrictions(facts: TankFacts) -> Rows:
    return ([getattr(one, name) for name in RESTRICTION] for one in facts.records.of(Restriction))


def _rate_decisions(facts: TankFacts) -> Rows:
    who = facts.snapshot.people.who
    for one in facts.records.of(RateDecision):
        people = (who(one, "requested"), who(one, "decided"))
        yield *(getattr(one, name) for name in RATE_DECISION), *people


def _openings(facts: TankFacts) -> Rows:
    records = facts.records
    signed = {one.opening_id: one for one in records.of(SignOff) if one.manager_signed_at}
    for one in records.of(Opening):
        signatures = ["", "", ""]
        if sign_off := signed.get(one.pk):
            files = (each for each in records.of(SignedDocument) if each.sign_off_id == sign_off.pk)
            paths = " ".join(facts.paths.get(each.file_id, "") for each in files)
            manager = facts.snapshot.people.who(sign_off, "manager_signed")
            signatures = [sign_off.inspector, manager, paths]
        yield *(getattr(one, name) for name in OPENING), *signatures


def _orders(facts: TankFacts) -> Rows:
    for order in facts.records.of(WorkOrder):
        yield order.kind, order.counted_from, *(getattr(order, name) for name in ORDER)
    for repair in facts.records.of(RepairOrder):
        yield repair.repair, None, *(getattr(repair, name) for name in ORDER)


def _risk_decisions(facts: TankFacts) -> Rows:
    for one in facts.records.of(RiskDecision):
        decided = (
            facts.snapshot.local_day(one.decided_at),
            facts.snapshot.people.who(one, "decided"),
        )
        yield *(getattr(one, name) for name in DECISION), one.currency, *decided


def _leaks(facts: TankFacts) -> Rows:
    if facts.records.retired:
        return
    if facts.assessment is None:
        yield None, *[None] * len(LeakYear._fields), _("Not assessed.")
        return
    for year in facts.leak_years:
        note = ""
        if facts.fitness.floor_leaks:
            note = _("A floor leak is open, which the forecast does not count.")
        elif year.p_leak_by_year_end is None:
            note = _("No forecast: it needs a floor survey, by plate, of the last 40 years.")
        elif year.p_leak_by_year_end == 0:
            note = _("No simulated floor leaked. Use the upper bound, not 0.")
        yield facts.assessment.pk, *year, note


# Each file's columns after the tank's id and tag, and the function that gives a tank's rows.
TABLES: dict[str, tuple[Sequence[str], Callable[[TankFacts], Rows]]] = {
    "register.csv": ((*TANK, "simulated"), _register),
    SCHEDULE: ((*DATE, "source_files", *MEASURED), _schedule),
    "inspections.csv": ((*INSPECTION, "source_file", *WALL_GRADES), _inspections),
    "source-tables.csv": ((*SOURCE_TABLE, "source_file", "sheet", "pages"), _source_tables),
    "corrections.csv": (("inspection_id", "source_table", "source_file", *CELL), _corrections),
    "rate-decisions.csv": ((*RATE_DECISION, "requested_by", "decided_by"), _rate_decisions),
    "findings.csv": ((*FINDING, *FINDING_TERMS), _findings),
    "restrictions.csv": (RESTRICTION, _restrictions),
    "risk-decisions.csv": ((*DECISION, "currency", "decided_on", "decided_by"), _risk_decisions),
    "outages.csv": ((*OPENING, "inspector", "manager", "signed_documents"), _openings),
    "work-orders.csv": (("work", "counted_from", *ORDER), _orders),
    LEAK_TABLE: (LEAK_COLUMNS, _leaks),
}
