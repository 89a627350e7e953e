"""The job that records a delivery: every inspection of it, or none."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.analysis.engine.messages import joined, message
from apps.jobs.models import Job
from apps.jobs.runner import JobFailed, Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Attachment, Role, User

from ...models import Delivery, Inspection
from ...readers import ReadError
from ..drafts import readings_imported
from ..repeats import is_table_imported
from .intake import held_open
from .reading import TableReader
from .review import DeliveryReview, Visit, review_delivery
from .writing import about, write_inspection


def queue_delivery(actor: User, delivery: Delivery, review: DeliveryReview | None = None) -> Job:
    """Refuses a delivery that has anything open. `review` spares reading it again."""
    require(actor, delivery.site, Role.INSPECTOR)
    if not delivery.imported_at:
        review = review or review_delivery(actor, delivery)
        if not review.ready:
            raise ValidationError(review.obstacles)
    with held_open(actor, delivery):
        delivery.job = enqueue(
            delivery.site,
            actor,
            message("import.title", "Import {file}", file=delivery),
            "apps.inspections.services.deliveries.commit.run_delivery",
            {"delivery_id": delivery.pk},
            subject=delivery.tank.job_subject if delivery.tank else "",
        )
        delivery.save(update_fields=["job"])
    return delivery.job


def _attach_other_files(actor: User, delivery: Delivery, visit: Visit) -> None:
    """A file of which no table is imported, such as a scan, is kept with the inspection."""
    read = delivery.tables.exclude(kind="").values("file")
    for each in delivery.files.exclude(file__in=read).select_related("file"):
        attachment = Attachment(
            site=delivery.site,
            model=Inspection._meta.label_lower,
            object_id=visit.inspection.pk,
            file=each.file,
            file_sha256=each.file.sha256,
        )
        save_record(actor, attachment)


def _record(actor: User, delivery: Delivery, visit: Visit, reader: TableReader) -> None:
    """The records may have changed since the files were read, before the lock was taken."""
    inspection = visit.inspection
    shares = [reader.read_for(each, visit.tank, inspection.inspected_on) for each in visit.shares]
    for table in (share.table for share in shares):
        if is_table_imported(inspection, table.kind, table.file.sha256, table.read_options):
            raise JobFailed(
                message("import.repeat", "This file was already imported for that day.")
            )
    write_inspection(actor, inspection, shares)
    _attach_other_files(actor, delivery, visit)


def _summary(inspections: list[Inspection]) -> str:
    count = len(inspections)
    told: list[str]
    if count == 1:
        told = [message("delivery.one_inspection", "Recorded 1 inspection.")]
    else:
        told = [message("delivery.inspections", "Recorded {count:d} inspections.", count=count)]
    if readings := sum(one.imported_readings for one in inspections):
        told.append(readings_imported(readings))
    if warnings := sum(len(one.import_warnings) for one in inspections):
        told.append(
            message("import.warnings_in_all", "Warnings in all: {count:d}.", count=warnings)
        )
    return joined(told, " ")


def _import(run: Run, delivery: Delivery) -> None:
    actor = run.job.created_by
    assert actor is not None
    require(actor, delivery.site, Role.INSPECTOR)
    run.report(0.1, message("import.reading", "Reading the file"))
    review = review_delivery(actor, delivery)
    if not review.ready:
        raise ValidationError(review.obstacles)
    run.report(0.4, message("import.saving", "Saving the records"))
    with locked(delivery.site):
        reader = TableReader(delivery)
        for visit in review.visits:
            try:
                _record(actor, delivery, visit, reader)
            except ReadError as error:
                raise JobFailed(about(visit.tank.tag, str(error))) from error
        delivery.imported_at = timezone.now()
        delivery.inspection_ids = [visit.inspection.pk for visit in review.visits]
        delivery.save(update_fields=["imported_at", "inspection_ids"])
        run.update(progress=0.95)


def run_delivery(run: Run, delivery_id: int) -> Outcome:
    delivery = Delivery.objects.select_related("site", "tank").get(pk=delivery_id)
    if not delivery.imported_at:
        _import(run, delivery)
    inspections = list(Inspection.objects.filter(pk__in=delivery.inspection_ids))
    shown = inspections[0] if len(inspections) == 1 else delivery
    return Outcome(_summary(inspections), shown.get_absolute_url())
