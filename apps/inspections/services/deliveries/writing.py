"""Writes the tables of one tank as one inspection."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.db.models import Max, Min, QuerySet
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.sites.log.write import save_record
from apps.sites.models import User

from ...models import Finding, FloorReading, Grade, Inspection, Upload
from ...models.findings import Severity
from ...models.sources import TableKind
from ...readers import Notice
from .. import drafts
from ..bulk import insert_batch, stored_readings_digest
from ..imports.against_tank import course_notices, reading_notices
from ..imports.floor import FloorPlan
from ..imports.plan import Plan
from ..source_tables import source_table
from ..surveys import reading_batches
from ..uploads import PLANS
from .reading import Share

# These are of the whole file or name their component, so they need no table's title.
UNTITLED = (
    *("same_file", "other_tank", "pages_without_text"),
    *("component_added", "nominal_recorded", "zone_recorded"),
)
# The page of a delivery lists every table.
NEEDLESS = ("other_tables", "other_sheets")


def about(name: str, text: str) -> str:
    return message("delivery.about", "{name}: {text}", name=name, text=text)


def checked_plan(actor: User, inspection: Inspection, share: Share) -> Plan | None:
    """Raises ReadError if the rows do not fit the tank. Findings need no plan."""
    if share.kind == TableKind.FINDINGS:
        return None
    upload = Upload(site=inspection.tank.site, tank=inspection.tank, kind=share.kind)
    return PLANS[share.kind](actor, upload, share.read, inspection.inspected_on)


def notices_of(inspection: Inspection, share: Share, plan: Plan | None) -> list[Notice]:
    tank, day = inspection.tank, inspection.inspected_on
    notices = [
        *drafts.notes_on_file(tank, day, share.table.file.sha256, share.read),
        *share.read.warnings,
        *(plan.report.warnings if plan else ()),
        *reading_notices(tank, day, share.kind, share.read),
    ]
    return [
        Notice(code, text if code in UNTITLED else about(str(share.table), text))
        for code, text in notices
        if code not in NEEDLESS
    ]


def with_coverage(
    inspection: Inspection, shares: Sequence[Share], notices: Sequence[Notice]
) -> list[Notice]:
    """The tables' notices, each once, and what only all of them together can tell."""
    rows = [row for share in shares if share.kind == TableKind.THICKNESS for row in share.read.rows]
    courses = course_notices(inspection.tank, inspection.inspected_on, rows)
    return list(dict.fromkeys([*notices, *courses]))


def _write_floor(draft: Inspection, plan: FloorPlan, entered: dict[str, Any]) -> None:
    floor = plan.floor
    floor.record(draft)
    for batch in reading_batches(draft, floor, np.ones(len(floor.survey), bool)):
        insert_batch(FloorReading, batch)
    for zone, threshold_mm in floor.survey.threshold_by_zone.items():
        name = f"threshold_{zone}_mm"
        if entered[name] is None:
            setattr(draft, name, max(threshold_mm, getattr(draft, name) or 0))


def _ids_after(rows: QuerySet, last_id: int) -> dict[str, int | None]:
    return rows.filter(pk__gt=last_id).aggregate(first_id=Min("pk"), last_id=Max("pk"))


def _write_findings(actor: User, inspection: Inspection, share: Share) -> None:
    for row in share.read.rows:
        finding = Finding(
            tank=inspection.tank,
            inspection=inspection,
            found_on=inspection.inspected_on,
            # Only a trial run meets one without.
            severity=share.severity_of(row) or Severity.MEDIUM,
            location=row.location or _("Not stated"),
            description=row.description,
            floor_leak=row.floor_leak,
            proposed_repair=row.proposed_repair,
        )
        save_record(actor, finding)


def write_inspection(actor: User, draft: Inspection, shares: Sequence[Share]) -> None:
    """Saves and publishes `draft`. The caller holds the site's lock, and rolls back on an error."""
    entered = dict(vars(draft))
    draft.state = Inspection.State.DRAFT
    if shares:
        draft.file = shares[0].table.file
        draft.file_sha256 = draft.file.sha256
        draft.table_count = len(shares)
    draft.full_clean()
    draft.save()
    written: dict[str, QuerySet] = {
        "floor": draft.floor_readings.all(),
        "thickness": draft.thickness_readings.all(),
        "findings": draft.findings.all(),
    }
    last_ids = dict.fromkeys(written, 0)
    sources = []

    def note_source(share: Share) -> None:
        ids = {}
        if share.kind in written:
            ids = _ids_after(written[share.kind], last_ids[share.kind])
            last_ids[share.kind] = ids["last_id"] or 0
        table = share.table
        source = source_table(draft, share.kind, table.file, share.options, share.read, table)
        source.first_id, source.last_id = ids.get("first_id"), ids.get("last_id")
        sources.append(source)

    notices = []
    scanned_shares = []
    for share in shares:
        # Each is checked after the one before is written, which may have added its component.
        plan = checked_plan(actor, draft, share)
        notices += notices_of(draft, share, plan)
        if isinstance(plan, FloorPlan):
            _write_floor(draft, plan, entered)
            scanned_shares.append(plan.floor.share_of_plates())
        elif plan:
            plan.write(draft)
        if plan:
            note_source(share)
    if scanned_shares and (draft.unlisted_plates_clean or min(scanned_shares) > 0.5):
        draft.assumed_effectiveness = Grade.C
    draft.imported_readings = written["floor"].count() + written["thickness"].count()
    draft.readings_sha256 = stored_readings_digest(draft)
    drafts.publish_inspection(actor, draft, with_coverage(draft, shares, notices))
    for share in shares:
        if share.kind == TableKind.FINDINGS:
            _write_findings(actor, draft, share)
            note_source(share)
    for source in sources:
        save_record(actor, source)
