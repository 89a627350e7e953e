"""Whether an outage's work calls for a hydrotest, and whether that is settled (API 653, 12.3)."""

from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _

from apps.analysis.engine.api653.repair_rules import HYDROTEST_HOURS
from apps.analysis.engine.messages import message
from apps.core.languages.formats import localize
from apps.tanks.models import Tank

from ...models import Opening, OutageTest
from .periods import Period
from .work import Work

# A level is read to about this.
LEVEL_TOLERANCE_M = 0.05
WATER_KG_M3 = 1000


@dataclass(frozen=True)
class Hydrotest:
    state: Literal["not_needed", "needed", "passed", "exempt"]
    text: str


def _shortfall(test: OutageTest, major: list[Work], tank: Tank) -> str:
    """Why a satisfactory test does not count."""
    if later := [work for work in major if work.done_on > test.tested_on]:
        return _("The last one was made before this work: %(work)s.") % {"work": later[-1]}
    if (test.held_hours or 0) < HYDROTEST_HOURS:
        return _("The last one was held for less than %(hours)d hours.") % {
            "hours": HYDROTEST_HOURS
        }
    restriction = tank.restrictions.in_force(test.tested_on).first()
    full_m = restriction.fill_height_m if restriction else tank.fill_height_m or tank.height_m
    if full_m and (test.water_height_m or 0) < full_m - LEVEL_TOLERANCE_M:
        return message(
            "hydrotest.too_low",
            "The last one reached {water_m:.2f m}, and the tank is filled to {full_m:.2f m}.",
            water_m=test.water_height_m or 0,
            full_m=full_m,
        )
    return ""


def shows_fit_for_service(test: OutageTest, tank: Tank) -> bool:
    """Whether it answers the question on brittle fracture: it loaded the shell as service does."""
    full_m = tank.fill_height_m or tank.height_m
    if not (test.passed and full_m) or (test.held_hours or 0) < HYDROTEST_HOURS:
        return False
    gravity = max((tank.product.density_kg_m3 or WATER_KG_M3) / WATER_KG_M3, 1)
    return (test.water_height_m or 0) >= full_m * gravity - LEVEL_TOLERANCE_M


def judge_hydrotest(
    tank: Tank, period: Period, work: list[Work], opening: Opening | None
) -> Hydrotest:
    tests = OutageTest.objects.filter(opening__tank=tank, method=OutageTest.Method.HYDROTEST)
    last = tests.filter(tested_on__range=period.ends).last()
    major = [each for each in work if each.major]
    if last and not last.passed:
        text = _("The hydrotest of %(day)s found a defect. Repair it, and test again.")
        return Hydrotest("needed", text % {"day": localize(last.tested_on)})
    if not major:
        return Hydrotest("not_needed", _("Not needed: none of the recorded work is major."))
    shortfall = _shortfall(last, major, tank) if last else ""
    if last and not shortfall:
        passed = message(
            "hydrotest.passed",
            "Satisfactory on {day}: water to {water_m:.2f m}, held for {hours:g} hours.",
            day=last.tested_on,
            water_m=last.water_height_m,
            hours=last.held_hours,
        )
        return Hydrotest("passed", passed)
    if opening and opening.exemption:
        if {each.key for each in major} <= set(opening.exempted_work):
            names = {"grounds": opening.get_exemption_display(), "why": opening.exemption_reason}
            return Hydrotest("exempt", _("Exempt. %(grounds)s: %(why)s") % names)
        shortfall = _("The exemption was given before some of that work was recorded.")
    needed = message(
        "hydrotest.needed",
        "Needed, full and held for {hours:d} hours (API 653 12.3, 2003 edition): {reasons}. "
        "{shortfall}",
        hours=HYDROTEST_HOURS,
        reasons="; ".join(dict.fromkeys(each.major for each in major)),
        shortfall=shortfall,
    )
    return Hydrotest("needed", needed)
