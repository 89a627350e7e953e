"""Tries repairs on a copy of a tank's inputs, with the same code that sets its dates."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from typing import Any, cast

from ...api653.units import is_under
from ...dates import add_years, years_between
from ..dates.fixed import fixed_candidate
from ..dates.longest import longest_candidates
from ..details import ZoneDetail
from ..floor.last_outage import last_outage, last_survey
from ..floor.zones import assess_zones
from ..forecast.floor import forecast_limit_on
from ..forecast.protection import Protection
from ..history import counted_from
from ..inputs import FloorZone, Loss, TankInputs, ZoneKind, ZoneSurvey
from ..ledger import Ledger
from ..mechanisms.acid import takes_acid_interval
from ..shell.design import design_shell
from ..tank import assess_dates, zone_minimums
from ..verdict import Candidate
from .schema import Indication, Method, PlannedRepair, Threshold, ZoneIndications

# Where the target is out of reach, a repair that adds less than this is not asked for.
NEGLIGIBLE_YEARS = 0.25


def zone_details(inputs: TankInputs) -> tuple[ZoneDetail, ...]:
    """The floor's zones alone, which is much quicker than a whole assessment."""
    ledger = Ledger()
    return assess_zones(inputs, design_shell(inputs, ledger), ledger)


def _interval_limit(inputs: TankInputs) -> Candidate | None:
    """The date that no repair can put back: by the longest interval, or that for strong acid."""
    limits = longest_candidates(inputs, "internal")
    if takes_acid_interval(inputs):
        limits.append(fixed_candidate(inputs, "internal", Ledger()))
    return min(limits, key=lambda limit: limit.due_on or date.max, default=None)


def _deepest_of_each_plate(survey: ZoneSurvey) -> ZoneIndications:
    deepest = (
        Indication.model_construct(
            plate=name, loss_mm=loss_mm, side=cast(Any, side.removesuffix("_mm"))
        )
        for name, plate in survey.plates.items()
        for side, loss_mm in plate.after_repairs
        if loss_mm
    )
    return ZoneIndications.model_construct(indications=tuple(deepest), complete=False)


def _open_indications(zone: FloorZone, given: ZoneIndications) -> Iterator[PlannedRepair]:
    """Those that no recorded patch or new plate has dealt with."""
    survey = last_survey(zone)
    if survey is None or zone.nominal_mm is None:
        return
    renewals = sorted(zone.renewed, key=lambda renewal: renewal.renewed_on)
    replaced = {new.plate for new in renewals if new.renewed_on >= survey.inspected_on}
    nominal_mm = {new.plate: new.nominal_mm for new in renewals}
    for found in given.indications:
        left_mm = survey.plates[found.plate].after_repairs.deepest_mm
        if found.plate not in replaced and left_mm and found.loss_mm <= left_mm + 1e-9:
            thickness_mm = max(nominal_mm.get(found.plate, zone.nominal_mm) - found.loss_mm, 0)
            yield PlannedRepair(**dict(found), zone=zone.kind, thickness_mm=thickness_mm)


@dataclass(frozen=True)
class Worklist:
    """Every indication that could be repaired, the first to reach its minimum first."""

    indications: Sequence[PlannedRepair]
    complete: Mapping[ZoneKind, bool]
    counts: Sequence[int]  # where the list may be cut: a threshold never parts equal losses

    def thresholds(self, count: int) -> dict[ZoneKind, Threshold]:
        return {
            each.zone: Threshold(
                zone=each.zone, loss_mm=each.loss_mm, thickness_mm=each.thickness_mm
            )
            for each in self.indications[:count]
        }

    def repaired(self, inputs: TankInputs, count: int) -> TankInputs:
        """The inputs with the first `count` indications patched."""
        thresholds = self.thresholds(count)
        zones = tuple(
            self._patched(zone, thresholds[zone.kind].loss_mm) if zone.kind in thresholds else zone
            for zone in inputs.zones
        )
        return inputs.model_copy(update={"zones": zones})

    def _patched(self, zone: FloorZone, from_mm: float) -> FloorZone:
        survey = last_survey(zone)
        assert survey is not None
        left: dict[str, dict[str, float]] = {}
        for each in self.indications:
            if each.zone == zone.kind and each.loss_mm >= from_mm:
                left.setdefault(each.plate, {})
            elif each.zone == zone.kind and each.plate in left:
                left[each.plate].setdefault(f"{each.side}_mm", each.loss_mm)
        if not self.complete[zone.kind]:
            # What is not listed may be as deep as the threshold lets it be.
            for name, sides in left.items():
                found = survey.plates[name].after_repairs
                sides |= {side: min(mm, from_mm) for side, mm in found if mm is not None}
        opened_on = last_outage(zone.surveys)[0].inspected_on
        surveys = tuple(
            _with_patches(each, left) if each.inspected_on >= opened_on else each
            for each in zone.surveys
        )
        return zone.model_copy(update={"surveys": surveys})


