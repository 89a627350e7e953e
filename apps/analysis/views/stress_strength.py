"""A what-if on both limit states of the gamma process, with the user's own assumptions."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.fields import Between
from apps.core.forms import PageForm
from apps.tanks.models import ComponentKind
from apps.tanks.views.pages import find_tank

from ..charts.forecast import limit_state_chart
from ..engine.assess.forecast.gamma import DRAWS, ZoneGamma, gamma_inputs
from ..engine.assess.inputs import TankInputs
from ..engine.dates import add_years
from ..engine.growth.gamma.inputs import LinearConcentration, StressStrength
from ..engine.growth.gamma.limits import LimitState
from ..engine.growth.gamma.method import gamma_process
from .pages import assessed_context

NAMES = {
    "depth": gettext_lazy("Depth"),
    "stress_strength": gettext_lazy("Stress and strength"),
    "thickness": gettext_lazy("Thickness"),
    "radius": gettext_lazy("Floor radius"),
    "yield_strength": gettext_lazy("Yield strength"),
}


def _number(label: Any, low: float, high: float, unit: str = "", **more: Any) -> forms.FloatField:
    return forms.FloatField(label=label, validators=[Between(low, high, unit)], **more)


class StressForm(PageForm):
    zone = forms.ChoiceField(label=gettext_lazy("Zone"))
    void_radius_m = _number(
        gettext_lazy("Radius of the void"),
        0.001,
        10,
        "m",
        help_text=gettext_lazy("Under the plate. It decides the answer, so try several."),
    )
    yield_mpa = _number(gettext_lazy("Yield strength of the floor"), 10, 3000, "MPa")
    tank_radius_m = _number(gettext_lazy("Tank radius"), 0.25, 149, "m")
    liquid_height_m = _number(gettext_lazy("Liquid height"), 0.01, 100, "m")
    density_kg_m3 = _number(gettext_lazy("Liquid density"), 100, 20_000, "kg/m³")
    shell_mm = _number(gettext_lazy("Mean shell thickness"), 0.1, 1000, "mm")
    scatter = _number(
        gettext_lazy("Scatter of plate thickness (%)"),
        0,
        30,
        initial=5,
        help_text=gettext_lazy("One standard deviation. 5 is an assumption."),
    )
    pit_mouth_mm = _number(
        gettext_lazy("Width of a pit"),
        0.1,
        10_000,
        "mm",
        initial=10,
        help_text=gettext_lazy("For the default formula, which is unconfirmed."),
    )
    intercept = _number(
        gettext_lazy("Your own fit: k0"),
        0.1,
        100,
        required=False,
        help_text=gettext_lazy("K = k0 + k1 × depth. If empty, the default formula is used."),
    )
    slope = _number(gettext_lazy("Your own fit: k1, for each mm of depth"), 0, 100, required=False)

    groups = [
        (
            gettext_lazy("Plate and load"),
            [
                "zone",
                "void_radius_m",
                "yield_mpa",
                "scatter",
                "tank_radius_m",
                "liquid_height_m",
                "density_kg_m3",
                "shell_mm",
            ],
        ),
        (gettext_lazy("Stress concentration at a pit"), ["pit_mouth_mm", "intercept", "slope"]),
    ]

    def clean(self) -> dict[str, Any] | None:
        given = {name: self.cleaned_data.get(name) is not None for name in ("intercept", "slope")}
        for name in given:
            if any(given.values()) and not given[name] and name not in self.errors:
                self.add_error(name, _("Give both k0 and k1, or neither."))
        return super().clean()

    def case(self) -> StressStrength:
        data = self.cleaned_data
        own = data["intercept"] and LinearConcentration(
            intercept=data["intercept"], per_mm=data["slope"]
        )
        shared = {name: data[name] for name in StressStrength.model_fields if name in data}
        return StressStrength(**shared, concentration=own)


def _known(inputs: TankInputs) -> dict[str, float | None]:
    shell_mm = [course.nominal_mm for course in inputs.courses if course.nominal_mm]
    tank = inputs.tank
    return {
        "tank_radius_m": tank.diameter_m and tank.diameter_m / 2,
        "liquid_height_m": tank.fill_height_m or tank.height_m,
        "density_kg_m3": inputs.product.density_kg_m3,
        "shell_mm": sum(shell_mm) / len(shell_mm) if shell_mm else None,
    }


def _study(inputs: TankInputs, zone: ZoneGamma, form: StressForm) -> dict[str, Any]:
    given = gamma_inputs(inputs, zone.kind, zone.minimum_mm)
    assert given is not None
    changes = {"stress_strength": form.case(), "thickness_cov": form.cleaned_data["scatter"] / 100}
    fit = gamma_process(given.model_copy(update={**changes, "draws": DRAWS}))
    new_on = next(each.in_service_on for each in inputs.zones if each.kind == zone.kind)

    def year(age_years: float | None) -> int | None:
        return None if age_years is None else add_years(new_on, age_years).year

    def described(state: LimitState) -> dict[str, Any]:
        return {
            "name": NAMES[state.kind],
            "critical_depth_mm": state.critical_depth_mm,
            "any_plate": year(state.limit_age_whole_floor_years),
            "per_plate": year(state.limit_age_per_area_years),
            "sensitivity": [
                (
                    NAMES[s.variable],
                    year(s.lowered_age_years),
                    year(s.raised_age_years),
                    s.depth_swing_mm,
                )
                for s in state.sensitivity
            ],
        }

    states = [state for state in (fit.depth, fit.stress_strength) if state]
    title = _("Chance of failure by year")
    return {
        "fit": fit,
        "states": [described(state) for state in states],
        "failure_chart": limit_state_chart(
            title, zone.calendar_years, states, fit.target_probability
        ),
    }


def stress_strength(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    context = assessed_context(tank, _("Stress and strength"))
    if context["result"] and context["result"].gamma:
        zones = {zone.kind: zone for zone in context["result"].gamma.zones}
        inputs = context["assessment"].inputs
        form = StressForm(
            request.GET if "void_radius_m" in request.GET else None,
            initial={**_known(inputs), "zone": request.GET.get("zone")},
            units=tank.site.units,
        )
        field: Any = form.fields["zone"]
        field.choices = [(kind, ComponentKind(kind).label) for kind in zones]
        context["form"] = form
        if form.is_valid():
            context |= _study(inputs, zones[form.cleaned_data["zone"]], form)
    return render(request, "analysis/floor_stress.html", context)
