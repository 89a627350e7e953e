"""Ends restrictions. It needs no engine, so the clock can call it often."""

from django.utils import timezone

from apps.sites.log.write import locked, save_record
from apps.sites.models import User

from ..engine.messages import message
from ..models import Restriction


def end_restriction(actor: User | None, restriction: Restriction, state: str, why: str) -> None:
    restriction.state = state
    restriction.ended_at = timezone.now()
    restriction.end_reason = why
    save_record(actor, restriction)


def lapse_restrictions() -> int:
    """Ends each whose last day has passed, which has its tank assessed at the full fill again."""
    ended = Restriction.objects.live().filter(ends_on__lt=timezone.localdate())
    count = 0
    for found in ended.select_related("tank__site"):
        with locked(found.tank.site):
            # Read again, since another process may have been first.
            if restriction := ended.filter(pk=found.pk).first():
                why = message("restriction.lapsed", "Its last day was {day}.", day=found.ends_on)
                end_restriction(None, restriction, Restriction.State.LAPSED, why)
                count += 1
    return count
