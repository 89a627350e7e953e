"""Wind and vacuum buckling of a shell (API 650 5.9.7; 5.9.6 in later editions).

The forms are those on which several public programs agree. The clause itself was not seen.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

from pydantic import Field, model_validator

from ..base import InputError, Model, Notice, Result, Step
from ..messages import message
from .units import Length, Plate

SOURCE = message("buckling.source", "API 650 5.9.7 (5.9.6 in later editions)")
REFERENCE_WIND_KM_PER_H = 190
REFERENCE_KPA = 1.72
VACUUM_KPA = 0.24
# A girder that is recorded this close to a seam stands on it.
SLIVER_M = 0.01


class BucklingCourse(Model):
    height_m: Length
    thickness_mm: Plate = Field(description="The mean as measured, less any future loss")


class BucklingInput(Model):
    diameter_m: Length
    wind_km_per_h: float = Field(ge=0, le=1000, description="A 3-second gust")
    courses: tuple[BucklingCourse, ...] = Field(
        min_length=1, max_length=50, description="From the bottom up"
    )
    girders_m: tuple[Length, ...] = Field(
        (), max_length=10, description="Heights of intermediate wind girders above the floor"
    )

    @model_validator(mode="after")
    def _girders_are_on_the_shell(self) -> Self:
        if max(self.girders_m, default=0) > sum(course.height_m for course in self.courses):
            raise InputError(
                "girders_m",
                message("input.girder_too_high", "A girder lies above the top of the shell"),
            )
        return self


class Bay(Model):
    """The shell between two stiffeners. The floor and the top of the shell count as such."""

    bottom_m: float
    top_m: float
    thinnest_mm: float
    reference_height_m: float = Field(description="H0: what may stand unstiffened at 1.72 kPa")
    transformed_height_m: float = Field(description="Htr")
    allowed_height_m: float = Field(description="H1, at this wind")
    resists_kpa: float


class Buckling(Result):
    resists_kpa: float = Field(description="Of the weakest bay")
    stable: bool
    load_kpa: float = Field(description="Wind and vacuum together")
    bays: tuple[Bay, ...]


def load_kpa(wind_km_per_h: float) -> float:
    """p = 1.48 (V/190)^2 + 0.24, the wind's pressure and the allowance for vacuum.

    >>> round(load_kpa(130), 3)
    0.933
    """
    return 1.48 * (wind_km_per_h / REFERENCE_WIND_KM_PER_H) ** 2 + VACUUM_KPA


def reference_height_m(thickness_mm: float, diameter_m: float) -> float:
    """H0 = 9.47 t (t/D)^1.5

    >>> round(reference_height_m(6, 30), 3)
    5.082
    """
    return 9.47 * thickness_mm * (thickness_mm / diameter_m) ** 1.5


def _bay(inputs: BucklingInput, bottom_m: float, top_m: float) -> Bay:
    strips = []
    below_m = 0.0
    for course in inputs.courses:
        height_m = min(below_m + course.height_m, top_m) - max(below_m, bottom_m)
        if height_m > 1e-9:
            strips.append((height_m, course.thickness_mm))
        below_m += course.height_m
    thinnest_mm = min(thickness_mm for _, thickness_mm in strips)
    reference_m = reference_height_m(thinnest_mm, inputs.diameter_m)
    transformed_m = sum(height_m * (thinnest_mm / mm) ** 2.5 for height_m, mm in strips)
    return Bay(
        bottom_m=bottom_m,
        top_m=top_m,
        thinnest_mm=thinnest_mm,
        reference_height_m=reference_m,
        transformed_height_m=transformed_m,
        allowed_height_m=reference_m * REFERENCE_KPA / load_kpa(inputs.wind_km_per_h),
        resists_kpa=REFERENCE_KPA * reference_m / transformed_m,
    )


def shell_bays(inputs: BucklingInput) -> list[Bay]:
    """From the bottom up."""
    top_m = sum(course.height_m for course in inputs.courses)
    girders_m = {round(m, 3) for m in inputs.girders_m if m < top_m - SLIVER_M}
    return [_bay(inputs, *edges_m) for edges_m in pairwise([0.0, *sorted(girders_m), top_m])]


def shell_buckling(inputs: BucklingInput) -> Buckling:
    """The wind and vacuum pressure that a thinned shell resists (API 650)."""
    bays = shell_bays(inputs)
    pressure_kpa = load_kpa(inputs.wind_km_per_h)
    resists_kpa = min(bay.resists_kpa for bay in bays)
    stable = resists_kpa >= pressure_kpa
    load = Step(
        label=message("buckling.load", "Wind and vacuum"),
        formula="p = 1.48 (V / 190)^2 + 0.24",
        values=f"1.48 ({inputs.wind_km_per_h:.0f} / 190)^2 + 0.24",
        result=_in_kpa(pressure_kpa),
        source=SOURCE,
    )
    return Buckling(
        resists_kpa=resists_kpa,
        stable=stable,
        load_kpa=pressure_kpa,
        bays=tuple(bays),
        steps=(load, *_bay_steps(bays, inputs.diameter_m)),
        warnings=_older_form_warnings(inputs, resists_kpa) if stable else (),
    )


def _in_kpa(pressure_kpa: float) -> str:
    return message("buckling.pressure", "{pressure_kpa:.3f kPa}", pressure_kpa=pressure_kpa)


def _bay_steps(bays: Sequence[Bay], diameter_m: float) -> list[Step]:
    return [
        Step(
            label=message(
                "buckling.bay",
                "What the shell resists from {bottom_m:.2f m} to {top_m:.2f m}",
                bottom_m=bay.bottom_m,
                top_m=bay.top_m,
            ),
            formula=message(
                "buckling.formula",
                "1.72 H0 / Htr; H0 = 9.47 t (t / D)^1.5; Htr = sum Wi (t / ti)^2.5",
            ),
            values=f"1.72 x {bay.reference_height_m:.3f} / {bay.transformed_height_m:.3f}; "
            f"t = {bay.thinnest_mm:.2f}, D = {diameter_m:.2f}",
            result=_in_kpa(bay.resists_kpa),
            source=SOURCE,
        )
        for bay in bays
    ]


def _older_form_warnings(inputs: BucklingInput, resists_kpa: float) -> tuple[Notice, ...]:
    """The newer form is the stricter below 190 km/h, and the older one above it."""
    if resists_kpa >= REFERENCE_KPA * (inputs.wind_km_per_h / REFERENCE_WIND_KM_PER_H) ** 2:
        return ()
    text = message(
        "buckling.older_form_stricter",
        "At this wind speed the older form of API 650's rule is stricter, and the shell fails it.",
    )
    return (Notice(code="older_form_stricter", message=text),)
