"""Tries repairs on a copy of a tank's inputs, with the same code that sets its dates."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property, partial
from typing import Any, Literal, NamedTuple, cast

from ...api653.units import is_under
from ...dates import add_years, years_between
from ..dates.fixed import fixed_candidate
from ..dates.governing import chosen_basis
from ..dates.longest import longest_candidates
from ..details import ZoneDetail
from ..floor.last_outage import last_outage, last_survey
from ..floor.zones import assess_zones
from ..forecast.protection import Protection
from ..history import counted_from
from ..inputs import FloorZone, Loss, PlateLoss, TankInputs, ZoneKind, ZoneSurvey
from ..ledger import Ledger, NoLedger
from ..mechanisms.acid import takes_acid_interval
from ..shell.design import design_shell
from ..tank import assess_dates, internal_due, zone_minimums
from ..verdict import Candidate, Due
from .forecasts import Limit, RepairForecasts
from .schema import Indication, Method, PlannedRepair, Threshold, ZoneIndications
from .search import first_to_reach

# Where the target is out of reach, a repair that adds less than this is not asked for.
NEGLIGIBLE_YEARS = 0.25


def zone_details(inputs: TankInputs) -> tuple[ZoneDetail, ...]:
    """The floor's zones alone, which is much quicker than a whole assessment."""
    ledger = NoLedger()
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


class OpenIndication(NamedTuple):
    """A `PlannedRepair` in a form that is quick to make, as there may be 20,000."""

    plate: str
    loss_mm: float
    side: Literal["soil", "product", "either"]
    x_mm: float | None
    y_mm: float | None
    zone: ZoneKind
    thickness_mm: float


def _open_indications(zone: FloorZone, given: ZoneIndications) -> Iterator[OpenIndication]:
    """Those that no recorded patch or new plate has dealt with."""
    survey = last_survey(zone)
    if survey is None or zone.nominal_mm is None:
        return
    renewals = sorted(zone.renewed, key=lambda renewal: renewal.renewed_on)
    replaced = {new.plate for new in renewals if new.renewed_on >= survey.inspected_on}
    nominal_mm = {new.plate: new.nominal_mm for new in renewals}
    deepest_mm = {name: plate.after_repairs.deepest_mm for name, plate in survey.plates.items()}
    for found in given.indications:
        left_mm = deepest_mm[found.plate]
        if found.plate not in replaced and left_mm and found.loss_mm <= left_mm + 1e-9:
            thickness_mm = max(nominal_mm.get(found.plate, zone.nominal_mm) - found.loss_mm, 0)
            yield OpenIndication(
                found.plate,
                found.loss_mm,
                found.side,
                found.x_mm,
                found.y_mm,
                zone.kind,
                thickness_mm,
            )


@dataclass(frozen=True)
class Worklist:
    """Every indication that could be repaired, the first to reach its minimum first."""

    indications: Sequence[OpenIndication]
    complete: Mapping[ZoneKind, bool]
    counts: Sequence[int]  # where the list may be cut: a threshold never parts equal losses
    # For each of `counts`, the day on which the next indication reaches its minimum. It only
    # guides the search.
    next_days: Sequence[float] = ()
    before_trial: Callable[[], None] | None = None

    # Patched plates, by zone, plate and number of repairs there: most trials share most of them.
    _plates: dict[tuple[Any, ...], PlateLoss] = field(default_factory=dict, init=False)

    @cached_property
    def _ranks(self) -> dict[ZoneKind, dict[str, list[int]]]:
        """Where each plate's indications stand in the list, the deepest first."""
        ranks: dict[ZoneKind, dict[str, list[int]]] = {}
        for rank, each in enumerate(self.indications):
            ranks.setdefault(each.zone, {}).setdefault(each.plate, []).append(rank)
        return ranks

    def thresholds(self, count: int) -> dict[ZoneKind, Threshold]:
        last = {each.zone: each for each in self.indications[:count]}
        return {
            zone: Threshold(zone=zone, loss_mm=each.loss_mm, thickness_mm=each.thickness_mm)
            for zone, each in last.items()
        }

    def first(self, count: int) -> tuple[PlannedRepair, ...]:
        return tuple(PlannedRepair(**each._asdict()) for each in self.indications[:count])

    def plates(self, count: int) -> int:
        """How many plates the first `count` indications lie on."""
        return sum(own[0] < count for zone in self._ranks.values() for own in zone.values())

    def repaired(self, inputs: TankInputs, count: int) -> TankInputs:
        """The inputs with the first `count` indications patched."""
        if self.before_trial:
            self.before_trial()
        thresholds = self.thresholds(count)
        zones = tuple(
            self._patched(zone, count, thresholds[zone.kind].loss_mm)
            if zone.kind in thresholds
            else zone
            for zone in inputs.zones
        )
        return inputs.model_copy(update={"zones": zones})

    def _patched(self, zone: FloorZone, count: int, from_mm: float) -> FloorZone:
        opened_on = last_outage(zone.surveys)[0].inspected_on
        unlisted_mm = None if self.complete[zone.kind] else from_mm
        surveys = list(zone.surveys)
        for at, survey in enumerate(surveys):
            if survey.inspected_on < opened_on:
                continue
            plates = dict(survey.plates)
            for name, ranks in self._ranks[zone.kind].items():
                if ranks[0] < count and name in plates:
                    done = bisect_left(ranks, count)
                    key = (zone.kind, at, name, done, unlisted_mm)
                    if key not in self._plates:
                        left = (self.indications[rank] for rank in ranks[done:])
                        self._plates[key] = _with_patches(plates[name], left, unlisted_mm)
                    plates[name] = self._plates[key]
            surveys[at] = survey.model_copy(update={"plates": plates})
        return zone.model_copy(update={"surveys": tuple(surveys)})


