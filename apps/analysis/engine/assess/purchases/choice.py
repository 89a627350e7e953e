"""What each set of measures gains, and the best sets for a site within a sum."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from .terms import MEASURES, Measure, TankAdvice

# Beyond this many partial selections the search keeps a spread of them, and is no longer exact.
MOST_KEPT = 50_000
# A gain of less than this a year is rounding.
LEAST_GAIN = 1


@dataclass(frozen=True)
class Purchase:
    """Measures that are bought together, against the tank without them."""

    measures: tuple[Measure, ...]
    cost: float
    cost_per_year: float
    placeholder: bool
    loss_avoided_per_year: float
    # From a longer run and fewer patches, less the loss that they add.
    upkeep_saved_per_year: float
    years_gained: float | None

    @property
    def gain_per_year(self) -> float:
        return self.loss_avoided_per_year + self.upkeep_saved_per_year - self.cost_per_year

    @property
    def pays(self) -> bool:
        return self.gain_per_year >= LEAST_GAIN


def purchases(advice: TankAdvice, accepted: Collection[str] = ()) -> list[Purchase]:
    """All that can be added to what is `accepted`, the greatest gain first."""
    offers = {offer.measure: offer for offer in advice.offers}
    taken = frozenset(measure for measure in offers if measure in accepted)
    before = next((each for each in advice.packages if each.measures == taken), None)
    found = []
    for package in advice.packages:
        if before is None or not package.measures > taken:
            continue
        added = [offers[each] for each in MEASURES if each in package.measures - taken]
        avoided = before.loss_per_year - package.loss_per_year
        years_gained = None
        if package.longest_years is not None and before.longest_years is not None:
            years_gained = round(package.longest_years - before.longest_years, 2)
        found.append(
            Purchase(
                measures=tuple(offer.measure for offer in added),
                cost=sum(offer.cost for offer in added),
                cost_per_year=sum(offer.cost_per_year for offer in added),
                placeholder=any(offer.placeholder for offer in added),
                loss_avoided_per_year=avoided,
                upkeep_saved_per_year=before.total_per_year - package.total_per_year - avoided,
                years_gained=years_gained,
            )
        )
    return sorted(found, key=lambda each: (-round(each.gain_per_year), len(each.measures)))


def best_within(
    by_tank: Sequence[Sequence[Purchase]], budget: float | None
) -> tuple[list[Purchase | None], bool]:
    """At most one purchase a tank, for the greatest gain within the sum; and whether it is exact.

    A multiple-choice knapsack. Tank by tank, it keeps each selection that no cheaper one beats.
    """
    paying = [[each for each in options if each.pays] for options in by_tank]
    best = [max(options, key=lambda each: each.gain_per_year, default=None) for options in paying]
    if budget is None or sum(each.cost for each in best if each) <= budget:
        return best, True
    costs = np.zeros(1)
    gains = np.zeros(1)
    exact = True
    # For each tank: how many selections came before it, and which extensions of them were kept.
    steps = []
    for options in paying:
        count_before = len(costs)
        costs = np.add.outer([0, *(each.cost for each in options)], costs).ravel()
        gains = np.add.outer([0, *(each.gain_per_year for each in options)], gains).ravel()
        kept = np.flatnonzero(costs <= budget)
        kept = kept[np.argsort(costs[kept], kind="stable")]
        so_far = np.maximum.accumulate(gains[kept])
        kept = kept[np.concatenate([[True], so_far[1:] > so_far[:-1]])]
        if len(kept) > MOST_KEPT:
            kept = kept[np.linspace(0, len(kept) - 1, MOST_KEPT).round().astype(int)]
            exact = False
        costs = costs[kept]
        gains = gains[kept]
        steps.append((options, count_before, kept.astype(np.int32)))
    chosen: list[Purchase | None] = []
    at = len(costs) - 1
    for options, count_before, places in reversed(steps):
        option, at = divmod(int(places[at]), count_before)
        chosen.append(options[option - 1] if option else None)
    return chosen[::-1], exact
