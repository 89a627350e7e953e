"""Says why patches cannot buy the target, and what could."""

from collections.abc import Iterator

from ...api653.floor import interval_cap_years
from ..details import ZoneDetail
from ..floor.last_outage import last_survey
from ..history import same_outage
from ..inputs import FloorZone
from .schema import MAX_INDICATIONS, Obstacle, ZoneNeed
from .trials import Trial

PROTECT = "a lining, cathodic protection or a new floor"


def _of_zone(zone: FloorZone, detail: ZoneDetail, need: ZoneNeed, trial: Trial) -> Obstacle | None:
    """`detail` is the zone with every indication repaired."""
    survey, name = last_survey(zone), detail.name
    if survey is None or zone.nominal_mm is None or not (survey.plates or survey.threshold_mm):
        message = (
            f"{name}: no readings by plate say what to repair. Scan it, and upload the survey."
        )
        return Obstacle(code="no_readings", message=message)
    if need.needed_mm >= zone.nominal_mm:
        return Obstacle(
            code="rate",
            message=f"{name}: at {need.rate_mm_per_year:.3f} mm a year even sound plate would not "
            f"last. No patch or scan changes that rate; {PROTECT} may.",
        )
    if detail.measured_on and not same_outage(detail.measured_on, survey.inspected_on):
        return Obstacle(
            code="wider_scan",
            message=f"{name}: readings of {detail.measured_on.year} still count, as no later "
            "inspection of grade C or better covered those plates. Scan them again.",
        )
    if not same_outage(survey.inspected_on, trial.start_on) and detail.life_years is not None:
        return Obstacle(
            code="wider_scan",
            message=f"{name}: it was last scanned in {survey.inspected_on.year}, and its life "
            "runs from then. Scan it again.",
        )
    if (detail.least_mm or 0) >= need.needed_mm:
        return None
    if not trial.work.complete[zone.kind]:
        return Obstacle(
            code="too_many",
            message=f"{name}: losses shallower than those listed would need repair too. A plan "
            f"takes up to {MAX_INDICATIONS:,} indications in a zone.",
        )
    return Obstacle(
        code="finer_scan",
        message=f"{name}: only a finer scan can buy more by patching. With every indication "
        f"repaired, {detail.least_mm:.2f} mm is all that this scan can vouch for. It would have to "
        f"report every loss from {zone.nominal_mm - need.needed_mm:.2f} mm.",
    )


def _of_forecast(trial: Trial, years: float) -> Obstacle:
    start = f"With every indication repaired, the forecast gives {years:.1f} years."
    unscanned = sum(
        max((zone.plate_count or 0) - len(survey.plates), 0)
        for zone in trial.inputs.zones
        if (survey := last_survey(zone)) and survey.plates and not survey.unlisted_plates_clean
    )
    if unscanned:
        message = f"{start} The last survey left out {unscanned} of the plates: scan those."
        return Obstacle(code="wider_scan", message=message)
    thresholds = [
        survey.threshold_mm or 0 for zone in trial.inputs.zones if (survey := last_survey(zone))
    ]
    if threshold_mm := max(thresholds):
        return Obstacle(
            code="finer_scan",
            message=f"{start} What remains is loss under the scan's threshold of "
            f"{threshold_mm:.2f} mm, and its growth. Only a finer scan can buy more by patching, "
            f"and only the time in which that much is lost; beyond that it takes {PROTECT}.",
        )
    message = f"{start} A patched plate keeps its rate, so more takes {PROTECT}."
    return Obstacle(code="rate", message=message)


def obstacles(trial: Trial, needs: tuple[ZoneNeed, ...], target_years: float) -> Iterator[Obstacle]:
    everything = trial.work.counts[-1]
    cap_years = interval_cap_years(bool(trial.inputs.tank.release_barrier))
    if target_years > cap_years:
        message = f"API 653 allows this floor at most {cap_years:g} years, whatever is repaired."
        yield Obstacle(code="cap", message=message)
    need_of = {need.zone: need for need in needs}
    for zone, detail in zip(trial.inputs.zones, trial.details(everything), strict=True):
        if detail.due_on and trial.years_to(detail.due_on) >= min(target_years, cap_years):
            continue
        if detail.due_on and detail.due_on != detail.reaches_minimum_on:
            yield Obstacle(code="cap", message=f"{detail.due_reason}.")
        elif zone.kind not in need_of:
            yield Obstacle(code="no_readings", message=f"{detail.reason}.")
        else:
            own = Obstacle(code="rate", message=f"{detail.reason}.")
            yield _of_zone(zone, detail, need_of[zone.kind], trial) or own
    years = trial.forecast_years(everything)
    if years is not None and years < target_years:
        yield _of_forecast(trial, years)
