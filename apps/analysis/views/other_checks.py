"""The tab "Other checks"."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.inspections.models import InspectionKind, PartDesign
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank

from ..check_labels import OUTCOMES
from ..engine.assess.other_checks.terms import Check
from .pages import assessed_context

OF_THE_WHOLE_SHELL = ("buckling", "brittle_fracture")


def _remedy(tank: Tank, check: Check, designs: list[PartDesign]) -> tuple[str, str] | None:
    """Where an engineer enters what would settle a check: a label and an address."""
    if check.kind in OF_THE_WHOLE_SHELL:
        return _("Enter the facts"), reverse("tank-structure", args=[tank.pk])
    if check.kind == "shell_pits" or check.status in ("passes", "repaired"):
        return None
    part = {"kind": "plumbness" if check.kind == "tilt" else check.kind, "name": check.part_name}
    identity = PartDesign(**part).identity
    if design := next((one for one in designs if one.identity == identity), None):
        return _("Edit its limit"), reverse("part-design-edit", args=[design.pk])
    return _("Enter a limit"), f"{reverse('part-design-add', args=[tank.pk])}?{urlencode(part)}"


def other_checks(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("Other checks"))
    checks: Any = context["result"].checks if context["result"] else ()
    designs = list(tank.part_designs.all())
    context |= {
        "rows": [(one, OUTCOMES[one.status], _remedy(tank, one, designs)) for one in checks],
        "unfit": [one for one in checks if one.status == "unfit"],
        "has_readings": any(one.kind not in OF_THE_WHOLE_SHELL for one in checks),
        "designs": designs,
        "is_inspected": tank.inspections.published().exclude(kind=InspectionKind.ROUTINE).exists(),
    }
    return render(request, "analysis/other_checks.html", context)
