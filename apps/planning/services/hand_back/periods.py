"""The days that an outage covers, and so which inspections and repairs belong to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import takewhile

from django.db.models import Count, QuerySet

from apps.inspections.models import Inspection, InspectionKind
from apps.tanks.models import Tank

from ...models import Opening, Outage

# As in the engine, inspections closer together than this are of one outage.
HALF_YEAR = timedelta(days=182)
ONE_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Period:
    first_day: date
    last_day: date

    @property
    def ends(self) -> tuple[date, date]:
        return self.first_day, self.last_day


def opening_under_way(tank: Tank) -> Opening | None:
    return tank.openings.filter(ended_on=None).first()


def counted_internals(tank: Tank) -> QuerySet[Inspection]:
    """Oldest first."""
    internal = tank.inspections.counted().filter(kind=InspectionKind.INTERNAL)
    return internal.order_by("inspected_on", "id")


def period_of_opening(opening: Opening) -> Period:
    tank = opening.tank
    outages = tank.outages.select_related("inspection")
    return period_among(opening, tank.openings.all(), outages, counted_internals(tank))


def period_among(
    opening: Opening,
    openings: Iterable[Opening],
    outages: Iterable[Outage],
    internals: Iterable[Inspection],
) -> Period:
    """A status is often set late, so a day that was assumed reaches back to the inspection.

    The lists are those of the tank, oldest first.
    """
    first_day = opening.opened_on
    if opening.day_assumed:
        earliest = first_day - HALF_YEAR
        if before := [one for one in openings if one.pk < opening.pk]:
            earliest = max(earliest, before[-1].last_day + ONE_DAY)
        for outage in takewhile(lambda outage: outage.pk != opening.outage_id, outages):
            if outage.inspection:
                earliest = max(earliest, outage.inspection.inspected_on + HALF_YEAR)
        found = next((one for one in internals if one.inspected_on >= earliest), None)
        first_day = min(first_day, found.inspected_on) if found else first_day
    # A record may bear tomorrow's date, since time zones differ.
    return Period(first_day, opening.ended_on or opening.last_day + ONE_DAY)


def opening_of(outage: Outage) -> Opening | None:
    """The opening that is the outage: the one under way, or the last of a closed outage."""
    opening = outage.openings.last()
    if opening is None or opening.ended_on is None:
        return opening
    if outage.state != Outage.State.CLOSED:
        return None
    inspection = outage.inspection
    return None if inspection and inspection.inspected_on > opening.ended_on else opening


def period_of(outage: Outage) -> Period | None:
    """None for one that has not begun. Without an opening, it is known by its inspection."""
    if opening := opening_of(outage):
        return period_of_opening(opening)
    if outage.inspection:
        day = outage.inspection.inspected_on
        return Period(day, day + HALF_YEAR)
    return None


def internal_inspections(tank: Tank, period: Period) -> QuerySet[Inspection]:
    """The files and entries that together are the period's one internal inspection."""
    internal = tank.inspections.published().filter(kind=InspectionKind.INTERNAL)
    return internal.filter(inspected_on__range=period.ends).order_by("inspected_on", "id")


def later_parts(tank: Tank) -> dict[int, list[Inspection]]:
    """By the id of each opening's first internal inspection, the others of that opening."""
    parts: dict[int, list[Inspection]] = {}
    taken: set[Inspection] = set()
    for opening in tank.openings.select_related("outage"):
        own_rows = internal_inspections(tank, period_of_opening(opening)).select_related("file")
        found: QuerySet[Inspection] = own_rows.annotate(finding_count=Count("findings"))
        if own := [one for one in found if one not in taken]:
            parts[own[0].pk] = own[1:]
            taken.update(own)
    return parts
