"""Which next outages have moved from one programme to another."""

from dataclasses import dataclass
from datetime import date

from apps.tanks.models import Tank

from ...models.outages import Outage
from ...models.programme import Programme, Slot


@dataclass(frozen=True)
class Move:
    tank: Tank
    was_on: date | None
    planned_on: date | None
    # With no day, one that is listed is due but has no place; any other is not due.
    was_listed: bool
    is_listed: bool


def moves(before: Programme, after: Programme) -> list[Move]:
    """Those that gain or lose a place count too, but not one that has been carried out."""
    earlier, later = (
        {
            (slot.tank_id, slot.outage_number): slot
            for slot in programme.slots.filter(Slot.shown).select_related("tank")
        }
        for programme in (before, after)
    )
    closed = Outage.objects.filter(tank__site=after.site_id, state=Outage.State.CLOSED)
    done = set(closed.values_list("tank", "number"))
    found = []
    for key, slot in (earlier | later).items():
        if slot.recurring or (key in done and key not in later):
            continue
        was_on, now_on = (own[key].planned_on if key in own else None for own in (earlier, later))
        if was_on != now_on:
            found.append(Move(slot.tank, was_on, now_on, key in earlier, key in later))
    return sorted(found, key=lambda move: move.tank.tag_key)
