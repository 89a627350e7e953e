"""Fits an inspection's scope to the tank's steel and its mechanisms."""

from collections.abc import Iterable, Iterator, Sequence

from ...api581.scope import Graded, Requirement, criteria_warnings, required_scope
from ...messages import joined, message
from ..inputs import InspectionKind, TankInputs
from ..risk.types import Recommendation
from .acid import is_bare_in_acid
from .terms import ListedMechanism, Mechanism

# API 581's grades already say how much to do against these.
GRADED: tuple[Mechanism, ...] = ("soil_side", "product_side", "atmospheric")
# Grooves and a thinned liquid line lie between the points of these.
POINT_TECHNIQUES = ("spot_readings", "inside_viewed")
SCAN_COURSES = message("scope.scan_courses", "scan each course continuously by ultrasound")


def fit_requirements(
    inputs: TankInputs, requirements: Iterable[Requirement]
) -> tuple[Requirement, ...]:
    """The same work, in techniques that work on this steel and in this product."""
    fitted = []
    for each in requirements:
        if each.technique == "scan_percent" and inputs.tank.steel != "carbon":
            text = message(
                "scope.scan_stainless_floor",
                "scan {percent:g} % of the floor by ultrasound",
                percent=each.coverage_percent,
            )
            fitted.append(each.model_copy(update={"text": text}))
        elif each.technique in POINT_TECHNIQUES and is_bare_in_acid(inputs):
            fitted.append(each.model_copy(update={"text": SCAN_COURSES}))
        else:
            fitted.append(each)
    return tuple(fitted)


def fit_recommendation(
    inputs: TankInputs, kind: InspectionKind, advice: Recommendation
) -> Recommendation:
    """Risk alone may allow a grade, or name a technique, that would miss this tank's damage."""
    grade = advice.grade
    reason = advice.reason
    requirements = advice.requirements
    if grade in ("C", "D") and is_bare_in_acid(inputs):
        grade = "B"
        reason = message(
            "scope.acid_grade", "Bare carbon steel in strong acid needs effectiveness B or better."
        )
        part: Graded = "floor" if kind == "internal" else "shell"
        requirements = required_scope(
            part,
            grade,
            coated=inputs.tank.lining != "none",
            insulated=inputs.tank.insulation != "none",
        ).requirements
    requirements = fit_requirements(inputs, requirements)
    if requirements == advice.requirements:
        return advice
    work = joined([each.text for each in requirements], "; ")
    scope = message("api581.scope", "Effectiveness {grade}: {work}.", grade=grade or "A", work=work)
    return advice.model_copy(
        update={
            "grade": grade,
            "reason": reason,
            "requirements": requirements,
            "scope": scope,
            "warnings": criteria_warnings(requirements),
        }
    )


def further_examinations(
    mechanisms: Sequence[ListedMechanism], kind: InspectionKind, *, graded: bool
) -> Iterator[tuple[str, str]]:
    """Each mechanism's name and its work in this inspection, less what a grade's work covers."""
    for listed in mechanisms:
        if listed.applies and not (graded and listed.mechanism in GRADED):
            yield from ((listed.name, one.text) for one in listed.examinations if one.kind == kind)


def scope_in_words(
    mechanisms: Sequence[ListedMechanism], kind: InspectionKind, advice: Recommendation
) -> str:
    """The grade with its work, then the examinations that the mechanisms call for."""
    further = [
        message("scope.examination", "{name}: {work}.", name=name, work=work)
        for name, work in further_examinations(mechanisms, kind, graded=bool(advice.scope))
    ]
    return joined([text for text in (advice.reason, advice.scope, *further) if text], " ")
