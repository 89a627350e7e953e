"""Expected values come from an enumeration that shares no code with the optimiser, or by hand."""

import itertools
import math
import random
import subprocess
import sys
from collections import Counter
from datetime import date, timedelta

import pytest
from pydantic import ValidationError

from apps.planning.optimiser import search
from apps.planning.optimiser.neighbourhoods import arcs_around, windows
from apps.planning.optimiser.network import Network
from apps.planning.optimiser.plan import optimise
from apps.planning.optimiser.problem import MAX_TANKS, Problem, ProductCase, TankCase
from apps.planning.optimiser.rules_of_thumb import earliest_due_first
from benchmarks.programme import simulated_site

START = date(2030, 1, 1)


def absolute(day):
    return 4 * day.year + (day.month - 1) // 3


def first_day(problem, quarter):
    year, season = divmod(absolute(problem.starts_on) + quarter, 4)
    return max(date(year, 3 * season + 1, 1), problem.starts_on)


def worth(problem, quarter):
    years = (first_day(problem, quarter) - problem.starts_on).days / 365.25
    return (1 + problem.discount_rate) ** -years


def history(problem, tank, quarters):
    """Lateness, cost, and use of the limits by free and by fixed outages; None if not allowed."""
    zero, end = absolute(problem.starts_on), problem.quarters
    if tank.fixed_on:
        pinned = absolute(tank.fixed_on) - zero
        if quarters[:1] != ((pinned,) if pinned < end else ()):
            return None
    barred = problem.barred_seasons.union(
        *(each.barred_seasons for each in problem.products if each.name == tank.product)
    )
    late, cost, free, fixed = 0, 0.0, Counter(), Counter()
    due, soonest = max(absolute(tank.due_on) - zero, 0), 0

    def take(use, touched):
        for quarter in touched:
            if quarter < end:
                use["out", quarter] += 1
                use[tank.product, quarter] += tank.capacity_m3

    if tank.out_until:
        soonest = absolute(tank.out_until) - zero + 1
        take(fixed, range(soonest))
    for number, quarter in enumerate(quarters):
        pin = tank.fixed_on if number == 0 else None
        day = pin or first_day(problem, quarter)
        touched = {absolute(day + timedelta(n)) - zero for n in range(tank.outage_days)}
        if not pin and (quarter < soonest or any((zero + q) % 4 + 1 in barred for q in touched)):
            return None
        spend = tank.spend + (tank.jobs_spend if number == 0 else 0)
        take(fixed if pin else free, touched)
        (fixed if pin else free)["budget", day.year] += spend
        late += 0 if pin else max(quarter - due, 0)
        wasted = max(due - quarter, 0) / tank.interval_quarters
        outage = spend + tank.downtime_cost + wasted * (tank.spend + tank.downtime_cost)
        cost += outage * worth(problem, quarter)
        due, soonest = quarter + tank.interval_quarters, max(quarter + 4, max(touched) + 1)
    if quarters or not tank.fixed_on:
        late += max(end - due, 0)
    for quarter in range(end if tank.risk_per_year and problem.prices_risk else 0):
        last = max((each for each in quarters if each <= quarter), default=None)
        rate = (
            tank.risk_per_year[quarter]
            if last is None
            else tank.renewed_risk_per_year[quarter - last]
        )
        rate *= worth(problem, quarter)
        cost += rate * (first_day(problem, quarter + 1) - first_day(problem, quarter)).days / 365.25
    return late * tank.late_weight, cost, free, fixed


def allowed(problem, what, when):
    if what == "budget":
        return problem.budgets.get(when, 1e99) - problem.other_spend.get(when, 0)
    if what == "out":
        return problem.most_tanks_out or 1e99
    least = sum(each.least_capacity_m3 for each in problem.products if each.name == what)
    return sum(tank.capacity_m3 for tank in problem.tanks if tank.product == what) - least


def judged(problem, histories):
    free, fixed = (sum((each[part] for each in histories), Counter()) for part in (2, 3))
    if any(amount + fixed[key] > allowed(problem, *key) for key, amount in free.items()):
        return None
    return sum(each[0] for each in histories), sum(each[1] for each in histories)


