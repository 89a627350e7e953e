"""Steels and joints as a form offers them."""

from typing import Any

from django.utils.translation import gettext as _

from apps.analysis.engine.api653.materials import joints
from apps.analysis.engine.messages import joined
from apps.core.languages.formats import number

from ..models.shell_choices import JOINT_CHOICES, MATERIAL_CHOICES


def material_choices() -> list[tuple[str, Any]]:
    return [("", _("Not recorded, or other")), *MATERIAL_CHOICES]


def joint_choices() -> list[tuple[str, str]]:
    table = joints()
    known = [
        (name, joined((label, number(table[name].efficiency)), ": E = "))
        for name, label in JOINT_CHOICES
    ]
    return [("", _("Unknown")), *known]
