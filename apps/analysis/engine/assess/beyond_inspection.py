"""The advice for a risk that no inspection holds under target."""

from ..messages import message

# To inspect again sooner than this is no advice that an owner could follow.
SHORTEST_USEFUL_YEARS = 1


def beyond_inspection(goal: str, held_years: float) -> str:
    """What to do where the best inspection, with repairs, holds the target for too few years."""
    if held_years < SHORTEST_USEFUL_YEARS:
        return message(
            "risk.lower_consequence",
            "Lower the consequence of failure, or ask a manager to accept the risk. Also inspect "
            "to effectiveness A and restore the thickness, though that alone cannot keep risk "
            "{goal}.",
            goal=goal,
        )
    return message(
        "risk.no_grade_holds",
        "Inspect to effectiveness A and restore the thickness. Then inspect again within "
        "{years:.1f} years, or lower the consequence of failure: otherwise risk will not stay "
        "{goal}.",
        goal=goal,
        years=held_years,
    )
