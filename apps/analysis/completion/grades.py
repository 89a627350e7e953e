"""What an inspection of each effectiveness has done, from the engine's own table."""

from typing import Any, get_args

from django.utils.translation import gettext as _

from apps.inspections.models.inspection import Grade

from ..engine.api581 import terms
from ..engine.api581.scope import Part, requirements
from ..engine.messages import joined

PARTS: dict[str, tuple[Part, ...]] = {
    "effectiveness_internal": ("floor_soil_side", "floor_product_side"),
    "effectiveness_external_thickness": ("shell_bare", "shell_product_side"),
    "effectiveness_external_visual": ("shell_bare",),
}


def grade_meanings(key: str) -> list[tuple[Any, str]]:
    """For a question on effectiveness, each grade with the least work that earns it."""
    if key not in PARTS:
        return []
    meanings = []
    for grade in get_args(terms.Grade):
        work = [each.text for part in PARTS[key] for each in requirements(part, grade)]
        meanings.append(
            (Grade(grade).label, joined(work, "; ") or _("less than that, or no report"))
        )
    return meanings
