"""Tries every set of measures on a copy of a tank, with the code that sets its dates and losses."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from ...api581.terms import Floats
from ...dates import years_between
from ...growth.forecast.simulate import sound_floor_holed
from ..checks import check_inputs
from ..dates.governing import chosen_basis
from ..floor.life import is_lined, lining_ends_on
from ..forecast.protection import Protection
from ..inputs import FloorZone, TankInputs, ZoneKind
from ..repairs.prices import REPAIRED_SHARE_OF_NOMINAL, patch_price
from ..repairs.run_length import (
    YEARS,
    Run,
    api581_chances,
    cheapest,
    floor_at_risk,
    forecast_holed,
    hole_chances,
    yearly_chances,
)
from ..repairs.schema import MAX_TARGET_YEARS, ZoneIndications
from ..repairs.trials import Trial, Worklist, worklist, zone_details
from ..risk.curves import Tank
from ..risk.remedies import with_facts
from .offers import LIFE_YEARS, LOWER_FILL_SHARE, new_detection_days, not_offered, offer
from .terms import (
    IN_SERVICE,
    MEASURES,
    NEW_FLOORS,
    Measure,
    Package,
    PurchaseTerms,
    TankAdvice,
    go_together,
)

# The runs for which patches alone are tried, before anything is bought.
PATCHED_FOR_YEARS = (5, 8, 10, 12, 15, 20, 30)

Measures = frozenset[Measure]


def _with_usual_repairs(zone: FloorZone) -> FloorZone:
    """A floor known only by its least thickness has no list of patches to try."""
    if not (zone.surveys and zone.nominal_mm):
        return zone
    repaired_mm = REPAIRED_SHARE_OF_NOMINAL * zone.nominal_mm
    surveys = tuple(
        survey.model_copy(update={"least_left_mm": max(survey.least_left_mm or 0, repaired_mm)})
        if survey.least_thickness_mm is not None and survey.least_thickness_mm < repaired_mm
        else survey
        for survey in zone.surveys
    )
    return zone.model_copy(update={"surveys": surveys})


def _at_next_outage(inputs: TankInputs, terms: PurchaseTerms) -> TankInputs:
    """With its findings put right, and without a lining whose life is over by then."""
    tank = inputs.tank
    ends_on = lining_ends_on(tank, inputs.zones[0]) if inputs.zones else None
    if ends_on and ends_on.year <= terms.outage_year:
        tank = tank.model_copy(update={"lining": "none"})
    zones = tuple(map(_with_usual_repairs, inputs.zones))
    put_right = {"critical_findings": (), "unexamined_leak": None}
    return inputs.model_copy(update={"tank": tank, "zones": zones, **put_right})


class _Study:
    """One tank. Its next run is taken to start from the floor that was last measured."""

    def __init__(self, base: Trial, terms: PurchaseTerms) -> None:
        self.base = base
        self.inputs = base.inputs
        self.terms = terms
        self.floor = floor_at_risk(base, 0)
        self.was_surveyed = any(zone.surveys for zone in self.inputs.zones)
        self.lower_fill_m = LOWER_FILL_SHARE * (self.inputs.tank.fill_height_m or 0)
        self.changed = cache(self._changed)
        self.trial = cache(self._trial)
        self.chances = cache(self._chances)
        self.longest = cache(self._longest)

    def _changed(self, measures: Measures) -> Tank:
        facts: dict[str, Any] = {}
        if measures & NEW_FLOORS:
            facts["lining"] = "none"
        if "double_bottom" in measures:
            facts |= {"release_barrier": True, "barrier_to_api650": True}
            facts["cathodic_protection"] = "none"
        if "lining" in measures:
            facts |= {"lining": "reinforced", "lining_applied_on": self.base.start_on}
            facts |= {"lining_life_years": LIFE_YEARS, "lining_condition": "good"}
        if "cathodic" in measures:
            facts["cathodic_protection"] = "to_api651"
        if "leak_detection" in measures:
            facts["detection_days"] = new_detection_days(self.terms)
        if "lower_fill" in measures:
            facts["fill_height_m"] = self.lower_fill_m
        return with_facts(self.floor, facts)

    def consequence(self, measures: Measures) -> float:
        """Never more than without them, although a slower leak is noticed later, and deeper."""
        curves = (tank.floor_curve()[0] for tank in (self.changed(measures), self.floor))
        return min(curve.consequence.total for curve in curves if curve)

    def _trial(self, measures: Measures) -> Trial:
        base = self.base
        if not measures:
            return base
        inputs = self.changed(measures).inputs
        if measures & NEW_FLOORS:
            zones = base.new_zones("replaced_floor_rate_mm_per_year")
            return Trial(inputs.model_copy(update={"zones": zones}), Worklist((), {}, [0]))
        return Trial(inputs, base.work, Protection(cathodic="cathodic" in measures), base.forecasts)

    def _chances(self, floor_measures: Measures, count: int) -> Floats:
        """Of a hole in each year. Old and new floors are judged by the same method."""
        trial = self.trial(floor_measures)
        if not floor_measures & NEW_FLOORS:
            chances = hole_chances(trial, count)
        elif (old := forecast_holed(self.base, 0)) is None:
            chances = api581_chances(trial, 0)
        else:
            # New steel repeats the old floor's life, and a new attack may begin at any time.
            zones = self.inputs.zones
            age = years_between(max(zone.in_service_on for zone in zones), self.base.start_on)
            nominal_mm = min(part.nominal_mm for part in self.floor.floor)
            repeated = np.interp(YEARS - age, YEARS, old, left=0)
            attacked = sound_floor_holed(nominal_mm, YEARS, self.inputs.seed)
            chances = yearly_chances(np.maximum(repeated, attacked))
        assert chances is not None
        return chances

    def _longest(self, measures: Measures, count: int) -> float:
        """To the measured date, since the next inspection brings the facts that are open."""
        trial = self.trial(measures)
        due = trial.due(count)
        return min(trial.years_to(due.measured_due_on or due.due_on), MAX_TARGET_YEARS)

    def longest_years(self, measures: Measures, count: int) -> float:
        if not self.was_surveyed:
            # A first interval says nothing of the run that follows the first inspection.
            return self.longest(frozenset(), 0)
        # A consequence moves only a risk date.
        on_risk = chosen_basis(self.inputs) == "risk"
        return self.longest(measures if on_risk else measures - IN_SERVICE, count)

    def least_years(self, measures: Measures, without: Run) -> float:
        """A new floor runs as long as the patched old one, unless it loses that one's protection.

        API 581 would hold its lack of inspections against it, and open facts their worst rate.
        """
        tank = self.inputs.tank
        loses_lining = is_lined(tank) and "lining" not in measures
        loses_cathodic = tank.cathodic_protection != "none" and "double_bottom" in measures
        if not measures & NEW_FLOORS or loses_lining or loses_cathodic:
            return 0
        return self.longest_years(frozenset(), without.repairs)

    def run(self, measures: Measures, count: int, most_chances: Floats | float = 1) -> Run:
        policy = self.inputs.policy
        chances = np.minimum(self.chances(measures - IN_SERVICE, count), most_chances)
        # As in the programme, nobody is taken to open a tank more often than its shortest run.
        years = max(self.longest_years(measures, count), policy.shortest_run_years)
        repair_cost = count * patch_price(policy).amount
        losses = chances * self.consequence(measures)
        return Run(self.terms.outage, count, repair_cost, years, losses)

    def patched_run(self) -> Run:
        """The cheapest that patches alone make it, so that no measure is paid for their years."""
        counts = {self.base.least_for_date(years) for years in PATCHED_FOR_YEARS}
        runs = [self.run(frozenset(), count) for count in sorted(counts)]
        return min(runs, key=lambda run: run.cost(run.longest_years).total_per_year)

    def package(self, measures: Measures, without: Run) -> Package:
        years, least_years = without.longest_years, self.least_years(measures, without)
        if measures & NEW_FLOORS:
            # API 581 holds a new floor's lack of inspections against it.
            new = self.run(measures, 0, self.chances(frozenset(), without.repairs))
            runs = [replace(new, longest_years=max(new.longest_years, least_years))]
        else:
            runs = [self.run(measures, without.repairs)]
            if without.repairs and (floor_measures := measures - IN_SERVICE):
                fewer = self.trial(floor_measures).least_for_date(years, without.repairs)
                runs.append(self.run(measures, fewer))
        costs = (run.cost(each) for run in runs for each in _lengths(years, run.longest_years))
        longest = max(self.longest_years(measures, runs[0].repairs), least_years)
        return Package(
            measures=measures,
            longest_years=longest if self.was_surveyed else None,
            loss_per_year=runs[0].cost(years).loss_per_year,
            total_per_year=cheapest(costs).total_per_year,
        )


def _lengths(present_years: float, longest_years: float) -> list[float]:
    """A measure may lengthen the run as far as that pays. It is never paid for opening early."""
    between = range(int(present_years) + 1, int(longest_years) + 1)
    return [min(present_years, longest_years), *between, longest_years]


def _sets(measures: list[Measure]) -> Iterator[Measures]:
    for size in range(len(measures) + 1):
        yield from map(frozenset, filter(go_together, combinations(measures, size)))


def advise(
    inputs: TankInputs, zones: Mapping[ZoneKind, ZoneIndications], terms: PurchaseTerms
) -> TankAdvice:
    """What each set of measures would do to a tank's run, and to its cost a year."""
    check_inputs(inputs)
    inputs = _at_next_outage(inputs, terms)
    study = _Study(Trial(inputs, worklist(inputs, zones, zone_details(inputs))), terms)
    if lacks := study.floor.floor_curve()[1]:
        return TankAdvice(terms=terms, lacks=tuple(lacks))
    without = study.patched_run()
    reasons = not_offered(inputs, terms)
    offered = [measure for measure in MEASURES if measure not in reasons]
    return TankAdvice(
        terms=terms,
        loss_basis="api581" if study.base.forecast_years(0) is None else "forecast",
        was_surveyed=study.was_surveyed,
        consequence=study.consequence(frozenset()),
        run_years=without.longest_years,
        repairs=without.repairs,
        patch_placeholder=bool(without.repairs) and patch_price(inputs.policy).placeholder,
        lower_fill_m=study.lower_fill_m,
        detection_days=new_detection_days(terms),
        offers=tuple(offer(measure, inputs, terms) for measure in offered),
        not_offered=reasons,
        packages=tuple(study.package(measures, without) for measures in _sets(offered)),
    )
