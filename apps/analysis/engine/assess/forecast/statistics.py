"""The floor's cross-checks: `extremes` for each survey, and `gumbel-life` across the zones."""

from collections.abc import Mapping
from datetime import date

from pydantic import Field

from ...api653.floor_limits import ZONE_NAMES
from ...base import Model, Notice, Result
from ...dates import add_years, years_between
from ...extremes.method import analyse_extremes
from ...extremes.schema import ExtremesInput, ExtremesResult
from ...growth.gumbel.method import gumbel_life
from ...growth.gumbel.posterior import informative_ages
from ...growth.gumbel.schema import (
    HORIZON_YEARS,
    YOUNGEST_YEARS,
    GumbelInspection,
    GumbelLifeInput,
    GumbelLifeResult,
    GumbelZone,
)
from ...messages import Text, joined, message
from ..inputs import FloorZone, TankInputs, ZoneKind, ZoneSurvey
from ..phrases import labelled

THICKEST_MM = 1000
OLDEST_YEARS = 500


class SurveyStatistics(Model):
    inspected_on: date
    age_years: float
    extremes: ExtremesResult | None = Field(description="None where no plate can be used")
    missing: Text = Field("", description="Why there is no headline fit")


class ZoneStatistics(Model):
    kind: ZoneKind
    critical_depth_mm: float
    surveys: tuple[SurveyStatistics, ...] = Field(description="Oldest first")
    life_ends_on: date | None = Field(None, description="Median; None if unknown or 100 years off")
    life_missing: Text = Field("", description="Why the zone is not in `life`")


class FloorStatistics(Result):
    zones: tuple[ZoneStatistics, ...] = ()
    skipped: dict[ZoneKind, Text] = Field({}, description="Why a zone is not in `zones`")
    life: GumbelLifeResult | None = Field(None, description="Its zones bear `ZONE_NAMES`")
    critical_zone: ZoneKind | None = None


def floor_statistics(inputs: TankInputs, minimum_mm: Mapping[ZoneKind, float]) -> FloorStatistics:
    """Statistics of the losses as found, before repairs. A figure that is missing says why."""
    skipped: dict[ZoneKind, Text] = {}
    usable: dict[ZoneKind, tuple[FloorZone, float]] = {}
    for zone in inputs.zones:
        if zone.nominal_mm is None or zone.kind not in minimum_mm:
            skipped[zone.kind] = message(
                "forecast.thickness_unknown", "Its nominal or its required thickness is not known."
            )
        elif not zone.surveys:
            skipped[zone.kind] = message("forecast.no_survey", "It has no survey.")
        elif not 0.001 <= zone.nominal_mm - minimum_mm[zone.kind] <= THICKEST_MM:
            skipped[zone.kind] = message(
                "forecast.no_critical_depth",
                "Its nominal and required thickness give no usable critical depth.",
            )
        else:
            usable[zone.kind] = zone, zone.nominal_mm - minimum_mm[zone.kind]

    first_service = min((zone.in_service_on for zone in inputs.zones), default=date.min)
    candidates = {kind: _life_zone(*pair, first_service) for kind, pair in usable.items()}
    life_zones = tuple(zone for zone in candidates.values() if zone)
    life = gumbel_life(GumbelLifeInput(zones=life_zones, seed=inputs.seed)) if life_zones else None
    zones = tuple(_zone_statistics(*pair, life, inputs.seed) for pair in usable.values())
    warnings = [notice for zone, _ in usable.values() for notice in _cautions(zone)]
    left_out = [ZONE_NAMES[zone.kind] for zone in inputs.zones if not candidates.get(zone.kind)]
    if life and left_out:
        text = message(
            "forecast.zones_not_compared",
            "The governing zone is chosen without: {left_out}.",
            left_out=joined(left_out),
        )
        warnings.append(Notice(code="zones_not_compared", message=text))
    return FloorStatistics(
        zones=zones,
        skipped=skipped,
        life=life,
        critical_zone=next(
            (kind for kind in usable if life and ZONE_NAMES[kind] == life.critical_zone), None
        ),
        warnings=tuple(warnings),
    )


def _renewed_before(zone: FloorZone, survey: ZoneSurvey) -> set[str]:
    """A plate that was replaced in the survey's own outage was found as the old one."""
    return {new.plate for new in zone.renewed if new.renewed_on < survey.inspected_on}


