"""The hidden inspection under which a file is read, until it is published or discarded."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.analysis.engine.messages import joined, message
from apps.core.names import plate_key
from apps.jobs.models import UNFINISHED, Job
from apps.jobs.runner import Run
from apps.sites.log.write import log_change, records_changed, snapshot
from apps.sites.models import StoredFile, User
from apps.tanks.models import Tank

from ..models import FloorReading, Inspection
from ..models.uploads import Upload
from ..readers import FloorSurvey, Notice, ReadOptions, Records
from .repeats import is_table_imported, tables_of

WARNINGS_IN_MESSAGE = 3


def save_draft(inspection: Inspection, file: StoredFile, options: ReadOptions) -> None:
    """Of a file that holds several tanks or surveys, this inspection's part will be read."""
    own = {"tank": inspection.tank.tag, "survey_date": inspection.inspected_on}
    options = ReadOptions.model_validate(own | options.stated())
    inspection.state, inspection.read_options = Inspection.State.DRAFT, options.recorded()
    inspection.file, inspection.file_sha256 = file, file.sha256
    inspection.full_clean()
    inspection.save()


def _same_file(tank: Tank, sha256: str) -> QuerySet[Inspection]:
    earlier = Inspection.objects.published().filter(tank__in=tank.site.tanks.all())
    return earlier.filter(file_sha256=sha256).select_related("tank")


def is_repeat(draft: Inspection) -> bool:
    """One workbook may hold floor, shell and levels, so only the same part of it is a repeat."""
    return any(is_table_imported(draft, *table) for table in tables_of(draft))


def notes_on_file(
    tank: Tank, day: date | None, sha256: str, read: FloorSurvey | Records[Any]
) -> Iterator[Notice]:
    if twin := _same_file(tank, sha256).first():
        text = message(
            "import.same_survey_file",
            "The same file was already imported for {tank}, dated {day}.",
            tank=twin.tank,
            day=twin.inspected_on,
        )
        yield Notice("same_file", text)
    if day and read.inspected_on and read.inspected_on != day:
        text = message("import.other_date", "The file gives the date {day}.", day=read.inspected_on)
        yield Notice("other_date", text)
    if read.tank and plate_key(read.tank) != plate_key(tank.tag):
        text = message("import.other_tank", "The file names the tank {tank}.", tank=read.tank)
        yield Notice("other_tank", text)


def as_json(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [{"code": code, "message": str(text)} for code, text in notices]


def readings_imported(count: int) -> str:
    if count == 1:
        return message("import.one_reading", "Imported 1 reading.")
    return message("import.readings", "Imported {count:,} readings.", count=count)


def with_warnings(message: str, warnings: list[dict[str, str]]) -> str:
    """A job's message: over REST it is all that the sender sees."""
    shown = [warning["message"] for warning in warnings[:WARNINGS_IN_MESSAGE]]
    if len(warnings) > len(shown):
        shown.append(_warnings_in_all(len(warnings)))
    return joined([message, *shown], " ")


def _warnings_in_all(count: int) -> str:
    return message("import.warnings_in_all", "Warnings in all: {count:d}.", count=count)


def publish_inspection(actor: User | None, draft: Inspection, notices: Iterable[Notice]) -> None:
    draft.import_warnings = as_json(notices)
    draft.state, draft.revision = Inspection.State.PUBLISHED, 1
    draft.full_clean()
    draft.save()
    log_change(actor, draft, None, snapshot(draft))
    records_changed.send(Inspection, record=draft, actor=actor)


def publish_draft(actor: User | None, draft: Inspection, notices: Iterable[Notice]) -> None:
    publish_inspection(actor, draft, notices)
    # The inspection is this import's entry in the log.
    Upload.objects.filter(file=draft.file_id).update(
        imported_at=timezone.now(),
        entered={},
        warnings=draft.import_warnings,
        messages_json=draft.messages_json,
    )


def delete_draft(draft: Inspection) -> None:
    """A file that came through a preview stays there, to be corrected."""
    file = draft.file
    FloorReading.objects.filter(inspection=draft).delete()
    draft.delete()
    if file and not file.uploads.exists():
        file.delete()


def discard_draft(run: Run, draft: Inspection) -> None:
    with transaction.atomic():
        run.write()
        delete_draft(draft)


def discard_abandoned() -> None:
    """Removes the drafts of imports whose jobs ended without them, as when each try was killed."""
    drafts = Inspection._base_manager.filter(state=Inspection.State.DRAFT)
    # A draft is saved together with its job, so each that is listed first shows its job next.
    listed = set(drafts.values_list("pk", flat=True))
    if not listed:
        return
    unfinished = Job.objects.filter(state__in=UNFINISHED).values_list("arguments", flat=True)
    for pk in listed - {arguments.get("inspection_id") for arguments in unfinished}:
        with transaction.atomic():
            if draft := drafts.select_for_update().filter(pk=pk).first():
                delete_draft(draft)
