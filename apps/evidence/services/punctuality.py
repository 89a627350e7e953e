"""Whether inspections were made by the date that was in force on their day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, Greatest, TruncDate
from django.utils import timezone
from django.utils.translation import pgettext

from apps.analysis.models import DueDate
from apps.inspections.models import Inspection, InspectionKind
from apps.sites.models import Site


@dataclass(frozen=True)
class Punctuality:
    label: str
    on_time: int
    made: int

    @property
    def share(self) -> str:
        if not self.made:
            return "\N{EM DASH}"
        # Rounded down, so that one late inspection never reads as 100 %.
        return f"{100 * self.on_time // self.made}\N{NO-BREAK SPACE}%"


def closed_cycles(site: Site, until: datetime | None = None) -> QuerySet[DueDate]:
    """The dates that an inspection started, each with `was_due_on`, the date that it had to meet.

    An inspection from before its date was set here had none to meet, and is left out.
    A date that waited for data had to be met only by the end of that wait.
    """
    same = DueDate.objects.filter(
        tank=OuterRef("tank"), kind=OuterRef("kind"), pk__lt=OuterRef("pk")
    )
    met = same.alias(set_on=TruncDate("recorded_at")).filter(
        set_on__lte=OuterRef("counted_from"), counted_from__lt=OuterRef("counted_from")
    )
    met = met.annotate(last_day=Greatest("due_on", Coalesce("data_awaited_until", "due_on")))
    that_day = Inspection.objects.published().filter(
        tank=OuterRef("tank"), inspected_on=OuterRef("counted_from")
    )
    # Shell readings taken from inside count as a thickness inspection.
    from_inside = Exists(that_day.filter(kind=InspectionKind.INTERNAL))
    made = Exists(that_day.filter(kind=OuterRef("kind"))) | (
        from_inside & Q(kind=InspectionKind.EXTERNAL_THICKNESS)
    )
    return (
        DueDate.objects.filter(tank__site=site, recorded_at__lte=until or timezone.now())
        .exclude(tank__removed_at__lte=until or timezone.now())
        .filter(made, ~Exists(same.filter(counted_from=OuterRef("counted_from"))))
        .annotate(was_due_on=Subquery(met.order_by("-pk").values("last_day")[:1]))
        .filter(was_due_on__isnull=False)
    )


def logged_cycles(
    dates: Iterable[DueDate], inspections: Iterable[Inspection]
) -> Iterator[tuple[str, bool]]:
    """`closed_cycles` for one tank's records from the change log: each kind, and whether on time.

    `dates` are all that the tank ever had, oldest first.
    """
    made = {(one.kind, one.inspected_on) for one in inspections if not one.withdrawn}
    from_inside = [day for kind, day in made if kind == InspectionKind.INTERNAL]
    made.update((InspectionKind.EXTERNAL_THICKNESS, day) for day in from_inside)
    earlier: dict[str, list[DueDate]] = defaultdict(list)
    for row in dates:
        day = row.counted_from
        if (row.kind, day) in made:
            made.remove((row.kind, day))
            for met in reversed(earlier[row.kind]):
                if met.counted_from < day and timezone.localdate(met.recorded_at) <= day:
                    yield row.kind, not met.is_late_on(day)
                    break
        earlier[row.kind].append(row)


def punctuality(site: Site, until: datetime | None = None) -> list[Punctuality]:
    """All kinds together, then each kind."""
    on_time = Count("pk", filter=Q(counted_from__lte=F("was_due_on")))
    by_kind = closed_cycles(site, until).order_by().values_list("kind")
    rows = by_kind.annotate(on_time=on_time, made=Count("pk"))
    return punctuality_of({kind: (met, made) for kind, met, made in rows})


def punctuality_of(counts: Mapping[str, tuple[int, int]]) -> list[Punctuality]:
    """`counts` says, by kind, how many were on time and how many were made."""
    kinds = [Punctuality(str(kind.label), *counts.get(kind, (0, 0))) for kind in InspectionKind]
    total = sum(kind.on_time for kind in kinds), sum(kind.made for kind in kinds)
    return [Punctuality(pgettext("inspections", "All"), *total), *kinds]
