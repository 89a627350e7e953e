"""The one importer: a file is uploaded, previewed and corrected, then imported whole by a job."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import InterfaceError, OperationalError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.jobs.models import UNFINISHED, Job
from apps.jobs.runner import JobFailed, JobTakenOver, Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.files import check_upload_size, store_file
from apps.sites.log.write import locked, log_change, snapshot
from apps.sites.models import Site, User
from apps.tanks.models import Tank

from ..models import Inspection, InspectionKind
from ..models.uploads import SURVEY_KINDS, FileKind, Upload, role_to_import
from ..readers import KINDS, Notice, Preview, Question, ReadError, ReadOptions, preview
from ..readers.parts import holds_only_checks
from ..readers.tables.table import open_table
from . import drafts
from .floor_plates import reader_arguments, zones_on
from .imports.against_tank import course_notices, reading_notices
from .imports.checks import ChecksPlan
from .imports.floor import FloorPlan
from .imports.layout import LayoutPlan
from .imports.plan import Outdated, Plan
from .imports.register.plan import RegisterPlan
from .imports.repairs import RepairsPlan
from .imports.settlement import SettlementPlan
from .imports.thickness import ThicknessPlan
from .source_tables import note_pages
from .surveys import queue_stored_survey

UNFINISHED_KEPT_FOR = timedelta(days=30)
# A register whose plan others outdate so often is planned under the lock, so that it ends.
PLANS_OUTSIDE_THE_LOCK = 3
PLANS: dict[str, type[Plan]] = {
    "floor": FloorPlan,
    "thickness": ThicknessPlan,
    "settlement": SettlementPlan,
    "checks": ChecksPlan,
    "repairs": RepairsPlan,
    "layout": LayoutPlan,
    "register": RegisterPlan,
}
INSPECTION_KINDS = {
    "floor": (InspectionKind.INTERNAL,),
    "thickness": (InspectionKind.EXTERNAL_THICKNESS, InspectionKind.INTERNAL),
    "settlement": (
        InspectionKind.EXTERNAL_VISUAL,
        InspectionKind.EXTERNAL_THICKNESS,
        InspectionKind.INTERNAL,
    ),
    "checks": (
        InspectionKind.EXTERNAL_VISUAL,
        InspectionKind.EXTERNAL_THICKNESS,
        InspectionKind.INTERNAL,
    ),
}
RESULT_PAGES = {"repairs": "repairs", "layout": "floor-map"}


def start_upload(
    actor: User,
    site: Site,
    kind: str,
    file: File,
    tank: Tank | None = None,
    options: ReadOptions | None = None,
) -> Upload:
    require(actor, site, role_to_import(kind))
    check_upload_size(file)
    if kind == FileKind.REGISTER:
        tank = None
    elif tank is None or tank.site_id != site.pk:
        raise ValidationError({"tank": _("Choose the tank that the file is of.")})
    if kind in (FileKind.THICKNESS, FileKind.SETTLEMENT) and not (options and options.columns):
        file.seek(0)
        # Read as levels or as a course, its figures would mean something else.
        kind = FileKind.CHECKS if holds_only_checks(file.read(), file.name or "") else kind
        file.seek(0)
    stale = site.uploads.filter(
        imported_at=None, uploaded_at__lt=timezone.now() - UNFINISHED_KEPT_FOR
    )
    with transaction.atomic():
        for abandoned in stale.exclude(job__state__in=UNFINISHED):
            _delete(abandoned)
        stored = store_file(actor, site, file)
        upload = Upload(site=site, kind=kind, tank=tank, uploaded_by=actor, file=stored)
        upload.file_sha256 = stored.sha256
        upload.read_options = options.stated() if options else {}
        upload.full_clean()
        upload.save()
    return upload


def _check_open(actor: User, upload: Upload) -> None:
    """The caller holds the site's lock."""
    require(actor, upload.site, role_to_import(upload.kind))
    stored = Upload.objects.filter(pk=upload.pk, imported_at=None).first()
    if stored is None or stored.is_running:
        raise ValidationError(_("This file is being imported, or has been."))


def correct_upload(actor: User, upload: Upload) -> None:
    """Keeps the answers that were set on `upload`."""
    with locked(upload.site):
        _check_open(actor, upload)
        upload.job = None
        upload.save(update_fields=["read_options", "product_matches", "entered", "job"])


def _delete(upload: Upload) -> None:
    # A job that was given up may have left its draft.
    for draft in Inspection.objects.filter(file=upload.file, state=Inspection.State.DRAFT):
        draft.floor_readings.all().delete()
        draft.delete()
    upload.delete()
    upload.file.delete()


def discard_upload(actor: User, upload: Upload) -> None:
    with locked(upload.site):
        _check_open(actor, upload)
        _delete(upload)


@dataclass
class Review:
    """`plan` is there once nothing stands in the way of the import."""

    read: Preview
    plan: Plan | None = None


def _notices(plan: Plan, day: date | None) -> list[Notice]:
    upload = plan.upload
    notices = [*plan.read.warnings, *plan.report.warnings]
    if upload.tank:
        notices[:0] = drafts.notes_on_file(upload.tank, day, upload.file_sha256, plan.read)
        on = day or getattr(plan.read, "inspected_on", None) or plan.day
        notices += reading_notices(upload.tank, on, upload.kind, plan.read)
        if upload.kind == FileKind.THICKNESS:
            notices += course_notices(upload.tank, on, plan.read.rows)
    twins = upload.site.uploads.filter(kind=upload.kind, file_sha256=upload.file_sha256)
    if upload.kind not in SURVEY_KINDS and (twin := twins.exclude(imported_at=None).first()):
        imported_on = timezone.localdate(twin.imported_at)
        text = message(
            "import.same_file", "The same file was already imported on {day}.", day=imported_on
        )
        notices.insert(0, Notice("same_file", text))
    return notices


