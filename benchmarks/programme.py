"""Plans a simulated site of 200 tanks over 15 years, beside earliest-due-first.

Both work under the same limits. Exits 1 if the default plan, which only meets due dates, is not
within 1 % of the optimum in 10 seconds on a site with room; or, with risk priced, in a minute of
processor time on a loose or a tight site. The other rows are only reported.
"""

import sys
import time
from datetime import date, timedelta

import numpy as np

from apps.planning.optimiser.plan import optimise
from apps.planning.optimiser.problem import Problem, ProductCase, TankCase, tolerance_for

STARTS_ON = date(2030, 1, 1)
QUARTERS = 60
PRODUCTS = ("crude", "diesel", "gasoline", "jet", "heating oil")
# Name, the budget as a share of the mean yearly need, most tanks out, whether risk is priced, and
# the processor seconds within which it is judged.
SITES = (
    ("Default, with room", 1.5, 12, False, 10),
    ("Loose", 1.5, 12, True, 60),
    ("Tight", 1.15, 9, True, 60),
    ("Short of money", 0.85, 9, True, None),
)
SEEDS = (1, 2, 3)


def simulated_tank(random: np.random.Generator, number: int) -> TankCase:
    diameter_m = random.uniform(10, 60)
    interval_years = random.uniform(7, 20)
    # Two fifths were last opened in one campaign, so their dates bunch.
    bunched = random.random() < 0.4
    left_years = random.uniform(4, 6) if bunched else random.uniform(0.6, interval_years)
    days = int(30 + 1.6 * diameter_m * random.uniform(0.7, 1.3))
    at_due = random.lognormal(9.5, 1)
    ages = (np.arange(QUARTERS) + 0.5) / 4

    def risk(age_years: np.ndarray) -> tuple[float, ...]:
        return tuple(at_due * (0.02 + (age_years / interval_years) ** 3))

    return TankCase(
        tag=f"S-{number}",
        product=PRODUCTS[number % len(PRODUCTS)],
        capacity_m3=round(11 * diameter_m**2),
        due_on=STARTS_ON + timedelta(days=365 * left_years),
        interval_quarters=int(4 * interval_years),
        outage_days=days,
        spend=round(40_000 + 120 * diameter_m**2, -3),
        downtime_cost=days * 30 * diameter_m,
        risk_per_year=risk(interval_years - left_years + ages),
        renewed_risk_per_year=risk(ages),
        late_weight=1 + min(int(at_due / 25_000), 4),
    )


def simulated_site(seed: int, budget_share: float, most_out: int, count: int = 200) -> Problem:
    random = np.random.default_rng(seed)
    tanks = tuple(simulated_tank(random, number) for number in range(count))
    need = sum(4 * tank.spend / tank.interval_quarters for tank in tanks)
    return Problem(
        starts_on=STARTS_ON,
        quarters=QUARTERS,
        tanks=tanks,
        budgets=dict.fromkeys(range(2030, 2045), round(budget_share * need, -3)),
        most_tanks_out=most_out,
        products=tuple(
            ProductCase(
                name=name,
                least_capacity_m3=0.88 * sum(t.capacity_m3 for t in tanks if t.product == name),
                barred_seasons=frozenset({1} if name == "heating oil" else ()),
            )
            for name in PRODUCTS
        ),
    )


def main() -> int:
    print("| Site | Seed | Clock s | Processor s | Gap | Cost, millions | Dates missed "
          "| Lateness (bound) | Earliest due first: cost | Dates missed |")  # fmt: skip
    print("|---" * 10 + "|")
    missed = False
    for name, budget_share, most_out, prices_risk, allowed_s in SITES:
        for seed in SEEDS:
            problem = simulated_site(seed, budget_share, most_out)
            if not prices_risk:
                default = {"prices_risk": False, "tolerance": tolerance_for(len(problem.tanks))}
                problem = problem.model_copy(update=default)
            started, started_clock = time.process_time(), time.monotonic()
            plan = optimise(problem)
            seconds, clock_s = time.process_time() - started, time.monotonic() - started_clock
            own, rule = plan.figures, plan.earliest_due_first
            print(
                f"| {name} | {seed} | {clock_s:.1f} | {seconds:.1f} | {100 * plan.gap:.2f} % "
                f"| {own.total_cost / 1e6:.1f} | {own.missed_dates} "
                f"| {plan.lateness} ({plan.least_lateness}) "
                f"| {rule.total_cost / 1e6:.1f} | {rule.missed_dates} |",
                flush=True,
            )
            on_target = plan.gap <= 0.01 and plan.lateness == plan.least_lateness
            missed |= bool(own.breaches)
            if allowed_s and not (on_target and seconds < allowed_s):
                missed = True
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
