"""Marks tanks as stale and queues their assessment."""

from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from apps.jobs.models import Job
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.models import Record, Role, User
from apps.tanks.models import Tank

from ..models import TankState


def _queue(actor: User | None, tank: Tank) -> Job:
    return enqueue(
        tank.site,
        actor,
        _("Assess %(tank)s") % {"tank": tank},
        "apps.analysis.tasks.assess",
        {"tank_id": tank.pk},
        subject=tank.job_subject,
        join_queued=True,
    )


def request_assessment(actor: User, tank: Tank) -> Job:
    require(actor, tank.site, Role.ENGINEER)
    return _queue(actor, tank)


def mark_stale(actor: User | None, tank: Tank) -> None:
    if not TankState.objects.filter(tank=tank).update(changes=F("changes") + 1):
        TankState.objects.create(tank=tank, changes=1)
    _queue(actor, tank)


def on_records_changed(record: Record, actor: User | None, **_signal: Any) -> None:
    if record.assessed_through:
        affected = Tank.objects.filter(**{record.assessed_through: record.pk})
        for tank in affected.select_related("site"):
            mark_stale(actor, tank)
