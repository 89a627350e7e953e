"""Whether scattered pits in a shell course may be ignored."""

from ...api653.units import MM_PER_INCH, is_under
from ...base import Step
from ...messages import message
from ..inputs import TankInputs
from ..phrases import mm_in_words
from .history import part_name, thinning_of, without_readings
from .terms import Check, CheckedPart
from .thin_parts import CoursePair, ThinPart

SOURCE = message("check.pits_source", "API 653 4.3.2, 2003 and 2020 editions")
# 2 in within any 8 in, as metric reports round it.
LONGEST_SUM_MM = round(2 * MM_PER_INCH)


def check_pits(inputs: TankInputs, part: CheckedPart, courses: CoursePair | None) -> Check:
    """They may if half of the required thickness is left, and they are few on any vertical line."""
    nominal_mm = part.nominal_mm or (courses[0].nominal_mm if courses else None)
    thinning = thinning_of(part, nominal_mm, part.in_service_on or inputs.tank.built_on)
    if thinning is None:
        return without_readings(part)
    pits = ThinPart(part, thinning, nominal_mm)
    if pits.least_mm <= 0:
        return pits.against_limit(0, SOURCE)
    cautious_mm, favourable_mm = (one.minimum_mm for one in courses) if courses else (None, None)
    if cautious_mm is None or favourable_mm is None:
        reason = message(
            "check.pits_need_course",
            "{left}, and cannot be judged without the required thickness of their course",
            left=_left(part, pits),
        )
        is_deep = is_under(pits.least_mm, pits.own_screen_mm)
        return pits.check("assess" if is_deep else "needs_data", reason, SOURCE)
    # The cautious figure sets the life, but only the favourable one may reject.
    required_mm = favourable_mm if is_under(pits.least_mm, cautious_mm / 2) else cautious_mm
    by_depth = pits.against_limit(required_mm / 2, SOURCE)
    half = Step(
        label=message("check.pit_limit", "Minimum measured thickness under a pit"),
        formula=message("check.pit_formula", "required thickness / 2"),
        values=f"{required_mm:.2f} / 2",
        result=mm_in_words(required_mm / 2),
        source=SOURCE,
    )
    by_depth = by_depth.model_copy(update={"steps": (half, *by_depth.steps)})
    if by_depth.status == "unfit":
        return by_depth
    return by_depth.model_copy(update=_verdict(part, pits, cautious_mm))


def _left(part: CheckedPart, pits: ThinPart) -> str:
    return message(
        "check.pits_leave", "{name} leave {mm:.2f mm}", name=part_name(part), mm=pits.least_mm
    )


def _verdict(part: CheckedPart, pits: ThinPart, cautious_mm: float) -> dict[str, str]:
    left = _left(part, pits)
    if is_under(pits.least_mm, cautious_mm / 2):
        reason = message(
            "check.pits_under_assumed",
            "{left}, under half of the assumed required thickness of {required_mm:.2f mm}",
            left=left,
            required_mm=cautious_mm,
        )
        return {"status": "assess", "reason": reason}
    # Pits that leave the whole required thickness need not be ignored.
    deep = [one for one in pits.thinning.valid if is_under(one.value_mm, cautious_mm)]
    sum_mm = max((one.pit_length_mm or 0 for one in deep), default=0)
    if sum_mm > LONGEST_SUM_MM:
        reason = message(
            "check.pits_too_many",
            "{left} and add up to {sum_mm:.0f mm} on a vertical line, over {most_mm:.0f mm}, so "
            "they may not be ignored: measure them as a thinned area",
            left=left,
            sum_mm=sum_mm,
            most_mm=LONGEST_SUM_MM,
        )
        return {"status": "assess", "reason": reason}
    if any(one.pit_length_mm is None for one in deep):
        reason = message(
            "check.pits_need_sum",
            "{left}, under the required {required_mm:.2f mm}, and may be ignored only once their "
            "sizes on a vertical line are known",
            left=left,
            required_mm=cautious_mm,
        )
        return {"status": "assess", "reason": reason}
    reason = message("check.pits_ignored", "{left}, and may be ignored", left=left)
    return {"reason": pits.thinning.with_outlook(reason, cautious_mm / 2)}
