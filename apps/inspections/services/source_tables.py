"""Records which table of which file gave an inspection's readings and findings."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Max, Min, ProtectedError

from apps.sites.attachments import attachments_of
from apps.sites.log.history import restored
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Change, StoredFile, User

from ..models import DeliveryTable, Finding, Inspection, SourceTable
from ..models.sources import TableKind
from ..readers import ReadOptions


def page_starts(pages: Sequence[int]) -> list[list[int]]:
    """From the page of each row, the rows on which a page begins.

    >>> page_starts([4, 4, 4, 5])
    [[1, 4], [4, 5]]
    """
    return [[at + 1, page] for at, page in enumerate(pages) if at == 0 or page != pages[at - 1]]


def _parts(kind: str, read: Any) -> list[str]:
    if kind == TableKind.THICKNESS:
        return sorted({row.component for row in read.rows})
    return ["floor"] if kind == TableKind.FLOOR else []


def source_table(
    inspection: Inspection,
    kind: str,
    file: StoredFile,
    options: ReadOptions,
    read: Any,
    found: DeliveryTable | None = None,
) -> SourceTable:
    """Unsaved, and without the ids of its rows. `found` knows what the corrected cells said."""
    source = SourceTable(
        inspection=inspection,
        kind=kind,
        title=found.title if found else "",
        file=file,
        file_sha256=file.sha256,
        read_options=options.recorded(),
        row_count=len(read),
        parts=_parts(kind, read),
        page_starts=page_starts(read.pages),
    )
    source.corrections = [
        {
            **cell.model_dump(),
            "page": source.page_of(cell.row),
            "was": found.found_text(cell.row, cell.column) if found else None,
        }
        for cell in options.corrections
    ]
    return source


def note_pages(actor: User | None, inspection: Inspection, kind: str, read: Any) -> None:
    """For a PDF's table that was imported on its own, so that its readings know their page."""
    if not read.pages or inspection.file is None:
        return
    options = ReadOptions.stored(inspection.read_options)
    source = source_table(inspection, kind, inspection.file, options, read)
    rows: Any = inspection.floor_readings if kind == "floor" else inspection.thickness_readings
    ids = rows.aggregate(first=Min("pk"), last=Max("pk"))
    source.first_id, source.last_id = ids["first"], ids["last"]
    save_record(actor, source)


def _finding_ids(inspection: Inspection) -> Iterator[tuple[int | None, int | None]]:
    for table in inspection.source_tables.filter(kind=TableKind.FINDINGS):
        yield table.first_id, table.last_id


def untouched_findings(inspection: Inspection) -> list[Finding]:
    """Those that its tables raised, and on which nobody has worked since."""
    return [
        finding
        for ids in _finding_ids(inspection)
        for finding in inspection.findings.filter(pk__range=ids, revision=1).order_by("pk")
        if not attachments_of(finding).exists()
    ]


def withdraw_findings(actor: User, inspection: Inspection) -> None:
    for finding in untouched_findings(inspection):
        try:
            with locked(inspection.tank.site):
                remove_record(actor, finding)
        except ProtectedError:
            # Another record rests on it, so it stays.
            continue


def reinstate_findings(actor: User, inspection: Inspection) -> None:
    """Brings back, as the change log has them, those that went with the withdrawal."""
    added = Change.objects.filter(
        tank_id=inspection.tank_id, model=Finding._meta.label_lower, action=Change.Action.ADD
    )
    for ids in _finding_ids(inspection):
        gone = added.filter(object_id__range=ids).exclude(
            object_id__in=inspection.tank.findings.values("pk")
        )
        for _pk, text in sorted(dict(gone.values_list("object_id", "after")).items()):
            finding = restored(Finding, json.loads(text))
            finding._state.adding = True
            finding.revision = 0
            save_record(actor, finding)
