"""Says why patches cannot buy the target, and what could."""

from collections.abc import Iterator

from ...api653.floor import interval_cap_years
from ...messages import message
from ..details import ZoneDetail
from ..floor.last_outage import last_survey
from ..floor.life import plate_count_wanted
from ..history import same_outage
from ..inputs import FloorZone
from ..phrases import as_sentence
from .schema import MAX_INDICATIONS, Obstacle, Plan, ZoneNeed
from .trials import Trial

PROTECT = message("repairs.protection", "a lining, cathodic protection or a new floor")


def _of_zone(zone: FloorZone, detail: ZoneDetail, need: ZoneNeed, trial: Trial) -> Obstacle | None:
    """`detail` is the zone with every indication repaired."""
    survey = last_survey(zone)
    name = detail.name
    if detail.patch_governs:
        text = message(
            "repairs.thin_patch",
            "{reason}. Lay a thicker patch in its place, or a new plate.",
            reason=detail.reason,
        )
        return Obstacle(code="thin_patch", message=text)
    if survey is None or zone.nominal_mm is None or not (survey.plates or survey.threshold_mm):
        text = message(
            "repairs.no_readings",
            "{name}: no readings by plate say what to repair. Scan it, and upload the survey.",
            name=name,
        )
        return Obstacle(code="no_readings", message=text)
    if need.needed_mm >= zone.nominal_mm:
        return Obstacle(
            code="rate",
            message=message(
                "repairs.rate_too_high",
                "{name}: at {rate_mm_per_year:.3f mm} a year even sound plate would not last. No "
                "patch or scan changes that rate; {protect} may.",
                name=name,
                rate_mm_per_year=need.rate_mm_per_year,
                protect=PROTECT,
            ),
        )
    if detail.measured_on and not same_outage(detail.measured_on, survey.inspected_on):
        if zone.plate_count is None and not any(each.plates for each in zone.surveys[:-1]):
            wanted = plate_count_wanted(name, detail.measured_on, len(survey.plates))
            return Obstacle(code="wider_scan", message=wanted)
        return Obstacle(
            code="wider_scan",
            message=message(
                "repairs.older_readings",
                "{name}: readings of {year} still count, as no later inspection of effectiveness "
                "C or better covered those plates. Scan them again.",
                name=name,
                year=detail.measured_on.year,
            ),
        )
    if not same_outage(survey.inspected_on, trial.start_on) and detail.life_years is not None:
        return Obstacle(
            code="wider_scan",
            message=message(
                "repairs.scanned_earlier",
                "{name}: it was last scanned in {year}, and its life runs from then. Scan it "
                "again.",
                name=name,
                year=survey.inspected_on.year,
            ),
        )
    if (detail.least_mm or 0) >= need.needed_mm:
        return None
    if not trial.work.complete[zone.kind]:
        return Obstacle(
            code="too_many",
            message=message(
                "repairs.too_many",
                "{name}: losses shallower than those listed would need repair too. A plan takes up "
                "to {max_indications:,} indications in a zone.",
                name=name,
                max_indications=MAX_INDICATIONS,
            ),
        )
    return Obstacle(
        code="finer_scan",
        message=message(
            "repairs.finer_scan",
            "{name}: only a finer scan lets patches extend the interval. With every indication "
            "repaired, {least_mm:.2f mm} is all that this scan can vouch for. It would have to "
            "report every loss from {threshold_mm:.2f mm}.",
            name=name,
            least_mm=detail.least_mm,
            threshold_mm=zone.nominal_mm - need.needed_mm,
        ),
    )


def _of_forecast(trial: Trial, years: float) -> Obstacle:
    """Why the forecast gives only `years` with every indication repaired."""
    start = message(
        "repairs.forecast_gives",
        "With every indication repaired, the forecast gives {years:.1f} years.",
        years=years,
    )
    unscanned = sum(
        max((zone.plate_count or 0) - len(survey.plates), 0)
        for zone in trial.inputs.zones
        if (survey := last_survey(zone)) and survey.plates and not survey.unlisted_plates_clean
    )
    if unscanned:
        text = message(
            "repairs.plates_left_out",
            "{start} The last survey left out {unscanned} of the plates: scan those.",
            start=start,
            unscanned=unscanned,
        )
        return Obstacle(code="wider_scan", message=text)
    thresholds = [
        survey.threshold_mm or 0 for zone in trial.inputs.zones if (survey := last_survey(zone))
    ]
    if threshold_mm := max(thresholds):
        return Obstacle(
            code="finer_scan",
            message=message(
                "repairs.under_threshold",
                "{start} What remains is loss under the scan's threshold of "
                "{threshold_mm:.2f mm}, and its growth. Only a finer scan lets patches extend the "
                "interval, and only by the time in which that much is lost; beyond that it takes "
                "{protect}.",
                start=start,
                threshold_mm=threshold_mm,
                protect=PROTECT,
            ),
        )
    text = message(
        "repairs.plate_keeps_rate",
        "{start} A patched plate keeps its rate, so more takes {protect}.",
        start=start,
        protect=PROTECT,
    )
    return Obstacle(code="rate", message=text)


def obstacles(trial: Trial, needs: tuple[ZoneNeed, ...], target_years: float) -> Iterator[Obstacle]:
    """What still keeps the floor from the target once every indication is repaired.

    `needs` are for as much of the target as is allowed.
    """
    if trial.limit and trial.allowed(target_years) < target_years:
        text = message(
            "repairs.interval_limit", "{reason}, whatever is repaired.", reason=trial.limit.reason
        )
        yield Obstacle(code="cap", message=text)
        target_years = trial.allowed(target_years)
    everything = trial.work.counts[-1]
    cap_years = interval_cap_years(bool(trial.inputs.tank.release_barrier))
    if target_years > cap_years:
        text = message(
            "repairs.cap",
            "API 653 allows this floor at most {cap_years:g} years, whatever is repaired.",
            cap_years=cap_years,
        )
        yield Obstacle(code="cap", message=text)
    need_of = {need.zone: need for need in needs}
    for zone, detail in zip(trial.inputs.zones, trial.details(everything), strict=True):
        if detail.due_on and trial.years_to(detail.due_on) >= min(target_years, cap_years):
            continue
        if detail.due_on and detail.due_on != detail.reaches_minimum_on:
            yield Obstacle(code="cap", message=as_sentence(detail.due_reason))
        elif zone.kind not in need_of:
            yield Obstacle(code="no_readings", message=as_sentence(detail.reason))
        else:
            own = Obstacle(code="rate", message=as_sentence(detail.reason))
            yield _of_zone(zone, detail, need_of[zone.kind], trial) or own
    years = trial.forecast_years(everything)
    if years is not None and years < target_years:
        yield _of_forecast(trial, years)


def other_date(trial: Trial, plan: Plan, target_years: float) -> Iterator[Obstacle]:
    """Says so where the floor would last, but the tank would fall due sooner all the same."""
    if plan.years >= target_years and not plan.meets_target:
        text = message(
            "repairs.due_sooner",
            "The floor would last, but the tank would still fall due on {day}. {reason}. No patch "
            "brings that date to the target.",
            day=plan.due_on,
            reason=plan.due_reason,
        )
        yield Obstacle(code="due_sooner", message=text)