def brute_force(problem, admits=lambda tank, quarters: True):
    choices = [
        quarters
        for count in range(4)
        for quarters in itertools.combinations(range(problem.quarters), count)
    ]
    by_tank = [
        [own for q in choices if admits(tank, q) and (own := history(problem, tank, q))]
        for tank in problem.tanks
    ]
    every = sorted(
        itertools.product(*by_tank),
        key=lambda plan: (sum(own[0] for own in plan), sum(own[1] for own in plan)),
    )
    return next(score for plan in every if (score := judged(problem, plan)))


def small_case(seed):
    draw = random.Random(seed)
    count, quarters = draw.choice([(2, 11), (3, 9), (4, 6), (5, 5)])
    starts_on = START + timedelta(draw.randrange(365))
    tanks = []
    for number in range(count):
        age, slope = draw.randrange(12), draw.choice([0, 1, 20, 150])
        state = draw.choice([None] * 8 + ["fixed_on", "out_until"])
        day = starts_on + timedelta(draw.randrange(900 if state == "fixed_on" else 120))
        tanks.append(
            TankCase(
                tag=f"T-{number}",
                product=draw.choice("AB"),
                capacity_m3=draw.randrange(1, 5) * 100,
                due_on=starts_on + timedelta(draw.randrange(-100, 95 * quarters)),
                interval_quarters=draw.randrange(4, 10),
                outage_days=draw.choice([20, 60, 90, 91, 150]),
                spend=draw.randrange(5, 15) * 100,
                jobs_spend=draw.choice([0, 0, 400]),
                downtime_cost=draw.randrange(500),
                risk_per_year=[slope * (age + q) ** 1.5 for q in range(quarters * bool(slope))],
                renewed_risk_per_year=[slope * q**1.5 for q in range(quarters * bool(slope))],
                late_weight=draw.randrange(1, 4),
                **({state: day} if state else {}),
            )
        )
    capacity_m3 = sum(tank.capacity_m3 for tank in tanks if tank.product == "A")
    product = ProductCase(
        name="A",
        least_capacity_m3=capacity_m3 * draw.choice([0, 0.25, 0.5]),
        barred_seasons=draw.choice([(), (), (3,)]),
    )
    return Problem(
        starts_on=starts_on,
        quarters=quarters,
        tanks=tanks,
        products=[product],
        budgets={y: draw.randrange(10, 45) * 100 for y in range(2030, 2035) if draw.random() < 0.8},
        most_tanks_out=draw.choice([None, 1, 2, 2]),
        barred_seasons=draw.choice([(), (), (1,)]),
        tolerance=0,
    )


def quarters_of(problem, plan):
    zero, quarters = absolute(problem.starts_on), [() for _tank in problem.tanks]
    for opening in plan.openings:
        if opening.planned_on:
            quarters[opening.tank] += (absolute(opening.planned_on) - zero,)
    return quarters


def rejudged(problem, plan):
    quarters = quarters_of(problem, plan)
    histories = [history(problem, *own) for own in zip(problem.tanks, quarters, strict=True)]
    return judged(problem, histories)


@pytest.mark.parametrize("seed", range(60))
def test_equals_brute_force(seed, monkeypatch):
    if seed % 2:  # So few arcs at first that the search must widen.
        monkeypatch.setattr(search, "FIRST_ARCS_PER_TANK", 1)
    problem = small_case(seed)
    plan, best = optimise(problem), brute_force(problem)
    assert (plan.lateness, plan.figures.total_cost) == pytest.approx(best)
    assert (plan.least_lateness, plan.least_cost) == pytest.approx(best)
    assert rejudged(problem, plan) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_plan_for_due_dates_equals_brute_force(seed):
    options = {"prices_risk": False, "other_spend": {2030: 300, 2031: 500}}
    problem = small_case(seed).model_copy(update=options)
    plan = optimise(problem)
    assert (plan.lateness, plan.figures.total_cost) == pytest.approx(brute_force(problem))
    assert rejudged(problem, plan) == pytest.approx((plan.lateness, plan.least_cost))
    assert "risk" not in {each.early_for for each in plan.openings}


