"""Fills in checklists. A failed item always has a finding."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ..checklist_items import ITEMS, Item, items_for
from ..models import Inspection, InspectionKind, Visit
from ..models.checklists import Checklist, Verdict
from ..models.findings import Finding, Severity
from .inspections import refuse_withdrawn


@dataclass(frozen=True)
class Answer:
    """A failed item needs a note, which becomes a new finding, unless it already has one."""

    verdict: str
    note: str = ""
    severity: str = Severity.MEDIUM


def checklist_of(inspection: Inspection) -> Checklist:
    stored = Checklist.objects.filter(inspection=inspection).first() if inspection.pk else None
    return stored or Checklist(inspection=inspection)


def items_of(checklist: Checklist) -> list[Item]:
    """Those of the tank as it is now, and any that were answered before it changed."""
    tank = checklist.inspection.tank
    due = items_for(tank, checklist.inspection.kind)
    asked = (item for item in ITEMS.values() if item in due or item.key in checklist.answers)
    return [item.worded_for(tank.site.units) for item in asked]


def standing_findings(inspection: Inspection) -> dict[str, Finding]:
    """By item, the worst finding still open that was known on the inspection's day."""
    findings = Finding.objects.open().filter(
        tank=inspection.tank, found_on__lte=inspection.inspected_on
    )
    worst_last = findings.exclude(checklist_item="").most_urgent_first().reverse()
    return {finding.checklist_item: finding for finding in worst_last}


def _raise_finding(actor: User, inspection: Inspection, item: Item, answer: Answer) -> int:
    finding = Finding(
        tank=inspection.tank,
        inspection=inspection,
        checklist_item=item.key,
        found_on=inspection.inspected_on,
        severity=answer.severity,
        location=str(item.place),
        description=answer.note.strip(),
    )
    return save_record(actor, finding).pk


def save_checklist(
    actor: User, checklist: Checklist, answers: Mapping[str, Answer], *, rest_in_order: bool = False
) -> Checklist:
    """Items left out keep their answer. Putting an item back in order closes no finding."""
    require(actor, checklist.inspection.tank.site, Role.INSPECTOR)
    if Visit.objects.filter(inspection=checklist.inspection_id or 0).exists():
        text = _("Its answers were signed with the round. Withdraw it, and record it again.")
        raise ValidationError(text)
    return _fill_in(actor, checklist, answers, rest_in_order=rest_in_order)


def _fill_in(
    actor: User, checklist: Checklist, answers: Mapping[str, Answer], *, rest_in_order: bool
) -> Checklist:
    inspection = checklist.inspection
    items = {item.key: item for item in items_of(checklist)}
    for key, answer in answers.items():
        if key not in items or answer.verdict not in Verdict.values:
            raise ValidationError(_("This checklist has no such item or answer: %s.") % key)
    with locked(inspection.tank.site):
        refuse_withdrawn(inspection)
        standing = standing_findings(inspection)
        kept: dict[str, Any] = dict(checklist.answers)
        faults = {}
        for key, item in items.items():
            given = answers.get(key)
            if given is None and rest_in_order and key not in kept:
                # A known defect is never passed without someone saying so.
                given = Answer(Verdict.FAILED if key in standing else Verdict.IN_ORDER)
            if given is None:
                continue
            known = kept.get(key, {}).get("finding") or (key in standing and standing[key].pk)
            kept[key] = {"verdict": str(given.verdict)}
            if given.verdict != Verdict.FAILED:
                continue
            if given.note.strip():
                kept[key]["finding"] = _raise_finding(actor, inspection, item, given)
            elif known:
                kept[key]["finding"] = known
            else:
                faults[f"{key}_note"] = _("Say what is wrong.")
        if faults:
            raise ValidationError(faults)
        if all(answer["verdict"] == Verdict.NOT_CHECKED for answer in kept.values()):
            raise ValidationError(_("Check at least one item."))
        checklist.answers = kept
        return save_record(actor, checklist)


def record_round(
    actor: User,
    tank: Tank,
    day: date,
    answers: Mapping[str, Answer],
    *,
    rest_in_order: bool = False,
    made_by: str = "",
) -> Inspection:
    """A routine inspection with its checklist: both, or neither."""
    require(actor, tank.site, Role.OPERATOR)
    inspection = Inspection(
        tank=tank,
        kind=InspectionKind.ROUTINE,
        inspected_on=day,
        inspector=made_by or str(actor)[:100],
    )
    with locked(tank.site):
        save_record(actor, inspection)
        checklist = Checklist(inspection=inspection)
        _fill_in(actor, checklist, answers, rest_in_order=rest_in_order)
    return inspection
