"""The order of a finding or an outage job."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.inspections.models.findings import Finding
from apps.sites.access import require
from apps.sites.log.write import locked
from apps.sites.models import Role, User
from apps.tanks.models import Tank

from ...models import OutageJob, RepairOrder
from ..due_repairs import FINDING, OUTAGE_JOB
from ..work_orders import save_order


def _tank_of(actor: User, repair: str) -> Tank | None:
    named = re.fullmatch(rf"({FINDING}|{OUTAGE_JOB})-([1-9][0-9]{{0,17}})", repair)
    if named is None:
        return None
    if named[1] == FINDING:
        finding = Finding.objects.visible_to(actor).filter(pk=named[2]).first()
        return finding.tank if finding else None
    job = OutageJob.objects.visible_to(actor).filter(pk=named[2]).first()
    return job.outage.tank if job else None


def record_repair_order(actor: User, repair: str, **values: Any) -> RepairOrder:
    """Adds or updates it, as `record_work_order` does. `repair` is such as "finding-12"."""
    tank = _tank_of(actor, repair)
    if tank is None:
        raise ValidationError({"repair": _("There is no such finding or outage job.")})
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        order = tank.repair_orders.filter(repair=repair).first()
        return save_order(actor, order or RepairOrder(tank=tank, repair=repair), values)