def _with_patches(
    plate: PlateLoss, left: Iterable[OpenIndication], unlisted_mm: float | None
) -> PlateLoss:
    """`left` are its indications that stay, the deepest first.

    Where the list is not complete, any side may keep a loss as deep as `unlisted_mm`.
    """
    before = {side: mm for side, mm in vars(plate.after_repairs).items() if mm is not None}
    if unlisted_mm is not None:
        deepest_mm = dict.fromkeys(before, unlisted_mm)
    else:
        deepest_mm = {}
        for each in left:
            deepest_mm.setdefault(f"{each.side}_mm", each.loss_mm)
            if deepest_mm.keys() >= before.keys():
                break
    sides = {side: min(mm, before[side]) for side, mm in deepest_mm.items() if side in before}
    return PlateLoss(found=plate.found, left=Loss(**sides), excluded_mm=plate.excluded_mm)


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
    counts = sorted({0, *cuts, len(ranked)})
    next_days = [ranked[min(count, len(ranked) - 1)][0][1] for count in counts] if ranked else []
    return Worklist([each for _, each in ranked], complete, counts, next_days)


class Trial:
    """One state of protection, under which any number of repairs can be tried."""

    def __init__(
        self,
        inputs: TankInputs,
        work: Worklist,
        added: Protection | None = None,
        forecasts: RepairForecasts | None = None,
    ) -> None:
        """Trials of one floor and one list may share their `forecasts`."""
        self.forecasts = forecasts or RepairForecasts(inputs)
        self.inputs = inputs
        self.work = work
        self.added = added
        self.start_on = counted_from(inputs, "internal")
        self.limit = _interval_limit(inputs)
        self.repaired = cache(lambda count: work.repaired(inputs, count))
        self.details = cache(lambda count: zone_details(self.repaired(count)))
        self.dues = cache(lambda count: assess_dates(self.repaired(count)).dues)
        self._found: dict[Method, dict[int, float]] = {"api653": {}, "forecast": {}}
        self.due = cache(self._due)
        self.forecast_limit = cache(self._forecast_limit)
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

    def _forecast_limit(self, count: int, added: Protection | None) -> Limit | None:
        minimums = zone_minimums(self.details(count))
        return self.forecasts.limit(
            self.repaired(count), count, minimums, added, self.api653_years(count)
        )

    def _forecast_years(self, count: int) -> float | None:
        limit = self.forecast_limit(count, self.added)
        if limit is None:
            return None
        return (
            0 if self._unfit_zones(count) else self.years_to(limit.reached_on or limit.horizon_on)
        )

    @cached_property
    def as_recorded(self) -> "Trial":
        """As the tank will be dated: its own forecast does not credit new cathodic protection."""
        if self.added is None or not self.added.cathodic:
            return self
        recorded = Trial(self.inputs, self.work, None, self.forecasts)
        recorded.repaired, recorded.details = self.repaired, self.details
        return recorded

    def _due(self, count: int) -> Due:
        """The internal date once the work is recorded, on the tank's own basis."""
        limit = self.as_recorded.forecast_limit(count, self.as_recorded.added)
        if limit is None:
            return internal_due(self.repaired(count), None, "")
        return internal_due(self.repaired(count), limit.reached_on, limit.reason())

    def is_due_after(self, count: int, years: float) -> bool:
        """Whether the date in force would then allow a run of so many years."""
        return self.due(count).due_on >= add_years(self.start_on, years)

    @property
    def governing(self) -> list[Method]:
        return ["api653", "forecast"] if self.inputs.policy.forecast_caps_date else ["api653"]

    def least_for_date(self, target_years: float, likely_enough: int | None = None) -> int:
        count = self.as_recorded.least_repairs(target_years, self.governing, likely_enough)
        return self.enough_for_risk(count, target_years)

    def longest_run(self, count: int) -> float:
        """The years that both the floor and the date in force would allow."""
        # Beyond the floor's own years, only a risk date depends on the number of repairs.
        due = self.due(count if chosen_basis(self.inputs) == "risk" else self.work.counts[-1])
        return min(self.years(count, self.governing), self.years_to(due.due_on))

    def new_zones(self, rate_field: str) -> tuple[FloorZone, ...]:
        """New steel stands on the same ground, so that field is given the rate of the old."""
        kept = {"kind", "nominal_mm", "plate_count", "minimum_mm", "corrosion_allowance_mm"}
        return tuple(
            FloorZone(
                **zone.model_dump(include=kept)
                | {rate_field: old.unlined_rate_mm_per_year or None},
                in_service_on=self.start_on,
            )
            for zone, old in zip(self.inputs.zones, self.details(0), strict=True)
        )

    def enough_for_risk(self, count: int, target_years: float) -> int:
        """The fewest repairs from `count` on with which the date in force allows the target.

        A risk date also depends on the thickness left. Where no number of repairs is enough, the
        fewest that come near the latest date to be had.
        """
        if chosen_basis(self.inputs) != "risk":
            return count
        counts = self.work.counts
        target_years = self.allowed(target_years)
        if self.due(count).basis != "risk" or self.is_due_after(count, target_years):
            return count
        if not self.is_due_after(counts[-1], target_years):
            target_years = self.years_to(self.due(counts[-1]).due_on) - NEGLIGIBLE_YEARS
            if self.years_to(self.due(count).due_on) >= target_years:
                return count
        is_enough = partial(self.is_due_after, years=target_years)
        return counts[bisect_left(counts, True, counts.index(count), key=is_enough)]

    def years(self, count: int, methods: Sequence[Method]) -> float:
        by_method: dict[Method, Callable[[int], float | None]] = {
            "api653": self.api653_years,
            "forecast": self.forecast_years,
        }
        known = (by_method[method](count) for method in methods)
        return self.allowed(min(years for years in known if years is not None))

    def least_repairs(
        self, target_years: float, methods: Sequence[Method], likely_enough: int | None = None
    ) -> int:
        """A repair never shortens either interval. `likely_enough` only shortens the search."""
        goal = self.allowed(target_years)
        counts = self.work.counts
        last = len(counts) - 1
        if likely_enough is not None and self.years(likely_enough, methods) >= goal > 0:
            last = counts.index(likely_enough)
        elif (best := self.years(counts[last], methods)) < goal:
            goal = max(best - NEGLIGIBLE_YEARS, best / 2)
        # Even where no time can be bought, what is under its minimum must be repaired.
        unfit = self._unfit_zones(counts[last])
        first = 0
        if self._unfit_zones(0) > unfit:
            first = bisect_left(
                counts, True, 0, last, key=lambda count: self._unfit_zones(count) <= unfit
            )
        # API 653 is quick to try, so it narrows the search before any forecast is run.
        for method in methods:
            if method == "api653" or self.forecast_years(counts[last]) is not None:
                years_at = partial(self._years_at, method)
                guide = self.work.next_days or counts
                first = first_to_reach(goal, years_at, first, last, guide, self._found[method])
        return counts[first]

    def _years_at(self, method: Method, cut: int) -> float:
        count = self.work.counts[cut]
        years = self.api653_years(count) if method == "api653" else self.forecast_years(count)
        self._found[method][cut] = years or 0
        return years or 0

    def _unfit_zones(self, count: int) -> int:
        return sum(zone.unfit for zone in self.details(count))
