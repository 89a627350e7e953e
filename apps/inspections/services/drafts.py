"""The hidden inspection under which a file is read, until it is published or discarded."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.names import plate_key
from apps.jobs.runner import Run
from apps.sites.log.write import log_change, records_changed, snapshot
from apps.sites.models import StoredFile, User
from apps.tanks.models import Tank

from ..models import FloorReading, Inspection
from ..models.uploads import Upload
from ..readers import FloorSurvey, Notice, ReadOptions, Records

WARNINGS_IN_MESSAGE = 3


def save_draft(inspection: Inspection, file: StoredFile, options: ReadOptions) -> None:
    """Of a file that holds several tanks or surveys, this inspection's part will be read."""
    own = {"tank": inspection.tank.tag, "survey_date": inspection.inspected_on}
    options = ReadOptions.model_validate(own | options.stated())
    inspection.state, inspection.read_options = Inspection.State.DRAFT, options.stated()
    inspection.file, inspection.file_sha256 = file, file.sha256
    inspection.full_clean()
    inspection.save()


def _same_file(tank: Tank, sha256: str) -> QuerySet[Inspection]:
    earlier = Inspection.objects.published().filter(tank__site=tank.site)
    return earlier.filter(file_sha256=sha256).select_related("tank")


def is_repeat(draft: Inspection) -> bool:
    """One workbook may hold floor, shell and levels, so only the same part of it is a repeat."""
    twins = _same_file(draft.tank, draft.file_sha256).filter(
        tank=draft.tank, inspected_on=draft.inspected_on
    )
    sheet = draft.read_options.get("sheet")
    return any(
        _file_kind(twin) == _file_kind(draft) and twin.read_options.get("sheet", sheet) == sheet
        for twin in twins
    )


def _file_kind(inspection: Inspection) -> str:
    upload = Upload.objects.filter(file=inspection.file_id).first()
    return upload.kind if upload else "floor"


def notes_on_file(
    tank: Tank, day: date | None, sha256: str, read: FloorSurvey | Records[Any]
) -> Iterator[Notice]:
    if twin := _same_file(tank, sha256).first():
        text = _("The same file was already imported for %(tank)s, dated %(day)s.")
        yield Notice("same_file", text % {"tank": twin.tank, "day": twin.inspected_on})
    if day and read.inspected_on and read.inspected_on != day:
        yield Notice("other_date", _("The file gives the date %s.") % read.inspected_on)
    if read.tank and plate_key(read.tank) != plate_key(tank.tag):
        yield Notice("other_tank", _("The file names the tank %s.") % read.tank)


def as_json(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [{"code": code, "message": str(message)} for code, message in notices]


def with_warnings(message: str, warnings: list[dict[str, str]]) -> str:
    """A job's message: over REST it is all that the sender sees."""
    shown = [warning["message"] for warning in warnings[:WARNINGS_IN_MESSAGE]]
    if len(warnings) > len(shown):
        shown.append(_("Warnings in all: %d.") % len(warnings))
    return " ".join([message, *shown])


def publish_draft(actor: User | None, draft: Inspection, notices: Iterable[Notice]) -> None:
    draft.import_warnings = as_json(notices)
    draft.state, draft.revision = Inspection.State.PUBLISHED, 1
    draft.full_clean()
    draft.save()
    log_change(actor, draft, None, snapshot(draft))
    records_changed.send(Inspection, record=draft, actor=actor)
    # The inspection is this import's entry in the log.
    Upload.objects.filter(file=draft.file_id).update(
        imported_at=timezone.now(), entered={}, warnings=draft.import_warnings
    )


def discard_draft(run: Run, draft: Inspection) -> None:
    """A file that came through a preview stays there, to be corrected."""
    with transaction.atomic():
        run.update()
        file = draft.file
        FloorReading.objects.filter(inspection=draft).delete()
        draft.delete()
        if file and not file.uploads.exists():
            file.delete()
