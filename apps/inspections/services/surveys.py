"""Imports a floor survey: a hidden draft takes the readings, and one update publishes it."""

from collections.abc import Iterator
from datetime import date

import numpy as np
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import InterfaceError, OperationalError, transaction

from apps.analysis.engine.messages import message
from apps.jobs.models import Job
from apps.jobs.runner import JobTakenOver, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.files import check_upload_size, store_file
from apps.sites.log.write import locked
from apps.sites.models import Role, StoredFile, User
from apps.tanks.models import Tank

from ..models import FloorReading, Grade, Inspection
from ..readers import SIDES, ZONES, ReadError, ReadOptions, read_floor_survey
from .bulk import ROWS_PER_BATCH, Columns, ReadingsDigest, insert_batch
from .drafts import (
    discard_draft,
    is_repeat,
    notes_on_file,
    publish_draft,
    readings_imported,
    save_draft,
    with_warnings,
)
from .floor_flags import flag_against_records
from .floor_plates import SurveyedFloor, reader_arguments, zones_on
from .imports.against_tank import reading_notices
from .source_tables import note_pages


def queue_floor_survey(
    actor: User, inspection: Inspection, file: File, options: ReadOptions | None = None
) -> Job:
    """Keeps the file under a hidden draft of `inspection`, for a worker to read."""
    site = inspection.tank.site
    require(actor, site, Role.INSPECTOR)
    check_upload_size(file)
    inspection.full_clean()
    with transaction.atomic():
        return queue_stored_survey(actor, inspection, store_file(actor, site, file), options)


def queue_stored_survey(
    actor: User, inspection: Inspection, file: StoredFile, options: ReadOptions | None
) -> Job:
    tank = inspection.tank
    save_draft(inspection, file, options or ReadOptions())
    return enqueue(
        tank.site,
        actor,
        message("import.survey_title", "Import {file} for {tank}", file=file, tank=tank),
        "apps.analysis.tasks.import_and_assess",
        {"inspection_id": inspection.pk, "tank_id": tank.pk},
        subject=tank.job_subject,
    )


def _optional(values: np.ndarray) -> list[float | None]:
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()


def reading_batches(
    draft: Inspection, floor: SurveyedFloor, wanted: np.ndarray
) -> Iterator[Columns]:
    survey, zones = floor.survey, floor.zones
    component_ids = np.array([(zone in zones and zones[zone].pk) or 0 for zone in ZONES])
    plates, sides = np.array(floor.names, dtype=object), np.array(SIDES, dtype=object)
    places = np.flatnonzero(wanted)
    for start in range(0, len(places), ROWS_PER_BATCH):
        rows = places[start : start + ROWS_PER_BATCH]
        yield {
            "inspection_id": [draft.pk] * len(rows),
            "component_id": component_ids[survey.zone[rows]].tolist(),
            "plate": plates[survey.plate_index[rows]].tolist(),
            "side": sides[survey.side[rows]].tolist(),
            "loss_mm": _optional(survey.loss_mm[rows]),
            "x_mm": _optional(survey.x_mm[rows]),
            "y_mm": _optional(survey.y_mm[rows]),
            "source_row": survey.row[rows].tolist(),
            "flags": survey.flags[rows].tolist(),
        }


def _thickness_records(tank: Tank, day: date) -> tuple[object, ...]:
    """What the losses were worked out from."""
    arguments = reader_arguments(zones_on(tank, day), day)
    return arguments["nominal_by_zone"], arguments["nominal_by_plate"]


def _publish(draft: Inspection, floor: SurveyedFloor) -> None:
    survey = floor.survey
    for zone, threshold_mm in survey.threshold_by_zone.items():
        if getattr(draft, f"threshold_{zone}_mm") is None:
            setattr(draft, f"threshold_{zone}_mm", threshold_mm)
    scanned = 1.0 if draft.unlisted_plates_clean else floor.share_of_plates()
    draft.assumed_effectiveness = Grade.C if scanned > 0.5 else Grade.D
    draft.imported_readings = len(survey)
    notes = notes_on_file(draft.tank, draft.inspected_on, draft.file_sha256, survey)
    publish_draft(floor.actor, draft, [*survey.warnings, *notes, *floor.notices])
    note_pages(floor.actor, draft, "floor", survey)


def _import(run: Run, draft: Inspection) -> bool:
    """False if the tank already has this very survey."""
    if is_repeat(draft):
        return False
    run.report(0.05, message("import.reading", "Reading the file"))
    tank, day, file = draft.tank, draft.inspected_on, draft.file
    assert file is not None
    read_against = _thickness_records(tank, day)
    options = ReadOptions.stored(draft.read_options)
    arguments = reader_arguments(zones_on(tank, day), day)
    survey = read_floor_survey(file.read(), file.name, options=options, **arguments)
    floor = SurveyedFloor(run.job.created_by, tank, day, survey)
    with transaction.atomic():
        run.report(0.25, message("import.storing", "Storing the readings"))
        # Left by an attempt that was cut off.
        FloorReading.objects.filter(inspection=draft).delete()
    flag_against_records(floor, draft.sizing_sd_mm)
    floor.notices += reading_notices(tank, day, "floor", survey)
    digest = ReadingsDigest()
    # A zone that the survey adds must not exist before the survey does, so its rows wait.
    added = [ZONES.index(kind) for kind in floor.kinds if not floor.zones[kind].pk]
    waiting = np.isin(survey.zone, added)
    for index, batch in enumerate(reading_batches(draft, floor, ~waiting)):
        with transaction.atomic():
            run.update(progress=0.25 + 0.6 * index * ROWS_PER_BATCH / len(survey))
            insert_batch(FloorReading, batch)
        digest.add(FloorReading, batch)
    with locked(tank.site):
        run.update()
        if is_repeat(draft):
            return False
        if _thickness_records(tank, day) != read_against:
            raise ValidationError(
                message(
                    "import.floor_changed",
                    "The floor's records changed meanwhile. Import it again.",
                )
            )
        floor.record(draft)
        for batch in reading_batches(draft, floor, waiting):
            insert_batch(FloorReading, batch)
            digest.add(FloorReading, batch)
        draft.readings_sha256 = digest.hexdigest()
        _publish(draft, floor)
    return True


def import_floor_survey(run: Run, inspection_id: int) -> str:
    """Reads and publishes a draft, or leaves nothing. Returns what to tell the person."""
    inspection = Inspection.objects.select_related("tank__site").filter(pk=inspection_id).first()
    if inspection is None:
        raise ValidationError(
            message(
                "import.survey_cut_off",
                "The import was cut off, and saved nothing. Upload it again.",
            )
        )
    if inspection.state == Inspection.State.DRAFT:
        try:
            is_new = _import(run, inspection)
        except (JobTakenOver, OperationalError, InterfaceError):
            # Another attempt will take up the draft.
            raise
        except ReadError as error:
            discard_draft(run, inspection)
            raise ValidationError(str(error)) from error
        except Exception:
            discard_draft(run, inspection)
            raise
        if not is_new:
            discard_draft(run, inspection)
            return message(
                "import.nothing_added",
                "This file was already imported for that day, so nothing was added.",
            )
    told = readings_imported(inspection.imported_readings)
    return with_warnings(told, inspection.import_warnings)
