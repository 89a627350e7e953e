"""The rows of API 653's tables of steels and joints, as choices for a form."""

from django.utils.translation import gettext as _

from apps.analysis.engine.api653.materials import UNKNOWN_STEEL, joints, material_names


def material_choices() -> list[tuple[str, str]]:
    known = [(name, name) for name in material_names() if name != UNKNOWN_STEEL]
    return [("", _("Unknown, or given by its strengths")), *known]


def joint_choices() -> list[tuple[str, str]]:
    def label(name: str) -> str:
        parts = (part.replace("_", " ") for part in name.split("/") if part)
        return ", ".join(parts).replace("API", "API ")

    known = [(name, f"{label(name)}: E = {joint.efficiency:g}") for name, joint in joints().items()]
    return [("", _("Unknown")), *known]