def _floor_records(upload: Upload, day: date) -> dict[str, Any]:
    if upload.tank is None or upload.kind != FileKind.FLOOR:
        return {}
    return reader_arguments(zones_on(upload.tank, day), day)


def review(actor: User, upload: Upload, day: date | None = None) -> Review:
    """How the file would be imported as a survey of `day`. It writes nothing."""
    on = day or timezone.localdate()
    file = upload.file
    read = preview(
        upload.kind, file.read(), file.name, upload.options, **_floor_records(upload, on)
    )
    if read.result is None:
        return Review(read)
    try:
        plan = PLANS[upload.kind](actor, upload, read.result, on)
    except Question as question:
        read.questions = (question,)
    except ReadError as error:
        read.errors, read.error_count = tuple(error.faults or [error]), error.count
    else:
        read.warnings = tuple(_notices(plan, day))
        return Review(read, plan)
    return Review(read)


def queue_import(actor: User, upload: Upload, inspection: Inspection | None = None) -> Job:
    """`inspection` is the unsaved inspection that a survey becomes."""
    with locked(upload.site):
        _check_open(actor, upload)
        if upload.kind in SURVEY_KINDS:
            if inspection is None or inspection.kind not in INSPECTION_KINDS[upload.kind]:
                raise ValidationError({"kind": _("Say in which inspection this was measured.")})
            assert upload.tank is not None
            inspection.tank = upload.tank
        if inspection and upload.kind == FileKind.FLOOR:
            upload.job = queue_stored_survey(actor, inspection, upload.file, upload.options)
        else:
            if inspection:
                drafts.save_draft(inspection, upload.file, upload.options)
            else:
                upload.read_options = {**upload.read_options, "rules": upload.options.rules}
            upload.job = enqueue(
                upload.site,
                actor,
                message("import.title", "Import {file}", file=upload.file),
                "apps.inspections.services.uploads.run_import",
                {"upload_id": upload.pk, "inspection_id": inspection.pk if inspection else None},
                subject=upload.tank.job_subject if upload.tank else "",
            )
        if inspection and drafts.is_repeat(inspection):
            text = _("This file was already imported for that day.")
            raise ValidationError({"inspected_on": text})
        upload.save(update_fields=["job", "read_options"])
    return upload.job


def _save(run: Run, plan: Plan, draft: Inspection | None) -> str:
    """Under the site's lock."""
    actor, upload, day = plan.actor, plan.upload, draft.inspected_on if draft else None
    notices = _notices(plan, day)
    first_entry = upload.site.changes.values_list("sequence", flat=True)[0] + 1
    told = drafts.with_warnings(plan.write(draft), drafts.as_json(notices))
    if draft:
        drafts.publish_draft(actor, draft, notices)
        note_pages(actor, draft, upload.kind, plan.read)
    else:
        upload.imported_at, upload.entered = timezone.now(), {}
        upload.warnings = drafts.as_json(notices)
        upload.save()
        # All entries from that one to this are the file's work.
        log_change(actor, upload, None, snapshot(upload) | {"first_entry": first_entry})
    run.report(0.95, told)
    return told


def _write(run: Run, upload: Upload, draft: Inspection | None) -> str:
    actor, file, kind = run.job.created_by, upload.file, KINDS[upload.kind]
    assert actor is not None
    require(actor, upload.site, role_to_import(upload.kind))
    run.report(0.1, message("import.reading", "Reading the file"))
    options = ReadOptions.stored(draft.read_options) if draft else upload.recorded_options
    read = kind.read(open_table(file.read(), kind.layout, options), file.name)
    run.report(0.3, message("import.saving", "Saving the records"))
    day = draft.inspected_on if draft else None
    for _attempt in range(PLANS_OUTSIDE_THE_LOCK if upload.kind == FileKind.REGISTER else 0):
        with suppress(Outdated):
            register = RegisterPlan(actor, upload, read, timezone.localdate())
            register.prepare()
            with locked(upload.site):
                return _save(run, register, None)
    with locked(upload.site):
        if draft and drafts.is_repeat(draft):
            raise JobFailed(
                message("import.repeat", "This file was already imported for that day.")
            )
        plan = PLANS[upload.kind](actor, upload, read, day or timezone.localdate())
        return _save(run, plan, draft)


def run_import(run: Run, upload_id: int, inspection_id: int | None) -> Outcome:
    """The job of every kind but floor surveys: all of the file is saved, or none of it."""
    upload = Upload.objects.select_related("site", "tank", "file").get(pk=upload_id)
    draft = Inspection.objects.filter(pk=inspection_id).first() if inspection_id else None
    if inspection_id and draft is None:
        raise JobFailed(
            message("import.cut_off", "The import was cut off, and saved nothing. Import it again.")
        )
    try:
        told = run.job.message if upload.imported_at else _write(run, upload, draft)
    except (JobTakenOver, OperationalError, InterfaceError):
        # Another attempt will take up the draft.
        raise
    except Exception as error:
        if draft:
            drafts.discard_draft(run, draft)
        if isinstance(error, ReadError):
            raise JobFailed(str(error)) from error
        raise
    if draft:
        return Outcome(told, draft.get_absolute_url())
    if upload.tank:
        return Outcome(told, reverse(RESULT_PAGES[upload.kind], args=[upload.tank_id]))
    return Outcome(told, reverse("tanks", args=[upload.site_id]))
