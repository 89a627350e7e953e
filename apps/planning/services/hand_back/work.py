"""The repairs of an outage, of every sort, and how far each has been tested."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.analysis.engine.api653 import repair_rules
from apps.analysis.engine.messages import joined
from apps.core.messages import labelled
from apps.tanks.models import Component, ComponentKind, Repair, Tank, TankRepair

from ...models import OutageTest
from .periods import Period

Method = OutageTest.Method
Kind = TankRepair.Kind
# Which tests can accept which work is our own rule. The repair's specification may ask for more.
WELD_TESTS = (
    Method.VACUUM_BOX,
    Method.MAGNETIC_PARTICLE,
    Method.PENETRANT,
    Method.ULTRASONIC,
    Method.RADIOGRAPHY,
    Method.LEAK,
)
OTHER_TESTS: dict[str, tuple[Method, ...]] = {
    Kind.LINING: (Method.HOLIDAY,),
    Kind.SEAL: (Method.VISUAL,),
    Kind.JACKING: (Method.LEVELS,),
    Kind.OTHER: (),
}


@dataclass
class Work:
    key: str
    name: str
    done_on: date
    url: str
    accepted_by: tuple[Method, ...] = WELD_TESTS
    thickness_mm: float | None = None
    # A patch whose own life cannot be counted.
    lacks_thickness: bool = False
    notes: str = ""
    # Why it calls for a hydrotest, if it does.
    major: str = ""
    # Where it breaks a rule of repair.
    faults: list[str] = field(default_factory=list)
    tests: list[OutageTest] = field(default_factory=list)

    def __str__(self) -> str:
        return self.name

    @property
    def is_welded(self) -> bool:
        return self.accepted_by == WELD_TESTS

    @property
    def failed_tests(self) -> list[OutageTest]:
        return standing_failures(self.tests)

    @property
    def tested(self) -> bool:
        """A test from before the day of the repair says nothing of it."""
        passes = [test for test in self.tests if test.passed and test.tested_on >= self.done_on]
        accepted = not self.accepted_by or any(test.method in self.accepted_by for test in passes)
        return accepted and not self.failed_tests

    @property
    def test_needed(self) -> str:
        if self.is_welded:
            return _("of the welds, other than by eye")
        return joined((str(method.label).lower() for method in self.accepted_by), " / ")


def standing_failures(tests: list[OutageTest]) -> list[OutageTest]:
    """Those that failed, and that no test by the same method has followed. Oldest first."""
    last = {test.method: test for test in tests}
    return [test for test in last.values() if not test.passed]


def _major_part(part: Component) -> str:
    """API 653, 12.3. A course above the liquid level cannot always be told, so all count."""
    reasons = {
        "course": _("shell plate replaced"),
        "annular": _("annular plate replaced"),
        "critical_zone": _("floor plate replaced under the shell"),
    }
    return reasons.get(part.kind, "")


def _plate_repairs(tank: Tank, period: Period) -> Iterator[Work]:
    repairs = Repair.objects.filter(component__tank=tank, repaired_on__range=period.ends)
    for repair in repairs.select_related("component").order_by("repaired_on", "id"):
        part = repair.component
        work = Work(
            f"repair:{repair.pk}",
            labelled(repair.get_kind_display(), joined(filter(None, (part, repair.plate)), " ")),
            repair.repaired_on,
            reverse("repair-edit", args=[repair.pk]),
            thickness_mm=repair.thickness_mm,
            lacks_thickness=repair.kind == Repair.Kind.PATCH and repair.thickness_mm is None,
            notes=repair.notes,
        )
        if repair.kind == Repair.Kind.NEW_PLATE:
            work.major = _major_part(part)
        elif repair.kind == Repair.Kind.PATCH and part.kind == ComponentKind.COURSE:
            work.faults = repair_rules.lap_patch_faults(part.nominal_mm, repair.thickness_mm)
        elif repair.kind == Repair.Kind.PATCH and part.kind == "critical_zone":
            work.faults = repair_rules.critical_patch_faults(repair.thickness_mm)
        yield work


def _major_repair(repair: TankRepair) -> str:
    if repair.kind == Kind.NOZZLE and repair_rules.is_large_opening(repair.size_mm):
        return _("an opening over NPS 12") if repair.size_mm else _("an opening of unknown size")
    if repair.kind == Kind.SHELL_WELD and repair_rules.is_long_weld(repair.size_mm):
        return _("a long weld replaced") if repair.size_mm else _("a weld of unknown length")
    reasons: dict[str, str] = {
        Kind.DOUBLE_BOTTOM: _("a new floor"),
        Kind.CORNER_WELD: _("shell-to-floor weld replaced"),
        Kind.JACKING: _("the shell was jacked"),
    }
    return reasons.get(repair.kind, "")


def _tank_repairs(repairs: list[TankRepair]) -> Iterator[Work]:
    for repair in repairs:
        yield Work(
            f"tank-repair:{repair.pk}",
            str(repair),
            repair.repaired_on,
            reverse("tank-repair-remove", args=[repair.pk]),
            OTHER_TESTS.get(repair.kind, WELD_TESTS),
            repair.thickness_mm,
            notes=repair.notes,
            major=_major_repair(repair),
        )


def _renewals(tank: Tank, period: Period, repairs: list[TankRepair]) -> Iterator[Work]:
    of_repairs = [pk for repair in repairs for pk in repair.effects.get("components", ())]
    parts = tank.components.filter(in_service_on__range=period.ends)
    for part in parts.exclude(pk__in=of_repairs).exclude(in_service_on=tank.built_on):
        yield Work(
            f"component:{part.pk}",
            _("Renewed: %(component)s") % {"component": part},
            part.in_service_on,
            reverse("component-edit", args=[part.pk]),
            thickness_mm=part.nominal_mm,
            major=_("a new floor") if part.kind == ComponentKind.CENTRE else _major_part(part),
        )


def work_in(tank: Tank, period: Period) -> list[Work]:
    """Oldest first, each with the tests that cover it."""
    repairs = list(tank.tank_repairs.filter(repaired_on__range=period.ends).order_by("id"))
    found = [
        *_plate_repairs(tank, period),
        *_tank_repairs(repairs),
        *_renewals(tank, period, repairs),
    ]
    by_key = {work.key: work for work in found}
    for test in OutageTest.objects.filter(opening__tank=tank):
        for key in by_key.keys() & test.covers:
            by_key[key].tests.append(test)
    return sorted(found, key=lambda work: work.done_on)
