"""Queues evidence packs."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.fields import not_in_future
from apps.jobs.models import Job
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.models import Role, Site, User

HANDLER = "apps.evidence.tasks.make_pack"


def request_pack(actor: User, site: Site, as_of: date | None = None) -> Job:
    require(actor, site, Role.AUDITOR)
    today = timezone.localdate()
    try:
        not_in_future(as_of or today)
    except ValidationError as error:
        raise ValidationError({"as_of": error}) from None
    as_of = min(as_of or today, today)
    first = site.changes.order_by("sequence").values_list("recorded_at", flat=True).first()
    if first and as_of < timezone.localdate(first):
        fault = _("This site's records begin on %s. Choose that day or a later one.")
        raise ValidationError({"as_of": fault % timezone.localdate(first)})
    return enqueue(
        site,
        actor,
        message("pack_job.title", "Evidence pack as of {day}", day=as_of),
        HANDLER,
        {"as_of": as_of.isoformat()},
        subject=f"pack:{site.pk}:{as_of}",
        join_queued=True,
    )
