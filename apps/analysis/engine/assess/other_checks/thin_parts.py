"""Nozzles, manways, sumps and the plates of a floating roof."""

from typing import Any

from ...api653.nozzles import SCREEN_SHARE, Areas, extra_strong_wall_mm, replacement_areas
from ...api653.shell_limits import ROOF_MINIMUM_MM
from ...api653.units import LEAST_PLATE_MM, is_under
from ...base import Step
from ...messages import joined, message
from ..details import CourseDetail
from ..history import unfit_in_words
from ..inputs import TankInputs
from ..phrases import mm_in_words
from .history import Thinning, limit_source, part_name, thinning_of, without_readings
from .terms import Check, CheckedPart, CheckStatus

NOZZLE_SOURCE = message(
    "check.nozzle_source", "API 653 4.3.9, 2003 edition, sets no limit; the screen is a practice"
)
AREA_SOURCE = message("check.area_source", "API 650 5.7.2, as one contractor applies it")
ROOF_SOURCE = message("check.roof_source", "API 653 4.2, 2003 edition")
OWN_SCREEN = message("check.own_screen", "No limit in API 653; tankrbi's own screen")
# Our own choice: with less of its wall left, nothing but the owner's limit lets a part pass.
LEAST_SHARE_LEFT = 0.5
ROOF_KINDS = ("deck", "pontoon", "roof_pit")
# A course under cautious assumptions, and under the most favourable ones.
CoursePair = tuple[CourseDetail, CourseDetail]


class ThinPart:
    """The checks of one part that has readings."""

    def __init__(self, part: CheckedPart, thinning: Thinning, nominal_mm: float | None) -> None:
        self.part = part
        self.thinning = thinning
        self.nominal_mm = nominal_mm
        self.name = part_name(part)
        self.least_mm = thinning.least.value_mm

    def check(self, status: CheckStatus, reason: str, source: str, **more: Any) -> Check:
        return Check(
            kind=self.part.kind,
            name=self.name,
            status=status,
            reason=reason,
            source=source,
            measured_on=self.thinning.least.inspected_on,
            nominal_mm=self.nominal_mm,
            found_mm=self.least_mm,
            rate_mm_per_year=self.thinning.rate_mm_per_year,
            **more,
        )

    @property
    def left(self) -> str:
        if self.nominal_mm is None:
            return message(
                "check.left", "{name} has {mm:.2f mm} left", name=self.name, mm=self.least_mm
            )
        return message(
            "check.left_of",
            "{name} has {mm:.2f mm} left of {nominal_mm:.2f mm}",
            name=self.name,
            mm=self.least_mm,
            nominal_mm=self.nominal_mm,
        )

    def against_limit(self, limit_mm: float, source: str) -> Check:
        """A hole, or a thickness under a limit that rejects."""
        day = self.thinning.least.inspected_on
        more = {"limit_mm": limit_mm or None, "steps": self.thinning.life_steps(limit_mm)}
        if self.least_mm <= 0 or is_under(self.least_mm, limit_mm):
            reason = unfit_in_words(self.name, self.least_mm, limit_mm, day)
            return self.check("unfit", reason, source, fails_on=day, **more)
        reason = self.thinning.with_outlook(self.left, limit_mm)
        fails_on = self.thinning.reaches_on(limit_mm)
        return self.check("passes", reason, source, fails_on=fails_on, **more)

    def to_assess(self, reason: str, source: str, limit_mm: float, *steps: Step) -> Check:
        """With no limit to reach, it is measured again within half of the time to a hole."""
        reason = self.thinning.with_outlook(reason, 0)
        return self.check(
            "assess",
            reason,
            source,
            limit_mm=limit_mm,
            fails_on=self.thinning.reaches_on(0),
            measure_by=self.thinning.reaches_on(self.least_mm / 2),
            steps=(*steps, *self.thinning.life_steps(0)),
        )

    def under(self, screen_mm: float) -> str:
        return message(
            "check.under_screen",
            "{left}, under the screening value of {screen_mm:.2f mm}",
            left=self.left,
            screen_mm=screen_mm,
        )

    @property
    def own_screen_mm(self) -> float:
        return max(LEAST_SHARE_LEFT * (self.nominal_mm or 0), LEAST_PLATE_MM)

    def without_limit(self) -> Check:
        if is_under(self.least_mm, self.own_screen_mm):
            return self.to_assess(self.under(self.own_screen_mm), OWN_SCREEN, self.own_screen_mm)
        lack = message("check.needs_limit", "{text}, and no limit is recorded", text=self.left)
        reason = self.thinning.with_outlook(lack, 0)
        return self.check("needs_data", reason, OWN_SCREEN, steps=self.thinning.life_steps(0))

    def neck(self) -> Check:
        """A screen, which calls for an assessment and rejects nothing."""
        built_mm = self.nominal_mm
        formula = message("check.screen_formula", "0.875 x the wall as built")
        if built_mm is None and self.part.size_nps and self.part.kind == "nozzle":
            built_mm = extra_strong_wall_mm(self.part.size_nps)
            formula = message("check.screen_assumed", "0.875 x the wall, assumed extra-strong")
        if built_mm is None:
            return self.without_limit()
        screen_mm = SCREEN_SHARE * built_mm
        step = Step(
            label=message("check.screen", "Screening value"),
            formula=formula,
            values=f"{SCREEN_SHARE} x {built_mm:.2f}",
            result=mm_in_words(screen_mm),
            source=NOZZLE_SOURCE,
        )
        if is_under(self.least_mm, screen_mm):
            reason = self.under(screen_mm)
            if self.nominal_mm is None:
                reason = message(
                    "check.if_extra_strong", "{reason} for extra-strong pipe", reason=reason
                )
            return self.to_assess(reason, NOZZLE_SOURCE, screen_mm, step)
        reason = self.thinning.with_outlook(self.left, screen_mm)
        steps = (step, *self.thinning.life_steps(screen_mm))
        return self.check("passes", reason, NOZZLE_SOURCE, limit_mm=screen_mm, steps=steps)

    def pit(self) -> Check:
        if self.thinning.rate_mm_per_year is not None:
            return self.against_limit(0, ROOF_SOURCE)
        reason = message(
            "check.needs_rate", "{text}, and its rate needs a nominal thickness", text=self.left
        )
        return self.check("needs_data", reason, ROOF_SOURCE)

    def _areas(self, course: CourseDetail) -> Areas | None:
        shell_mm = course.nominal_mm if course.least_mm is None else course.least_mm
        if not (self.part.opening and shell_mm and course.minimum_mm):
            return None
        return replacement_areas(self.part.opening, self.least_mm, shell_mm, course.minimum_mm)

    def with_area_replacement(self, neck: Check, courses: CoursePair | None) -> Check:
        """It rejects on recorded inputs. A pass settles a neck that is under the screen."""
        cautious, favourable = map(self._areas, courses) if courses else (None, None)
        if cautious is None or favourable is None:
            reason = message(
                "check.area_needs_course",
                "{reason}; area replacement needs its course's thickness and required thickness",
                reason=neck.reason,
            )
            status = "needs_data" if neck.status == "passes" else neck.status
            return neck.model_copy(update={"reason": reason, "status": status})
        areas = cautious if favourable.passes else favourable
        share = message(
            "check.area_share",
            "{left}; its opening has {share:.0f} % of the reinforcement that it needs",
            left=self.left,
            share=100 * areas.available_mm2 / areas.required_mm2,
        )
        changes: dict[str, Any] = {
            "steps": (*neck.steps, _area_step(areas)),
            "source": joined([neck.source, AREA_SOURCE], ". "),
        }
        is_far_gone = self.part.limit_mm is None and is_under(self.least_mm, self.own_screen_mm)
        if not favourable.passes:
            changes |= {"status": "unfit", "reason": share, "fails_on": neck.measured_on}
        elif not cautious.passes:
            reason = message(
                "shell.rests_on_assumptions",
                "{reason}, which rests on assumed values",
                reason=share,
            )
            changes |= {"status": "assess", "reason": reason}
        elif neck.status != "passes" and not is_far_gone:
            changes |= {"status": "passes", "reason": share, "limit_mm": None}
        return neck.model_copy(update=changes)