@pytest.mark.parametrize("seed", range(200, 212))
def test_opening_early_equals_brute_force_and_makes_no_tank_late(seed):
    case = small_case(seed)
    run_ends_on = case.starts_on + timedelta(300)
    tanks = tuple(each.model_copy(update={"run_ends_on": run_ends_on}) for each in case.tanks)
    for_dates = optimise(case.model_copy(update={"prices_risk": False}))
    needed = dict(zip(tanks, quarters_of(case, for_dates), strict=True))

    def keeps_its_runs(tank, quarters):
        for run in set(itertools.pairwise((None, *quarters))):
            last, quarter = run
            if run in itertools.pairwise((None, *needed[tank])):
                continue
            if last is None:
                is_due = absolute(first_day(case, quarter)) >= absolute(tank.due_on)
                if not (is_due or tank.fixed_on or first_day(case, quarter) >= run_ends_on):
                    return False
            elif quarter - last < min(6, tank.interval_quarters):
                return False
        return True

    options = {"tanks": tanks, "shortest_run_quarters": 6, "discount_rate": 0.08}
    problem = case.model_copy(update=options)
    plan = optimise(problem)
    best = brute_force(problem, keeps_its_runs)
    assert (plan.lateness, plan.figures.total_cost) == pytest.approx(best)
    assert plan.lateness == for_dates.lateness


@pytest.mark.parametrize("seed", range(12))
def test_out_of_time_gives_a_valid_plan_and_true_bounds(seed):
    problem = small_case(seed).model_copy(update={"time_limit_s": 1e-9})
    plan, (late, cost) = optimise(problem), brute_force(problem)
    assert rejudged(problem, plan) == pytest.approx((plan.lateness, plan.figures.total_cost))
    assert plan.least_lateness <= late <= plan.lateness
    assert plan.least_cost <= cost + 1e-6


# Sites on which the first guesses alone miss the optimum.
@pytest.mark.parametrize("seed", [20, 24, 61, 81, 83, 115, 130, 155, 159, 171])
def test_windows_find_the_optimum_when_the_first_solve_gives_nothing(seed, monkeypatch):
    solve = search._Search.solve

    def only_windows(self, goal, kept, seconds):
        in_window = seconds <= search.WINDOW_SECONDS
        return solve(self, goal, kept, 30) if in_window else (-math.inf, False)

    monkeypatch.setattr(search._Search, "solve", only_windows)
    # One window spans a small case, so with all its arcs it must reach the optimum.
    monkeypatch.setattr(search, "windows", lambda end: itertools.islice(windows(end), 1))
    monkeypatch.setattr("apps.planning.optimiser.neighbourhoods.ARCS_PER_TANK", 1000)
    problem = small_case(seed)
    plan, (late, cost) = optimise(problem), brute_force(problem)
    assert rejudged(problem, plan) == pytest.approx((late, cost))
    assert plan.least_lateness <= late
    assert plan.least_cost <= cost + 1e-6


def test_a_window_holds_the_plan_outside_it():
    network = Network(simulated_site(1, 2.5, 4, count=30))
    paths, window = earliest_due_first(network), range(20, 40)
    kept = arcs_around(network, paths, window, network.cost)
    own = sum(len(path) + 1 for path in paths)
    assert kept.sum() > own
    assert all(kept[network.arcs(index, path)].all() for index, path in enumerate(paths))
    for index, tail, head in zip(*kept.nonzero(), strict=True):
        assert {tail - 1, head} <= {-1, *paths[index], *window, network.end}


def test_a_larger_site_keeps_its_limits_and_beats_the_rule_of_thumb():
    problem = simulated_site(1, 2.5, 4, count=30).model_copy(
        update={"products": (), "tolerance": 0.01}
    )
    plan = optimise(problem)
    assert rejudged(problem, plan) == pytest.approx((0, plan.figures.total_cost))
    assert plan.gap <= 0.01
    assert plan.figures.total_cost < plan.earliest_due_first.total_cost


def tank(tag="A", due_on=date(2030, 8, 1), **facts):
    facts = {"interval_quarters": 40, "outage_days": 30, "spend": 1000, **facts}
    return TankCase(tag=tag, due_on=due_on, **facts)


def planned(*tanks, **limits):
    return optimise(Problem(**{"starts_on": START, "quarters": 20, "tanks": tanks, **limits}))


def test_costs_by_hand():
    # One of two opens a quarter early, which wastes 1/40 of the cheaper outage's 1,200.
    plan = planned(tank(downtime_cost=200), tank("B", spend=2000), most_tanks_out=1)
    assert [each.planned_on for each in plan.openings] == [date(2030, 4, 1), date(2030, 7, 1)]
    assert plan.figures.total_cost == pytest.approx(3000 + 200 + 30)
    assert [breach.limit.kind for breach in plan.on_due_dates.breaches] == ["tanks_out"]


