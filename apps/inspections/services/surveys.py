"""Imports a floor survey: a hidden draft takes the readings, and one update publishes it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import InterfaceError, OperationalError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core.names import plate_key
from apps.jobs.models import Job
from apps.jobs.runner import JobTakenOver, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.changes import locked, log_change, records_changed, snapshot
from apps.sites.files import check_upload_size, store_file
from apps.sites.models import Role, User
from apps.tanks.models import Component

from ..models import FloorReading, Grade, Inspection
from ..readers import SIDES, ZONES, FloorSurvey, ReadOptions
from .bulk import ROWS_PER_BATCH, Columns, ReadingsDigest, insert_batch
from .floor_plates import SurveyedFloor


def queue_floor_survey(
    actor: User, inspection: Inspection, file: File, options: ReadOptions | None = None
) -> Job:
    """Keeps the file under a hidden draft of `inspection`, for a worker to read."""
    tank = inspection.tank
    require(actor, tank.site, Role.INSPECTOR)
    check_upload_size(file)
    inspection.state = Inspection.State.DRAFT
    inspection.read_options = (options or ReadOptions()).model_dump(
        mode="json", exclude_defaults=True
    )
    inspection.full_clean()
    with transaction.atomic():
        inspection.file = store_file(actor, tank.site, file)
        inspection.file_sha256 = inspection.file.sha256
        inspection.save()
        return enqueue(
            tank.site,
            actor,
            _("Import %(file)s for %(tank)s") % {"file": inspection.file, "tank": tank},
            "apps.analysis.tasks.import_and_assess",
            {"inspection_id": inspection.pk, "tank_id": tank.pk},
            subject=tank.job_subject,
        )


def _optional(values: np.ndarray) -> list[float | None]:
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()


def _batches(
    draft: Inspection, survey: FloorSurvey, zones: Mapping[str, Component], names: list[str]
) -> Iterator[Columns]:
    component_ids = np.array([zones[zone].pk if zone in zones else 0 for zone in ZONES])
    plates, sides = np.array(names, dtype=object), np.array(SIDES, dtype=object)
    for start in range(0, len(survey), ROWS_PER_BATCH):
        rows = slice(start, start + ROWS_PER_BATCH)
        yield {
            "inspection_id": [draft.pk] * len(survey.row[rows]),
            "component_id": component_ids[survey.zone[rows]].tolist(),
            "plate": plates[survey.plate_index[rows]].tolist(),
            "side": sides[survey.side[rows]].tolist(),
            "loss_mm": _optional(survey.loss_mm[rows]),
            "x_mm": _optional(survey.x_mm[rows]),
            "y_mm": _optional(survey.y_mm[rows]),
            "source_row": survey.row[rows].tolist(),
            "flags": survey.flags[rows].tolist(),
        }


def _same_file(draft: Inspection) -> Any:
    earlier = Inspection.objects.published().filter(tank__site=draft.tank.site)
    return earlier.filter(file_sha256=draft.file_sha256).select_related("tank")


def _is_repeat(draft: Inspection) -> bool:
    return _same_file(draft).filter(tank=draft.tank, inspected_on=draft.inspected_on).exists()


def _notes_on_file(draft: Inspection, survey: FloorSurvey) -> Iterator[tuple[str, str]]:
    if twin := _same_file(draft).first():
        text = _("The same file was imported for %(tank)s, dated %(day)s.")
        yield "same_file", text % {"tank": twin.tank, "day": twin.inspected_on}
    if survey.inspected_on and survey.inspected_on != draft.inspected_on:
        yield "other_date", _("The file gives the date %s.") % survey.inspected_on
    if survey.tank and plate_key(survey.tank) != plate_key(draft.tank.tag):
        yield "other_tank", _("The file names the tank %s.") % survey.tank


def _publish(actor: User | None, draft: Inspection, floor: SurveyedFloor) -> None:
    survey = floor.survey
    warnings = [*survey.warnings, *_notes_on_file(draft, survey), *floor.record_plates(actor)]
    draft.import_warnings = [{"code": code, "message": str(text)} for code, text in warnings]
    for zone, threshold_mm in survey.threshold_by_zone.items():
        if getattr(draft, f"threshold_{zone}_mm") is None:
            setattr(draft, f"threshold_{zone}_mm", threshold_mm)
    scanned = 1.0 if draft.unlisted_plates_clean else floor.share_of_plates()
    draft.assumed_effectiveness = Grade.C if scanned > 0.5 else Grade.D
    draft.imported_readings = len(survey)
    draft.state, draft.revision = Inspection.State.PUBLISHED, 1
    draft.full_clean()
    draft.save()
    log_change(actor, draft, None, snapshot(draft))
    records_changed.send(Inspection, record=draft, actor=actor)


def _discard(run: Run, draft: Inspection) -> None:
    with transaction.atomic():
        run.update()
        file = draft.file
        FloorReading.objects.filter(inspection=draft).delete()
        draft.delete()
        if file:
            file.delete()


def _import(run: Run, draft: Inspection) -> bool:
    """False if the tank already has this very survey."""
    if _is_repeat(draft):
        return False
    run.report(0.05, _("Reading the file"))
    floor = SurveyedFloor(draft)
    with transaction.atomic():
        run.report(0.25, _("Storing the readings"))
        # Left by an attempt that was cut off.
        FloorReading.objects.filter(inspection=draft).delete()
    digest = ReadingsDigest()
    batches = _batches(draft, floor.survey, floor.zones, floor.plate_names())
    for index, batch in enumerate(batches):
        with transaction.atomic():
            run.update(progress=0.25 + 0.6 * index * ROWS_PER_BATCH / len(floor.survey))
            insert_batch(FloorReading, batch)
        digest.add(FloorReading, batch)
    draft.readings_sha256 = digest.hexdigest()
    with locked(draft.tank.site):
        run.update()
        if _is_repeat(draft):
            return False
        _publish(run.job.created_by, draft, floor)
    return True


def import_floor_survey(run: Run, inspection_id: int) -> str:
    """Reads and publishes a draft, or leaves nothing. Returns what to tell the person."""
    inspection = Inspection.objects.select_related("tank__site").filter(pk=inspection_id).first()
    if inspection is None:
        raise ValidationError(_("The import was cut off, and saved nothing. Upload it again."))
    if inspection.state == Inspection.State.DRAFT:
        try:
            is_new = _import(run, inspection)
        except (JobTakenOver, OperationalError, InterfaceError):
            # Another attempt will take up the draft.
            raise
        except Exception:
            _discard(run, inspection)
            raise
        if not is_new:
            _discard(run, inspection)
            return _("This file was already imported for that day, so nothing was added.")
    count, warnings = inspection.imported_readings, len(inspection.import_warnings)
    told = ngettext("Imported %d reading.", "Imported %d readings.", count) % count
    if warnings:
        more = ngettext("Its page shows %d warning.", "Its page shows %d warnings.", warnings)
        return f"{told} {more % warnings}"
    return told