def _area_step(areas: Areas) -> Step:
    return Step(
        label=message("check.area_replacement", "Area replacement"),
        formula=message(
            "check.area_formula",
            "2 Tn (min(Po, 4 Tn) + t + min(Pi, 4 Tn)) + Dp (t - tmin) "
            "+ Tr (2 min(L, Dp) - Dr) > Dp tmin",
        ),
        values=f"{areas.neck_mm2:.0f} + {areas.shell_mm2:.0f} + {areas.pad_mm2:.0f} "
        f"> {areas.required_mm2:.0f}",
        result=message("check.met", "met") if areas.passes else message("check.not_met", "not met"),
        source=AREA_SOURCE,
    )


def check_thin_part(inputs: TankInputs, part: CheckedPart, courses: CoursePair | None) -> Check:
    """`courses` is the shell course that a nozzle passes through."""
    since = part.in_service_on or inputs.tank.built_on
    nominal_mm = part.nominal_mm
    if part.kind in ("deck", "roof_pit") and inputs.roof:
        nominal_mm = nominal_mm or inputs.roof.nominal_mm
    thinning = thinning_of(part, nominal_mm, since)
    if thinning is None:
        return without_readings(part)
    thin = ThinPart(part, thinning, nominal_mm)
    if part.limit_mm is not None:
        check = thin.against_limit(part.limit_mm, limit_source(part))
    elif thin.least_mm <= 0:
        check = thin.against_limit(0, ROOF_SOURCE if part.kind in ROOF_KINDS else "")
    elif part.kind == "roof_pit":
        check = thin.pit()
    elif part.kind in ROOF_KINDS:
        check = thin.against_limit(ROOF_MINIMUM_MM, ROOF_SOURCE)
    elif part.kind == "sump":
        check = thin.without_limit()
    else:
        check = thin.neck()
    if part.opening and check.status != "unfit":
        return thin.with_area_replacement(check, courses)
    return check