def test_says_why_a_tank_opens_early():
    risks = {"risk_per_year": [9000] * 20, "renewed_risk_per_year": [0] * 20}
    plan = planned(tank("A", **risks), tank("B"), barred_seasons={3})
    assert [(each.planned_on.month, each.early_for) for each in plan.openings] == [
        (1, "risk"),
        (4, "limits"),
    ]


def test_risk_opens_a_tank_only_if_priced_and_only_after_its_shortest_run():
    risky = tank(
        due_on=date(2041, 1, 1),
        run_ends_on=date(2031, 2, 1),
        risk_per_year=[1e6] * 20,
        renewed_risk_per_year=[5e4 * age for age in range(20)],
    )
    assert planned(risky, prices_risk=False).openings == ()
    days = [each.planned_on for each in planned(risky, shortest_run_quarters=12).openings]
    assert days == [date(2031, 4, 1), date(2034, 4, 1)]


def test_other_work_comes_off_the_budget_first():
    plan = planned(tank(), budgets={2030: 1200, 2031: 100}, other_spend={2030: 300, 2031: 150})
    assert plan.openings[0].planned_on == date(2032, 1, 1)
    assert plan.openings[0].obstacles[0].needed == 1300
    assert [(each.limit.on.year, each.needed) for each in plan.figures.breaches] == [(2031, 150)]


def test_outages_recur():
    plan = planned(tank(interval_quarters=8))
    assert [each.planned_on for each in plan.openings] == [
        date(y, 7, 1) for y in (2030, 2032, 2034)
    ]


@pytest.mark.parametrize(
    ("limits", "kind"),
    [
        ({"budgets": {2030: 1500}}, "budget"),
        ({"most_tanks_out": 1}, "tanks_out"),
        ({"products": [{"name": "", "least_capacity_m3": 100}]}, "capacity"),
    ],
)
def test_names_the_tank_and_the_limit_at_fault(limits, kind):
    soon = {"due_on": date(2030, 2, 1), "capacity_m3": 100}
    plan = planned(tank("A", **soon), tank("B", late_weight=2, **soon), **limits)
    (late,) = (each for each in plan.openings if each.quarters_late)
    assert late.tank == 0
    assert [(each.limit.kind, each.tags) for each in late.obstacles] == [(kind, ("B",))]
    assert not plan.figures.breaches


def test_a_barred_season_is_named():
    (late,) = planned(tank(due_on=date(2030, 2, 1)), barred_seasons={1}).openings
    assert (late.planned_on, late.obstacles[0].limit.kind) == (date(2030, 4, 1), "season")


def test_a_tank_with_no_place_is_still_listed():
    (opening,) = planned(tank(), budgets=dict.fromkeys(range(2030, 2035), 0)).openings
    assert opening.planned_on is None
    assert opening.obstacles[0].needed == 1000


def test_a_pin_holds_and_what_it_breaks_is_named():
    plan = planned(tank(fixed_on=date(2030, 8, 2)), budgets={2030: 10}, barred_seasons={3})
    assert (plan.openings[0].planned_on, plan.figures.missed_dates) == (date(2030, 8, 2), 1)
    assert {(each.limit.kind, each.tags) for each in plan.figures.breaches} == {
        ("budget", ("A",)),
        ("season", ("A",)),
    }


def test_nothing_due_costs_nothing():
    plan = planned(tank(due_on=date(2090, 1, 1)))
    assert (plan.openings, plan.gap, plan.figures.total_cost) == ((), 0, 0)


@pytest.mark.parametrize(
    "fault",
    [
        {"quarters": 81},
        {"tanks": []},
        {"tanks": [tank()] * (MAX_TANKS + 1)},
        {"tanks": [tank(risk_per_year=[1.0])]},
        {"tanks": [tank(fixed_on=date(2029, 1, 1))]},
        {"budgets": {2030: float("nan")}},
        {"barred_seasons": [5]},
    ],
)
def test_refuses_input_past_its_limits(fault):
    with pytest.raises(ValidationError):
        Problem(**{"starts_on": START, "quarters": 20, "tanks": [tank()], **fault})


def test_needs_no_django():
    code = "import sys, apps.planning.optimiser.plan; sys.exit('django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
