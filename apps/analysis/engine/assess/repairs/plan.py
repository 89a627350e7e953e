"""The `repair-plan` method: what must be patched to run so many more years."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...api653.floor import repair_threshold_mm
from ...api653.units import SOURCE
from ...base import InputError, Notice, Step
from ...messages import message
from ..checks import check_inputs
from ..floor.last_outage import last_survey
from ..forecast.protection import Protection, protection_warnings
from ..inputs import TankInputs
from ..ledger import NoLedger
from ..mechanisms.acid import takes_acid_interval
from ..needs_data.readings import read_twice
from ..other_checks.listing import check_part
from ..phrases import mm_in_words
from .obstacles import obstacles, other_date
from .prices import LINING_USD as LINING_USD
from .prices import NEW_FLOOR_USD_PER_M2 as NEW_FLOOR_USD_PER_M2
from .prices import lining_price, new_floor_price
from .run_length import run_lengths
from .schema import (
    Measure,
    Method,
    Option,
    Outcome,
    Plan,
    RepairPlanInput,
    RepairPlanResult,
    ZoneNeed,
)
from .trials import Trial, Worklist, worklist, zone_details
from .work import floor_work

CURVE_POINTS = 8


def _check(inputs: RepairPlanInput) -> None:
    """Refuses a list of indications that does not agree with the last survey."""
    check_inputs(inputs.tank)
    surveys = {zone.kind: last_survey(zone) for zone in inputs.tank.zones}
    if not any(surveys.values()):
        raise InputError(
            "tank.zones", message("input.no_floor_survey", "a repair plan needs a floor survey")
        )
    for kind, listed in inputs.zones.items():
        survey = surveys.get(kind)
        deepest_mm: dict[str, float] = {}
        for each in listed.indications:
            deepest_mm[each.plate] = max(deepest_mm.get(each.plate, 0), each.loss_mm)
        for name, loss_mm in deepest_mm.items():
            plate = survey.plates.get(name) if survey else None
            if plate is None or loss_mm > (plate.found.deepest_mm or 0) + 1e-9:
                text = message(
                    "repairs.no_such_loss",
                    "the last survey has no loss of {loss_mm:g mm} on plate {plate}",
                    loss_mm=loss_mm,
                    plate=name,
                )
                raise InputError(f"zones.{kind}", text)
        for name, plate in survey.plates.items() if survey and listed.complete else ():
            if (plate.after_repairs.deepest_mm or 0) > deepest_mm.get(name, 0) + 1e-9:
                text = message(
                    "input.deepest_not_listed",
                    "the deepest loss of plate {name} is not listed",
                    name=name,
                )
                raise InputError(f"zones.{kind}", text)


def _outcome(trial: Trial, count: int, other_cost: float | None = 0) -> dict[str, Any]:
    patch_cost = trial.inputs.policy.patch_cost if count else 0
    return {
        "repairs": count,
        "plates": trial.work.plates(count),
        "api653_years": trial.api653_years(count),
        "forecast_years": trial.forecast_years(count),
        "years": trial.years(count, trial.governing),
        "cost": None
        if patch_cost is None or other_cost is None
        else count * patch_cost + other_cost,
    }


def _verdict(
    trial: Trial, count: int, target_years: float, methods: Sequence[Method]
) -> dict[str, Any]:
    """The target is met only if the floor lasts it and the date in force would allow it too."""
    due = trial.due(count)
    lasts = trial.years(count, methods) >= target_years
    return {
        "meets_target": lasts and trial.is_due_after(count, target_years),
        "due_on": due.due_on,
        "due_reason": due.reason,
    }


def _plan(trial: Trial, count: int, target_years: float, methods: Sequence[Method]) -> Plan:
    return Plan(
        **_outcome(trial, count),
        **_verdict(trial, count, target_years, methods),
        thresholds=tuple(trial.work.thresholds(count).values()),
    )


def _plan_by(trial: Trial, target_years: float, method: Method) -> Plan:
    return _plan(trial, trial.least_repairs(target_years, [method]), target_years, [method])


def _curve(trial: Trial, planned: Sequence[int]) -> tuple[Outcome, ...]:
    """The years bought by a spread of repair counts, with those of the plans among them."""
    counts = trial.work.counts
    spread = np.geomspace(1, len(counts), CURVE_POINTS).round().astype(int) - 1
    chosen = sorted({*planned, *(counts[index] for index in spread)})
    return tuple(Outcome(**_outcome(trial, count)) for count in chosen)


def _new_floor(trial: Trial) -> tuple[Trial, float | None]:
    """The tank with a new floor, and its cost if the diameter is known."""
    inputs = trial.inputs
    zones = trial.new_zones("estimated_rate_mm_per_year")
    bare = inputs.tank.model_copy(update={"lining": "none"})
    diameter_m = inputs.tank.diameter_m
    renewed = inputs.model_copy(update={"zones": zones, "tank": bare})
    cost = new_floor_price(inputs.policy, diameter_m).amount if diameter_m else None
    return Trial(renewed, Worklist((), {}, [0])), cost


def _measures(
    request: RepairPlanInput, trial: Trial
) -> Iterator[tuple[Measure, Trial, float | None]]:
    """Each measure that the tank lacks, with its cost before patches."""
    inputs = trial.inputs
    policy = trial.inputs.policy
    lining = {
        "lining": request.lining,
        "lining_applied_on": trial.start_on,
        "lining_life_years": request.lining_life_years,
        "lining_condition": "good",
    }
    cathodic = {"cathodic_protection": "to_api651"}

    def protected(facts: dict[str, Any]) -> Trial:
        changed = inputs.model_copy(update={"tank": inputs.tank.model_copy(update=facts)})
        added = Protection(cathodic="cathodic_protection" in facts)
        return Trial(changed, trial.work, added, trial.forecasts)

    lining_cost = lining_price(policy, inputs.tank.diameter_m).amount
    yield "patches", trial, 0
    yield "lining", protected(lining), lining_cost
    if inputs.tank.cathodic_protection != "to_api651":
        cost = policy.cathodic_protection_cost
        yield "cathodic", protected(cathodic), cost
        both = None if cost is None else cost + lining_cost
        yield "lining_and_cathodic", protected(lining | cathodic), both
    yield "new_floor", *_new_floor(trial)


def _options(request: RepairPlanInput, base: Trial, patches_alone: int) -> Iterator[Option]:
    for measure, trial, cost in _measures(request, base):
        # Protection seldom calls for more patches than are needed without it.
        likely_enough = patches_alone if trial.work is base.work else None
        count = trial.least_for_date(request.target_years, likely_enough)
        verdict = _verdict(trial, count, request.target_years, base.governing)
        yield Option(**_outcome(trial, count, cost), **verdict, measure=measure)


def _needs(trial: Trial, target_years: float) -> Iterator[ZoneNeed]:
    for zone in trial.details(trial.work.counts[-1]):
        if zone.nominal_mm and zone.minimum_mm is not None and zone.rate_mm_per_year is not None:
            yield ZoneNeed(
                zone=zone.kind,
                name=zone.name,
                minimum_mm=zone.minimum_mm,
                rate_mm_per_year=zone.rate_mm_per_year,
                needed_mm=repair_threshold_mm(zone.minimum_mm, zone.rate_mm_per_year, target_years),
            )


def _warnings(request: RepairPlanInput, trial: Trial) -> Iterator[Notice]:
    inputs = trial.inputs
    for zone, detail in zip(inputs.zones, trial.details(0), strict=True):
        survey = last_survey(zone)
        if survey and survey.plates and zone.kind not in request.zones:
            yield Notice(
                code="deepest_only",
                message=message(
                    "repairs.deepest_only",
                    "{name}: only each plate's deepest losses were given, so there may be more "
                    "indications over the threshold than are counted.",
                    name=detail.name,
                ),
            )
        if survey and survey.plates and survey.threshold_mm is None:
            yield Notice(
                code="no_threshold",
                message=message(
                    "repairs.no_threshold",
                    "{name}: the survey gives no reporting threshold, so losses that it did not "
                    "report may remain beside a patch. Record the threshold.",
                    name=detail.name,
                ),
            )
    if takes_acid_interval(inputs):
        yield Notice(
            code="acid_interval",
            message=message(
                "repairs.acid_interval",
                "Whatever is repaired, carbon steel in strong acid keeps EEMUA 159's fixed "
                "interval, unless the engineer says why not.",
            ),
        )
    lacks_cathodic = inputs.tank.cathodic_protection != "to_api651"
    tried = Protection(lining_years=request.lining_life_years, cathodic=lacks_cathodic)
    yield from protection_warnings(inputs.tank, trial.start_on, tried)
    if lacks_cathodic:
        yield Notice(
            code="cathodic_what_if",
            message=message(
                "repairs.cathodic_what_if",
                "The forecast credits new cathodic protection in this what-if only. The tank's own "
                "forecast waits for a survey to show its effect.",
            ),
        )


def _with_parts_mended(inputs: TankInputs) -> tuple[TankInputs, list[Notice]]:
    """A holed pontoon must be mended whatever the floor gets, and would make every plan due."""
    if not inputs.parts:
        return inputs, []
    readings = read_twice(inputs, NoLedger())
    parts = [part for part in inputs.parts if part.readings]
    checks = [check_part(readings.cautious, readings.measured, part) for part in parts]
    failed = [p for p, check in zip(parts, checks, strict=True) if check.status == "unfit"]
    kept = [part for part in inputs.parts if part not in failed]
    notices = [
        Notice(
            code="part_to_mend",
            message=message(
                "repairs.part_to_mend",
                "{reason}. The plan's dates hold only once that is repaired too.",
                reason=check.reason,
            ),
        )
        for check in checks
        if check.status == "unfit"
    ]
    return inputs.model_copy(update={"parts": tuple(kept)}), notices


def repair_plan(request: RepairPlanInput) -> RepairPlanResult:
    """The fewest floor repairs that buy an interval, by API 653 and by the forecast."""
    return plan_in_steps(request, lambda: None)


def plan_in_steps(request: RepairPlanInput, before_trial: Callable[[], None]) -> RepairPlanResult:
    """`before_trial` is called for each number of repairs that is tried, and may raise to stop."""
    _check(request)
    inputs, to_mend = _with_parts_mended(request.tank)
    target_years = request.target_years
    work = worklist(inputs, request.zones, zone_details(inputs))
    trial = Trial(inputs, replace(work, before_trial=before_trial))
    count = trial.least_for_date(target_years)
    recommended = _plan(trial, count, target_years, trial.governing)
    by_code = _plan_by(trial, target_years, "api653")
    has_forecast = trial.forecast_years(0) is not None
    by_forecast = _plan_by(trial, target_years, "forecast") if has_forecast else None
    planned = [plan.repairs for plan in (recommended, by_code, by_forecast) if plan]
    needs = tuple(_needs(trial, target_years))
    allowed_needs = tuple(_needs(trial, trial.allowed(target_years)))
    curve = _curve(trial, planned)
    tried = [outcome.repairs for outcome in curve]
    return RepairPlanResult(
        target_years=target_years,
        counted_from=trial.start_on,
        currency=inputs.policy.currency,
        needs=needs,
        recommended=recommended,
        api653=by_code,
        forecast=by_forecast,
        indications=trial.work.first(max(planned)),
        curve=curve,
        options=tuple(_options(request, trial, count)),
        obstacles=(
            *obstacles(trial, allowed_needs, target_years),
            *other_date(trial, recommended, target_years),
        ),
        work=floor_work(request, trial, recommended),
        run_lengths=run_lengths(trial, tried, request.outage) if request.outage else None,
        warnings=(*to_mend, *_warnings(request, trial)),
        steps=tuple(
            Step(
                label=message(
                    "repairs.thickness_needed",
                    "{name}: thickness needed for {target_years:g} years",
                    name=need.name,
                    target_years=target_years,
                ),
                formula="RT = MRT + Or (StPr + UPr)",
                values=f"{need.minimum_mm:.2f} + {target_years:g} x {need.rate_mm_per_year:.4f}",
                result=mm_in_words(need.needed_mm),
                source=SOURCE,
            )
            for need in needs
        ),
    )
