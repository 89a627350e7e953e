"""What a question is, and the records of a site that questions look at."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Model

from apps.inspections.models import Inspection, InspectionKind
from apps.sites.models import Site
from apps.tanks.models import Component, ComponentKind, Status, Tank


@dataclass
class TankRecords:
    """What the questions look at, of one tank."""

    tank: Tank
    courses: list[Component] = field(default_factory=list)
    ungraded: list[Inspection] = field(default_factory=list)


def site_records(site: Site) -> list[TankRecords]:
    """Of every tank that is not retired, by tag, in four queries."""
    tanks = site.tanks.exclude(status=Status.RETIRED)
    products = site.products.in_bulk()
    by_id = {tank.pk: TankRecords(tank) for tank in tanks.select_related("state")}
    for records in by_id.values():
        records.tank.product = products[records.tank.product_id]
    courses = Component.objects.in_service().filter(tank__in=tanks, kind=ComponentKind.COURSE)
    for course in courses:
        if own := by_id.get(course.tank_id):
            course.tank = own.tank
            own.courses.append(course)
    past = Inspection.objects.published().filter(tank__in=tanks, effectiveness="")
    for inspection in past.exclude(kind=InspectionKind.ROUTINE):
        if own := by_id.get(inspection.tank_id):
            inspection.tank = own.tank
            own.ungraded.append(inspection)
    return list(by_id.values())


Unknown = Callable[[TankRecords], Sequence[Any]]


@dataclass(frozen=True)
class Question:
    """`fact` is the engine's, `fields` are columns of `model`, and `unknown` finds what lacks them.

    A `remembered` answer becomes the site's default for new tanks. A question that `confirms` a
    column of products asks only whether the library's values for it are right.
    """

    key: str
    fact: str
    title: Any
    text: Any
    model: type[Model]
    fields: tuple[str, ...]
    unknown: Unknown
    remembered: bool = False
    confirms: str = ""
