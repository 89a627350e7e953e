"""Keeps the dates in force."""

from django.utils import timezone

from apps.tanks.models import Status, Tank

from ..models import Assessment, DueDate


def publish_dates(tank: Tank, assessment: Assessment) -> None:
    """Puts the assessment's dates in force. The caller holds the site's lock."""
    now = timezone.now()
    in_force = tank.due_dates.in_force()
    if tank.status == Status.RETIRED:
        in_force.update(superseded_at=now)
        return
    before = {date.kind: date for date in in_force}
    if before and all(date.assessment_id == assessment.pk for date in before.values()):
        return
    in_force.update(superseded_at=now)
    for due in assessment.result.dues:
        new_cycle = due.kind in before and due.counted_from > before[due.kind].counted_from
        DueDate.objects.create(
            tank=tank,
            assessment=assessment,
            cause=DueDate.Cause.INSPECTION if new_cycle else DueDate.Cause.ASSESSMENT,
            recorded_at=now,
            **due.model_dump(exclude={"candidates"}),
        )
