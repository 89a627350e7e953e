"""The floor map's own page, and the history of one plate."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Count, F, Max, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.exports import download
from apps.core.forms import PageForm
from apps.core.languages.formats import localize
from apps.sites.access import find, has_role
from apps.sites.models import Role
from apps.tanks.models import Plate, Repair
from apps.tanks.views.pages import find_tank, tank_context

from ..floor_map.drawing import draw, scale_of
from ..floor_map.plates import FloorState, floor_state, survey_days
from ..models import FloorReading

WORST_PLATES = 15
DEEPEST_READINGS = 50


class SurveyChoice(PageForm):
    day = forms.TypedChoiceField(label=lazy("Survey"), coerce=date.fromisoformat, required=False)
    since = forms.TypedChoiceField(
        label=lazy("Change since"), coerce=date.fromisoformat, required=False
    )

    def offer(self, days: list[date]) -> None:
        choices = [(day.isoformat(), localize(day)) for day in reversed(days)]
        fields: dict[str, Any] = self.fields
        fields["day"].choices = choices
        fields["since"].choices = [("", _("No comparison")), *choices[1:]]


def _worst(floor: FloorState) -> list[dict[str, Any]]:
    def severity(plate: Any) -> float:
        return (plate.now.loss_mm or 0) - (plate.before.loss_mm or 0)

    scale = scale_of(floor)
    figured = [plate for plate in floor.plates if scale.of(plate)[1]]
    return [
        {"plate": plate, "band": scale.of(plate)[0].label, "figure": scale.of(plate)[1]}
        for plate in sorted(figured, key=severity, reverse=True)[:WORST_PLATES]
    ]


def floor_map(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    form, days = SurveyChoice(request.GET), survey_days(tank)
    form.offer(days)
    form.is_valid()
    day, since = (form.cleaned_data.get(name) or None for name in ("day", "since"))
    floor = floor_state(tank, day, since)
    if floor and request.GET.get("export") == "svg":
        return download(draw(floor, links=False).encode(), f"{tank} floor.svg", "image/svg+xml")
    layout = (_("Import a plate layout"), reverse("survey-upload", args=[pk]) + "?kind=layout")
    context = tank_context(
        tank,
        _("Floor map"),
        actions=[layout] if has_role(request.user, tank.site, Role.ENGINEER) else [],
        form=form if len(days) > 1 else None,
        floor=floor,
        not_compared=bool(since and floor and not floor.since),
        picture=draw(floor, links=True) if floor else "",
        worst=_worst(floor) if floor else [],
    )
    return render(request, "inspections/floor_map.html", context)


def _zones_of(plate: Plate) -> list[int]:
    """Its own zone, and the critical zone if that runs across it."""
    zone = plate.component
    namesakes = Plate.objects.filter(component__tank=zone.tank_id, key=plate.key)
    until = zone.replaced_on or date.max
    beside = {
        other.kind: other.pk
        for other in (namesake.component for namesake in namesakes.select_related("component"))
        if other.in_service_on < until and zone.in_service_on < (other.replaced_on or date.max)
    }
    crossed = "critical_zone" in beside and (zone.kind == "annular" or "annular" not in beside)
    return [zone.pk, *([beside["critical_zone"]] if crossed else [])]


def plate_history(request: HttpRequest, pk: int) -> HttpResponse:
    plate = find(request, Plate.objects.select_related("component__tank__site"), pk)
    zone, zones = plate.component, _zones_of(plate)
    tank = zone.tank
    names = Plate.objects.filter(component__in=zones, key=plate.key).values("name")
    readings = FloorReading.objects.published().filter(component__in=zones, plate__in=names)
    counted = Q(exclusion=None)
    by_day = readings.values(day=F("inspection__inspected_on")).annotate(
        deepest_mm=Max("loss_mm", filter=counted), count=Count("pk", filter=counted)
    )
    found: dict[date, Any] = {row["day"]: row for row in by_day.order_by()}
    clean = tank.inspections.published().filter(unlisted_plates_clean=True)
    clean_days = set(clean.values_list("inspected_on", flat=True)) - found.keys()
    surveys: list[dict[str, Any]] = []
    last_mm = None
    for day in survey_days(tank):
        if zone.in_service_on <= day < (zone.replaced_on or date.max):
            row = {"day": day, "deepest_mm": None, "count": 0, **found.get(day, {})}
            row["scanned"] = bool(row["count"]) or day in clean_days
            if row["deepest_mm"] is not None:
                row["change_mm"] = None if last_mm is None else row["deepest_mm"] - last_mm
                last_mm = row["deepest_mm"]
            surveys.append(row)
    repairs = Repair.objects.filter(component__in=zones).select_related("component")
    deepest = readings.select_related("inspection", "component", "exclusion").order_by(
        F("loss_mm").desc(nulls_last=True), "pk"
    )
    context = tank_context(
        tank,
        _("Plate %s") % plate,
        actions=[(_("Floor map"), reverse("floor-map", args=[tank.pk]))],
        zone=zone,
        surveys=surveys,
        repairs=repairs.filter(Q(plate__in=names) | Q(plate="")),
        readings=deepest[:DEEPEST_READINGS],
        most_readings=DEEPEST_READINGS,
    )
    return render(request, "inspections/plate.html", context)
