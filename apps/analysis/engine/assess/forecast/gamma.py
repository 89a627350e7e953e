"""The gamma-process cross-check of a tank's floor, by zone and calendar year. It sets no date."""

from collections.abc import Iterator, Mapping
from datetime import date

from pydantic import Field, ValidationError

from ...base import Model, Notice, Result
from ...dates import add_years, years_between
from ...growth.gamma.inputs import GammaInput, GammaInspection, GammaRepair
from ...growth.gamma.method import GammaResult, gamma_process
from ...growth.gamma.paths import threshold_mm
from ...messages import message
from ..inputs import FloorZone, TankInputs, ZoneKind, ZoneSurvey

HORIZON_YEARS = 40
DRAWS = 4000
ZONE_WORDS = {
    "centre": message("forecast.centre_zone", "centre zone"),
    "critical_zone": message("forecast.critical_zone", "critical zone"),
    "annular": message("forecast.annular_zone", "annular zone"),
}


class ZoneGamma(Model):
    kind: ZoneKind
    minimum_mm: float
    calendar_years: tuple[int, ...] = Field(description="1 January of each of `fit.depth.years`")
    whole_zone_limit_on: date | None = Field(description="Null: beyond the horizon")
    per_plate_limit_on: date | None = Field(description="Null: beyond the horizon")
    fit: GammaResult = Field(description="Its areas are plates, and its whole floor is this zone")


class FloorGamma(Result):
    target_probability: float
    zones: tuple[ZoneGamma, ...]
    limit_on: date | None = Field(description="The earliest day on which a zone reaches the target")
    governing_zone: ZoneKind | None


def _age(zone: FloorZone, day: date) -> float:
    return years_between(zone.in_service_on, day)


def _plate_names(zone: FloorZone) -> list[str]:
    """Every plate of the zone, with a stand-in name for each that no record names."""
    named = {name for survey in zone.surveys for name in survey.plates}
    named |= {plate.plate for plate in zone.renewed}
    return [*sorted(named), *(f"unnamed {i}" for i in range(len(named), zone.plate_count or 0))]


def _surveys(zone: FloorZone) -> list[ZoneSurvey]:
    """Those that scanned plates in service, oldest first."""
    scans = [
        s for s in zone.surveys if s.plates or (s.unlisted_plates_clean and _plate_names(zone))
    ]
    return sorted(
        (
            survey
            for survey in scans
            if survey.comparable and survey.inspected_on > zone.in_service_on
        ),
        key=lambda survey: survey.inspected_on,
    )


def _inspections(zone: FloorZone) -> dict[date, GammaInspection]:
    """Scans of one day count as one, with the deeper reading and the coarser threshold."""
    days: dict[date, list[ZoneSurvey]] = {}
    for survey in _surveys(zone):
        days.setdefault(survey.inspected_on, []).append(survey)
    inspections = {}
    for day, surveys in days.items():
        clean = any(survey.unlisted_plates_clean for survey in surveys)
        depths: dict[str, float | None] = dict.fromkeys(_plate_names(zone) if clean else ())
        for survey in surveys:
            for name, plate in survey.plates.items():
                depths[name] = max(plate.found.deepest_mm or 0, depths.get(name) or 0) or None
        stated = [survey.threshold_mm for survey in surveys if survey.threshold_mm is not None]
        inspections[day] = GammaInspection(
            age_years=_age(zone, day), threshold_mm=max(stated, default=None), depths_mm=depths
        )
    return inspections


def _repairs(
    zone: FloorZone, nominal_mm: float, inspections: Mapping[date, GammaInspection]
) -> Iterator[GammaRepair]:
    for survey in _surveys(zone):
        inspection = inspections[survey.inspected_on]
        threshold = threshold_mm(inspection, nominal_mm)
        for name, plate in survey.plates.items():
            if plate.left is not None and plate.left != plate.found:
                left = plate.left.deepest_mm or threshold
                yield GammaRepair(area=name, age_years=inspection.age_years, left_mm=left)
    for new in zone.renewed:
        if new.renewed_on > zone.in_service_on:
            age = _age(zone, new.renewed_on)
            yield GammaRepair(area=new.plate, age_years=age, nominal_mm=new.nominal_mm)


def _calendar_years(zone: FloorZone) -> range:
    days = [survey.inspected_on for survey in _surveys(zone)]
    last = max(days + [plate.renewed_on for plate in zone.renewed]).year
    return range(last + 1, last + 1 + HORIZON_YEARS)


def _zone_inputs(zone: FloorZone, minimum_mm: float, seed: int) -> GammaInput | None:
    if zone.nominal_mm is None or not _surveys(zone):
        return None
    if _calendar_years(zone).stop >= date.max.year:
        return None
    try:
        inspections = _inspections(zone)
        return GammaInput(
            nominal_mm=zone.nominal_mm,
            minimum_mm=minimum_mm,
            areas=len(_plate_names(zone)),
            inspections=tuple(inspections.values()),
            repairs=tuple(_repairs(zone, zone.nominal_mm, inspections)),
            ages_years=tuple(_age(zone, date(year, 1, 1)) for year in _calendar_years(zone)),
            horizon_years=HORIZON_YEARS,
            seed=seed,
        )
    except ValidationError:
        # Such as a minimum that leaves no allowance. The callers say that the zone is left out.
        return None


def gamma_inputs(inputs: TankInputs, zone_kind: ZoneKind, minimum_mm: float) -> GammaInput | None:
    """The input of `gamma-process` for one zone, or None if its records do not make one."""
    zone = next((zone for zone in inputs.zones if zone.kind == zone_kind), None)
    return _zone_inputs(zone, minimum_mm, inputs.seed) if zone else None


def _cross_check(zone: FloorZone, method_input: GammaInput) -> ZoneGamma:
    fit = gamma_process(method_input.model_copy(update={"draws": DRAWS, "sensitivity_change": 0}))
    start = fit.start_age_years
    start_on = max(
        [*(s.inspected_on for s in _surveys(zone)), *(plate.renewed_on for plate in zone.renewed)]
    )
    whole, per_plate = (
        None if age is None else add_years(start_on, age - start)
        for age in (fit.depth.limit_age_whole_floor_years, fit.depth.limit_age_per_area_years)
    )
    return ZoneGamma(
        kind=zone.kind,
        minimum_mm=method_input.minimum_mm,
        calendar_years=tuple(_calendar_years(zone)),
        whole_zone_limit_on=whole,
        per_plate_limit_on=per_plate,
        fit=fit,
    )


def floor_gamma(inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float]) -> FloorGamma | None:
    """The depth limit state of each zone; None if no zone has plate readings to fit."""
    zones = []
    warnings = []
    for zone in inputs.zones:
        minimum = minimum_mm.get(zone.kind)
        if minimum is not None and (method_input := _zone_inputs(zone, minimum, inputs.seed)):
            zones.append(_cross_check(zone, method_input))
        else:
            text = message(
                "forecast.gamma_leaves_out",
                "The gamma process leaves out the {zone}: it needs readings by plate, and a "
                "nominal thickness above the required thickness.",
                zone=ZONE_WORDS[zone.kind],
            )
            warnings.append(Notice(code="zone_left_out", message=text))
    if not zones:
        return None
    limits = [(zone.whole_zone_limit_on, zone.kind) for zone in zones if zone.whole_zone_limit_on]
    limit_on, governing = min(limits) if limits else (None, None)
    return FloorGamma(
        target_probability=zones[0].fit.target_probability,
        zones=tuple(zones),
        limit_on=limit_on,
        governing_zone=governing,
        warnings=tuple(warnings),
    )
