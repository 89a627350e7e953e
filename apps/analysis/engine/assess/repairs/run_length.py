"""What a run costs a year, and the length of run that costs least."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...api581.terms import Floats
from ...base import DAYS_PER_YEAR
from ..ledger import NoLedger
from ..risk.curves import Tank
from ..risk.thinnings import floor_thinnings, settlement_for_risk
from ..shell.settlement import assess_settlement
from ..tank import zone_minimums
from .prices import OutageTerms, annuity, patch_price
from .schema import MAX_TARGET_YEARS, RunCost, RunLengths
from .trials import Trial

# The start of each year of the longest run, and its end.
YEARS = np.arange(MAX_TARGET_YEARS + 1.0)
# Repairs that cost this many times the best run, before any loss, are left off the curve.
FAR_DEARER = 2


def floor_at_risk(trial: Trial, count: int) -> Tank:
    """The repaired floor as API 581 takes it. The shell has no expected loss, and is left out."""
    inputs = trial.inputs
    settlement = settlement_for_risk(assess_settlement(inputs, NoLedger()))
    return Tank(inputs, floor_thinnings(inputs, trial.details(count)), (), settlement)


def yearly_chances(holed: Floats) -> Floats:
    """From the chance of a hole by each of `YEARS`, that of a first hole within each year.

    As in an assessment, a hole that the survey may have missed counts in the first year.

    >>> yearly_chances(np.array([0.1, 0.2, 0.6, 1, 1])).round(3).tolist()
    [0.2, 0.5, 1.0, 1.0]
    """
    before = np.concatenate([[0], holed[1:-1]])
    return np.divide(holed[1:] - before, 1 - before, out=np.ones(len(before)), where=before < 1)


def forecast_holed(trial: Trial, count: int) -> Floats | None:
    """The chance of a hole by each of `YEARS`; None for a floor with no forecast."""
    minimums = zone_minimums(trial.details(count))
    holed = trial.forecasts.holed(trial.repaired(count), count, minimums, trial.added, YEARS)
    return None if holed is None else holed.astype(float)


def api581_chances(trial: Trial, count: int) -> Floats | None:
    """API 581's failures in each year of the run; None where its inputs are lacking."""
    curve, _lacks = floor_at_risk(trial, count).floor_curve()
    if curve is None:
        return None
    middles = trial.start_on.toordinal() + (YEARS[:-1] + 0.5) * DAYS_PER_YEAR
    return np.minimum(curve.damage(middles) * curve.failures_per_damage, 1)


def hole_chances(trial: Trial, count: int) -> Floats | None:
    holed = forecast_holed(trial, count)
    return api581_chances(trial, count) if holed is None else yearly_chances(holed)


@lru_cache(maxsize=1000)
def _worths(years: float, rate: float) -> Floats:
    """Today's worth of 1 a year in each year of a run, and nothing past its end."""
    return np.diff([annuity(min(end, years), rate) for end in YEARS])


@dataclass(frozen=True)
class Run:
    """A floor as it leaves an outage, priced as if every later run were the same."""

    terms: OutageTerms
    repairs: int
    repair_cost: float
    longest_years: float
    losses: Floats  # expected, in each year

    def cost(self, years: float) -> RunCost:
        """Cost a year = (outage + repairs + discounted losses) / annuity(years)."""
        worths = _worths(years, self.terms.discount_rate)
        worth = float(worths.sum())
        return RunCost(
            years=years,
            repairs=self.repairs,
            outage_per_year=self.terms.cost / worth,
            repairs_per_year=self.repair_cost / worth,
            loss_per_year=float(self.losses @ worths) / worth,
        )


def cheapest(costs: Iterable[RunCost]) -> RunCost:
    return min(costs, key=lambda cost: (cost.total_per_year, cost.repairs))


def _by_length(runs: Collection[Run]) -> list[RunCost]:
    longest = min(max((run.longest_years for run in runs), default=0), MAX_TARGET_YEARS)
    return [
        cheapest(run.cost(years) for run in runs if run.longest_years >= years)
        for years in range(1, int(longest) + 1)
    ]


def run_lengths(trial: Trial, counts: Iterable[int], terms: OutageTerms) -> RunLengths:
    """For each whole number of years that is allowed, the cheapest of the repairs tried."""
    patch = patch_price(trial.inputs.policy)
    curve, lacks = floor_at_risk(trial, 0).floor_curve()
    if curve is None:
        return RunLengths(terms=terms, lacks=tuple(lacks))
    consequence = curve.consequence.total
    runs: dict[int, Run] = {}

    def priced(tried: Iterable[int]) -> list[RunCost]:
        costs = _by_length(runs.values())
        for count in sorted(set(tried) - runs.keys()):
            longest = trial.longest_run(count)
            if longest < 1:
                continue
            spend = (terms.cost + count * patch.amount) / annuity(longest, terms.discount_rate)
            if costs and spend > FAR_DEARER * cheapest(costs).total_per_year:
                continue
            if (chances := hole_chances(trial, count)) is not None:
                losses = chances * consequence
                runs[count] = Run(terms, count, count * patch.amount, longest, losses)
                costs = _by_length(runs.values())
        return costs

    costs = priced(counts)
    if costs:
        # The counts are far apart, so fewer repairs may buy the best run, or a few more the next.
        best_years = cheapest(costs).years
        costs = priced(trial.least_for_date(years) for years in (best_years, best_years + 1))
    return RunLengths(
        terms=terms,
        patch_cost=patch.amount,
        patch_placeholder=patch.placeholder,
        consequence=consequence,
        loss_basis="api581" if trial.forecast_years(0) is None else "forecast",
        longest_years=trial.longest_run(trial.work.counts[-1]),
        costs=tuple(costs),
        best=cheapest(costs) if costs else None,
    )