def _maxima(zone: FloorZone, survey: ZoneSurvey) -> tuple[list[str], list[float | None], int]:
    """Names and losses of the original plates that were scanned, and how many the zone has."""
    renewed = _renewed_before(zone, survey)
    names = [name for name in survey.plates if name not in renewed]
    found = (survey.plates[name].found.deepest_mm for name in names)
    maxima = [None if loss is None else min(loss, THICKEST_MM) for loss in found]
    blocks = max((zone.plate_count or 0) - len(renewed), len(names))
    clean = blocks - len(names) if survey.unlisted_plates_clean else 0
    return [name[:200] for name in names] + [""] * clean, maxima + [None] * clean, blocks


def _threshold(survey: ZoneSurvey) -> float | None:
    """A threshold of 0 says no more than none: no loss lies under it."""
    return min(survey.threshold_mm, THICKEST_MM) if survey.threshold_mm else None


def _survey_statistics(
    zone: FloorZone, survey: ZoneSurvey, critical_mm: float, *, bootstrap: bool, seed: int
) -> SurveyStatistics:
    names, maxima, blocks = _maxima(zone, survey)
    extremes = None
    missing: str = message(
        "forecast.no_original_plates", "The survey has no readings on the zone's original plates."
    )
    if maxima:
        extremes = analyse_extremes(
            ExtremesInput(
                maxima_mm=tuple(maxima),
                names=tuple(names),
                threshold_mm=_threshold(survey),
                blocks=blocks,
                critical_depth_mm=critical_mm,
                bootstrap=1000 if bootstrap else 0,
                bootstrap_fits="best",
                seed=seed,
            )
        )
        reasons = (n.message for n in extremes.warnings if n.code in ("no_fit", "no_best_fit"))
        missing = next(reasons, "")
    return SurveyStatistics(
        inspected_on=survey.inspected_on,
        age_years=years_between(zone.in_service_on, survey.inspected_on),
        extremes=extremes,
        missing=missing,
    )


def _life_inspections(zone: FloorZone) -> list[tuple[date, GumbelInspection]]:
    inspections = []
    for survey in zone.surveys:
        age = years_between(zone.in_service_on, survey.inspected_on)
        _, maxima, _ = _maxima(zone, survey)
        if maxima and YOUNGEST_YEARS <= age <= OLDEST_YEARS:
            inspection = GumbelInspection(
                age_years=age, maxima_mm=tuple(maxima), threshold_mm=_threshold(survey)
            )
            inspections.append((survey.inspected_on, inspection))
    return inspections


def _life_zone(zone: FloorZone, critical_mm: float, first_service: date) -> GumbelZone | None:
    if not (inspections := _life_inspections(zone)):
        return None
    candidate = GumbelZone(
        name=ZONE_NAMES[zone.kind],
        critical_depth_mm=critical_mm,
        inspections=tuple(inspection for _, inspection in inspections),
        installed_after_years=min(years_between(first_service, zone.in_service_on), OLDEST_YEARS),
    )
    return candidate if informative_ages(candidate) else None


def _zone_statistics(
    zone: FloorZone, critical_mm: float, life: GumbelLifeResult | None, seed: int
) -> ZoneStatistics:
    latest = next((s for s in reversed(zone.surveys) if _maxima(zone, s)[1]), None)
    surveys = tuple(
        _survey_statistics(zone, survey, critical_mm, bootstrap=survey is latest, seed=seed)
        for survey in zone.surveys
    )
    lives = {each.name: each.remaining_life_years.median for each in life.zones} if life else {}
    years = lives.get(ZONE_NAMES[zone.kind])
    ends_on = None
    missing = ""
    if years is None:
        missing = message(
            "forecast.too_few_plates",
            "No survey made in service has 5 plates and 3 different depths.",
        )
    elif years < HORIZON_YEARS:
        last = max(day for day, _ in _life_inspections(zone))
        ends_on = add_years(last, years) if last.year + years < date.max.year - 1 else None
    return ZoneStatistics(
        kind=zone.kind,
        critical_depth_mm=critical_mm,
        surveys=surveys,
        life_ends_on=ends_on,
        life_missing=missing,
    )


def _cautions(zone: FloorZone) -> list[Notice]:
    found = {}
    if zone.plate_count is None and any(survey.plates for survey in zone.surveys):
        found["plate_count_unknown"] = message(
            "forecast.statistics_plate_count_unknown",
            "the number of plates is not known, so the statistics cover only those with a row.",
        )
    if renewed := _renewed_before(zone, zone.surveys[-1]):
        found["renewed_plates_left_out"] = message(
            "forecast.renewed_left_out",
            "the statistics leave out renewed plates ({count}), which are younger.",
            count=len(renewed),
        )
    name = ZONE_NAMES[zone.kind]
    return [Notice(code=code, message=labelled(name, text)) for code, text in found.items()]
