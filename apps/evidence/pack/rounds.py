"""A pack's files on rounds and recurring checks. A visit never changes, so its row is read."""

import json
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from apps.core.exports import as_csv
from apps.inspections.models import ChecklistItem, ChecklistWording, Round, SiteChecklist, Visit
from apps.inspections.services.rounds.due import dates_of, entry_days
from apps.inspections.services.rounds.questions import Question
from apps.tanks.models import Status

from ..verify.layout import VISITS
from .snapshot import Snapshot
from .writer import PackWriter

Rows = Iterator[Sequence[Any]]
ROUND = ("checklist_name", "walked_on", "walked_by", "notes", "signed_at", "withdrawal_reason")
QUESTION = ("key", "place", "expected", "unit", "low", "high")


def _visits(snapshot: Snapshot, rounds: dict[int, Round]) -> Iterator[tuple[Round, Visit]]:
    rows = Visit.objects.filter(round__site=snapshot.site).iterator()
    return ((rounds[visit.round_id], visit) for visit in rows if visit.round_id in rounds)


def _as_cell(answers: dict[str, Any]) -> str:
    """JSON that the guard against formulas leaves as it is, so that its hash still holds."""
    return json.dumps(answers, ensure_ascii=False).replace(";", "\\u003b")


def _round_rows(snapshot: Snapshot, rounds: dict[int, Round]) -> Rows:
    yield "id", *ROUND, "signed_by"
    for pk, walk in rounds.items():
        yield pk, *(getattr(walk, name) for name in ROUND), snapshot.people.who(walk, "signed")


def _visit_rows(snapshot: Snapshot, rounds: dict[int, Round]) -> Rows:
    tags = {tank.pk: tank.tag for tank in snapshot.tanks}
    yield (
        *("tank_id", "tag", "round_id", "walked_on", "visited", "complete"),
        *("inspection_id", "wording_id", "answers"),
    )
    for walk, visit in _visits(snapshot, rounds):
        yield (
            *(visit.tank_id, tags.get(visit.tank_id), walk.pk, walk.walked_on, visit.visited),
            *(visit.complete, visit.inspection_id, visit.wording_id),
            _as_cell(visit.answers),
        )


def _wording_rows(snapshot: Snapshot) -> Rows:
    yield "wording_id", *QUESTION
    for wording in snapshot.records(ChecklistWording):
        for question in (Question(**item) for item in wording.items):
            yield wording.pk, *(getattr(question, name) for name in QUESTION)


def _due_rows(snapshot: Snapshot, rounds: dict[int, Round]) -> Rows:
    with_items = {item.checklist_id for item in snapshot.records(ChecklistItem)}
    checks = [
        one
        for one in snapshot.records(SiteChecklist)
        if one.is_recurring and one.in_use and one.pk in with_items
    ]
    last_done: dict[tuple[int, int], date] = {}
    for walk, visit in _visits(snapshot, rounds) if checks else ():
        if walk.checklist_id and visit.complete and not walk.withdrawn:
            pair = (walk.checklist_id, visit.tank_id)
            last_done[pair] = max(walk.walked_on, last_done.get(pair, date.min))
    entered = entry_days(snapshot.entries)
    yield "tank_id", "tag", "check", "interval", "last_done_on", "due_on", "overdue"
    for tank in (one for one in snapshot.tanks if one.status != Status.RETIRED):
        for due in (one for each in checks for one in dates_of(each, [tank], entered, last_done)):
            what = (tank.pk, tank.tag, due.checklist.name, due.checklist.how_often)
            yield *what, due.last_done_on, due.due_on, due.is_late_on(snapshot.day)


def write_rounds(writer: PackWriter, snapshot: Snapshot) -> None:
    rounds = {walk.pk: walk for walk in snapshot.records(Round)}
    writer.add("rounds.csv", as_csv(_round_rows(snapshot, rounds)))
    writer.add(VISITS, as_csv(_visit_rows(snapshot, rounds)))
    writer.add("round-wordings.csv", as_csv(_wording_rows(snapshot)))
    writer.add("due-checks.csv", as_csv(_due_rows(snapshot, rounds)))