def _with_patches(survey: ZoneSurvey, left_mm: Mapping[str, Mapping[str, float]]) -> ZoneSurvey:
    """`left_mm` is by plate and side, for the whole outage."""
    plates = dict(survey.plates)
    for name in left_mm.keys() & plates.keys():
        before = {side: mm for side, mm in plates[name].after_repairs if mm is not None}
        left = {side: min(mm, before[side]) for side, mm in left_mm[name].items() if side in before}
        plates[name] = plates[name].model_copy(update={"left": Loss(**left)})
    return survey.model_copy(update={"plates": plates})


def worklist(
    inputs: TankInputs, given: Mapping[ZoneKind, ZoneIndications], details: Sequence[ZoneDetail]
) -> Worklist:
    """Ranks the open indications of all zones by the day on which each reaches its minimum."""
    ranked = []
    complete = {}
    for zone, detail in zip(inputs.zones, details, strict=True):
        survey = last_survey(zone)
        if survey is None or zone.nominal_mm is None:
            continue
        listed = given.get(zone.kind) or _deepest_of_each_plate(survey)
        complete[zone.kind] = listed.complete
        allowance_mm = zone.nominal_mm - (detail.minimum_mm or 0)
        rate = max(detail.rate_mm_per_year or 0, 1e-6)
        for each in _open_indications(zone, listed):
            life_ends = survey.inspected_on.toordinal() + 365 * (allowance_mm - each.loss_mm) / rate
            sound = not is_under(allowance_mm, each.loss_mm)
            ranked.append(((sound, life_ends, zone.kind, -each.loss_mm), each))
    ranked.sort(key=lambda pair: pair[0])
    cuts = [n for n in range(1, len(ranked)) if ranked[n][0] != ranked[n - 1][0]]
    return Worklist([each for _, each in ranked], complete, sorted({0, *cuts, len(ranked)}))


class Trial:
    """One state of protection, under which any number of repairs can be tried."""

    def __init__(self, inputs: TankInputs, work: Worklist, added: Protection | None = None) -> None:
        self.inputs = inputs
        self.work = work
        self.added = added
        self.start_on = counted_from(inputs, "internal")
        self.limit = _interval_limit(inputs)
        self.repaired = cache(lambda count: work.repaired(inputs, count))
        self.details = cache(lambda count: zone_details(self.repaired(count)))
        self.dues = cache(lambda count: assess_dates(self.repaired(count)).dues)
        self.forecast_years = cache(self._forecast_years)

    def years_to(self, day: date) -> float:
        """To two decimals, rounded down; an anniversary is a whole number of years."""
        years = max(years_between(self.start_on, day), 0)
        return (
            round(years)
            if add_years(self.start_on, round(years)) == day
            else years * 100 // 1 / 100
        )

    def allowed(self, years: float) -> float:
        """As many of those years as the tank may run, whatever its floor is like."""
        if self.limit is None or self.limit.due_on is None:
            return years
        return min(years, round(years_between(self.start_on, self.limit.due_on), 2))

    def api653_years(self, count: int) -> float:
        zones = self.details(count)
        days = [day for zone in zones for day in (zone.due_on, zone.reaches_minimum_on) if day]
        return 0 if any(zone.unfit for zone in zones) or not days else self.years_to(min(days))

    def _forecast_years(self, count: int) -> float | None:
        minimums = zone_minimums(self.details(count))
        day = forecast_limit_on(self.repaired(count), minimums, self.added)
        if day is None:
            return None
        return 0 if self._unfit_zones(count) else self.years_to(day)

    def years(self, count: int, methods: Sequence[Method]) -> float:
        by_method: dict[Method, Callable[[int], float | None]] = {
            "api653": self.api653_years,
            "forecast": self.forecast_years,
        }
        known = (by_method[method](count) for method in methods)
        return self.allowed(min(years for years in known if years is not None))

    def least_repairs(self, target_years: float, methods: Sequence[Method]) -> int:
        """By bisection, since a repair never shortens either interval."""
        target_years = self.allowed(target_years)
        counts = self.work.counts
        best = self.years(counts[-1], methods)
        goal = target_years if best >= target_years else max(best - NEGLIGIBLE_YEARS, best / 2)
        # Even where no time can be bought, what is under its minimum must be repaired.
        unfit = self._unfit_zones(counts[-1])
        first = bisect_left(counts, True, key=lambda count: self._unfit_zones(count) <= unfit)
        # API 653 is quick to try, so it narrows the search before any forecast is run.
        for some in (methods[:1], methods):
            years = partial(self.years, methods=some)
            if years(counts[first]) < goal:
                first = bisect_left(counts, goal, first, len(counts) - 1, key=years)
        return counts[first]

    def _unfit_zones(self, count: int) -> int:
        return sum(zone.unfit for zone in self.details(count))
