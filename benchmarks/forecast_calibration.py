"""Do the forecast's probabilities come true? Scores on simulated floors and on a real pipeline.

Run `python -m benchmarks.forecast_calibration`. The pipeline trial needs TANKRBI_REFERENCE_DATA.
"""

import argparse
import csv
import math
import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from apps.analysis.engine.growth.forecast import forecast
from apps.analysis.engine.growth.forecast.explain import warnings_for
from apps.analysis.engine.growth.forecast.history import Floats, tabulate
from apps.analysis.engine.growth.forecast.inputs import ForecastInput, Inspection, Zone
from apps.analysis.engine.growth.forecast.simulate import simulate
from apps.analysis.engine.growth.forecast.straight_line import deepest_of, straight_line_mm

from .forecast_worlds import HELD_OUT_WORLDS, WORLDS, Floor, simulate_floors
from .scan_errors import FIELD_SCANS
from .scoring import pinball, pinball_ratio_interval, reliability, share_interval

LEVELS = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99])
MEDIAN, BOUND, BELOW, HOLE = 4, 8, -2, -1
RATE_FACTORS = np.arange(10, 81) / 20
GOOD_SCAN = "good"
PIPE_WALL_MM = 7.1
JOINTS_PER_FLOOR = 50
# The data give only the years between runs.
PIPE_AGES_AT_FIRST_RUN = (10, 20, 30)

# A method gives its quantiles at LEVELS, then its chances of being under the minimum and of a hole.
Method = Callable[[ForecastInput], Floats]


def by_forecast(inputs: ForecastInput) -> Floats:
    deepest, thinnest = simulate(inputs, inputs.ages_years[0]).at(np.array(inputs.ages_years))
    chances = (thinnest < inputs.minimum_mm).mean(), (thinnest <= 0).mean()
    return np.append(np.quantile(deepest, LEVELS), chances)


def scaled_line_mm(inputs: ForecastInput, factor: float) -> float:
    """The straight line with its rate times `factor`, which is to run it that much longer."""
    last_age = inputs.inspections[-1].age_years
    age = last_age + factor * (inputs.ages_years[0] - last_age)
    return straight_line_mm(inputs.inspections, inputs.nominal_mm, age)


def scaled_lines_mm(floors: list[tuple[str, Floor]], factor: float) -> Floats:
    return np.array([scaled_line_mm(floor.inputs, factor) for _, floor in floors])


def best_factor(floors: list[tuple[str, Floor]]) -> float:
    """The factor that makes the line the best 90 % bound on these floors."""
    truths = np.array([floor.true_deepest_mm for _, floor in floors])
    return float(min(RATE_FACTORS, key=lambda each: pinball(scaled_lines_mm(floors, each), truths)))


def by_straight_line(inputs: ForecastInput) -> Floats:
    depth = straight_line_mm(inputs.inspections, inputs.nominal_mm, inputs.ages_years[0])
    chances = depth > inputs.nominal_mm - inputs.minimum_mm, depth >= inputs.nominal_mm
    return np.append(np.full(len(LEVELS), depth), chances)


def by_gumbel(inputs: ForecastInput) -> Floats:
    """A censored Gumbel fit to the last survey, over all plates, scaled in proportion to age."""
    last = inputs.inspections[-1]
    seen = [depth for depth in last.depths_mm.values() if depth is not None]
    if len(set(seen)) < 3:
        return by_straight_line(inputs)
    unseen = [last.threshold_mm] * (len(last.depths_mm) - len(seen))
    location, scale = stats.gumbel_r.fit(stats.CensoredData(uncensored=seen, left=unseen))
    growth = inputs.ages_years[0] / last.age_years
    deepest = stats.gumbel_r(growth * (location + scale * np.log(inputs.plates)), growth * scale)
    quantiles = np.minimum(deepest.ppf(LEVELS), inputs.nominal_mm)
    return np.append(
        quantiles, deepest.sf([inputs.nominal_mm - inputs.minimum_mm, inputs.nominal_mm])
    )


METHODS: dict[str, Method] = {
    "forecast": by_forecast,
    "straight line": by_straight_line,
    "plain Gumbel": by_gumbel,
}


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


def share_with_interval(count: int, cases: int) -> str:
    low, high = share_interval(count, cases)
    return f"{count / cases:.1%} ({low:.1%} to {high:.1%})"


class Trial:
    def __init__(
        self, floors: list[tuple[str, Floor]], methods: Iterable[str] = tuple(METHODS)
    ) -> None:
        self.floors = floors
        self.worlds = np.array([world for world, _ in floors])
        self.surveys = np.array([len(floor.inputs.inspections) for _, floor in floors])
        self.truths = np.array([floor.true_deepest_mm for _, floor in floors])
        self.nominal = np.array([floor.inputs.nominal_mm for _, floor in floors])
        self.below = self.truths > self.nominal - [floor.inputs.minimum_mm for _, floor in floors]
        self.holed = self.truths >= self.nominal
        self.answers = {
            name: np.array([METHODS[name](floor.inputs) for _, floor in floors]) for name in methods
        }

    def figures(self, method: str, among: np.ndarray) -> tuple[float, float, float, float]:
        """Shares held by the bound and by the median, then the pinball and Brier ratios."""
        answers, truths, below = self.answers[method][among], self.truths[among], self.below[among]
        line = pinball(self.answers["straight line"][among, BOUND], truths)
        return (
            (truths <= answers[:, BOUND]).mean(),
            (truths <= answers[:, MEDIAN]).mean(),
            pinball(answers[:, BOUND], truths) / line,
            ((answers[:, BELOW] - below) ** 2).mean() / below.var(),
        )

    def scores(self, method: str, among: np.ndarray) -> list[str]:
        bound, median, loss, brier = self.figures(method, among)
        return [f"{bound:.1%}", f"{median:.1%}", f"{loss:.2f}", f"{brier:.2f}"]

    def targets(self) -> dict[str, bool]:
        bound, median, loss, brier = self.figures("forecast", self.surveys > 0)
        worst = min(self.figures("forecast", self.worlds == each)[0] for each in set(self.worlds))
        return {
            "The bound holds for 86 % to 95 % of floors": 0.86 <= bound <= 0.95,
            "It holds for at least 75 % in every world": worst >= 0.75,
            "The median holds for 35 % to 65 %": 0.35 <= median <= 0.65,
            "Pinball loss is at most 0.72 of the line's": loss <= 0.72,
            "Brier score is at most 0.85 of the base rate's": brier <= 0.85,
        }

    def report(self) -> None:
        titles = ("90 % bound holds", "Median holds", "Pinball / line's", "Brier / base rate's")
        print_head("Method", *titles)
        for method in METHODS:
            print_row(method, *self.scores(method, self.surveys > 0))
        groups = {
            world + (" (held out)" if world in HELD_OUT_WORLDS else ""): self.worlds == world
            for world in WORLDS | HELD_OUT_WORLDS
        }
        groups["all held out"] = np.isin(self.worlds, list(HELD_OUT_WORLDS))
        groups |= {f"surveys: {count}": self.surveys == count for count in (1, 2, 3)}
        groups["not perforated"] = ~self.holed
        print_head("Floors", "Number", *titles, "Line holds", "Gumbel's bound holds")
        for name, among in groups.items():
            others = (self.scores(method, among)[0] for method in list(METHODS)[1:])
            print_row(name, among.sum(), *self.scores("forecast", among), *others)

    def plot(self, path: Path) -> None:
        figure = Figure(figsize=(10, 4.6), layout="constrained")
        bounds, chances = figure.subplots(1, 2)
        for axes in (bounds, chances):
            axes.plot([0, 1], [0, 1], color="black", linewidth=0.8, label="perfect")
            axes.set(xlim=(0, 1), ylim=(0, 1.01))
            axes.grid(alpha=0.25)
        held = self.truths[:, None] <= self.answers["forecast"][:, :BELOW]
        for index, world in enumerate(WORLDS | HELD_OUT_WORLDS):
            label = "" if index else "forecast, each world"
            shares = held[self.worlds == world].mean(axis=0)
            bounds.plot(LEVELS, shares, color="C0", alpha=0.3, linewidth=1, label=label)
        for (name, answers), style in zip(
            self.answers.items(), ("C0o-", "C3s:", "C1^--"), strict=True
        ):
            shares = (self.truths[:, None] <= answers[:, :BELOW]).mean(axis=0)
            bounds.plot(LEVELS, shares, style, label=name)
            bins = np.digitize(answers[:, BELOW], [0.05, 0.15, 0.3, 0.5, 0.7, 0.9])
            groups = [bins == index for index in np.unique(bins)]
            stated = [answers[group, BELOW].mean() for group in groups]
            happened = [self.below[group].mean() for group in groups]
            chances.plot(stated, happened, style, label=name, clip_on=False)
        bounds.set(title="Bounds on the deepest loss", xlabel="Stated chance", ylabel="Share held")
        chances.set(title="Under the minimum", xlabel="Stated chance", ylabel="Share that were")
        bounds.legend(loc="lower right")
        figure.suptitle(f"{len(self.truths)} simulated floors, 8 to 15 years after the last survey")
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=110)


def report_scaled_lines(
    trials: dict[str, Trial], factors: dict[str, float], rng: np.random.Generator
) -> None:
    """The forecast beside the bare line, and the lines scaled for a good scan and for this one."""
    print_head("Scan", "Floors", "Method", "Holds", "Forecast's pinball / this one's")
    for scan, trial in trials.items():
        ours, truths = trial.answers["forecast"][:, BOUND], trial.truths
        held = share_with_interval(int((truths <= ours).sum()), len(truths))
        print_row(scan, len(truths), "forecast", held, "")
        for factor in dict.fromkeys((1, factors[GOOD_SCAN], factors[scan])):
            line = scaled_lines_mm(trial.floors, factor)
            held = share_with_interval(int((truths <= line).sum()), len(truths))
            low, high = pinball_ratio_interval(ours, line, truths, rng)
            ratio = f"{pinball(ours, truths) / pinball(line, truths):.2f} ({low:.2f} to {high:.2f})"
            print_row(scan, len(truths), f"line, rate x {factor:g}", held, ratio)


def report_holes(trials: dict[str, Trial]) -> None:
    titles = ("Floors", "Holes forecast", "Holes", "Mean chance", "Share holed")
    print_head("Scan", "Chance of a hole", *titles)
    for scan, trial in trials.items():
        for band in reliability(trial.answers["forecast"][:, HOLE], trial.holed):
            counts = band.cases, f"{band.expected:.1f}", band.happened
            shares = (
                f"{band.expected / band.cases:.1%}",
                share_with_interval(band.happened, band.cases),
            )
            print_row(scan, f"{band.low:.0%} to {band.high:.0%}", *counts, *shares)


def report_worlds(trial: Trial, factor: float) -> None:
    """Errors of opposite sign cancel in a total, so each world is shown."""
    ours, chances = trial.answers["forecast"][:, [BOUND, HOLE]].T
    line = scaled_lines_mm(trial.floors, factor)
    in_doubt = (chances >= 0.01) & (chances < 0.3)
    titles = ("Floors with 1% to 30% of a hole", "Their holes forecast", "Their holes")
    print_head("World", "Scaled line holds", "Pinball / scaled line's", *titles)
    groups = {world: trial.worlds == world for world in WORLDS | HELD_OUT_WORLDS}
    groups["all held out"] = np.isin(trial.worlds, list(HELD_OUT_WORLDS))
    for world, among in groups.items():
        truths = trial.truths[among]
        ratio = pinball(ours[among], truths) / pinball(line[among], truths)
        band = among & in_doubt
        holes = band.sum(), f"{chances[band].sum():.1f}", trial.holed[band].sum()
        print_row(world, f"{(truths <= line[among]).mean():.1%}", f"{ratio:.2f}", *holes)


def report_time(rng: np.random.Generator) -> float:
    depths = rng.gumbel(2, 0.6, 135)
    inspections = tuple(
        Inspection(
            age_years=age,
            sizing_sd_mm=0.2,
            threshold_mm=1,
            depths_mm={
                f"P{plate}": depth if depth >= 1 else None
                for plate, depth in enumerate(depths * age / 25 + rng.normal(0, 0.2, 135))
            },
        )
        for age in (12, 18, 25)
    )
    inputs = ForecastInput(
        nominal_mm=10, minimum_mm=2.5, plates=135, ages_years=(35, 40), inspections=inspections
    )

    def seconds(work: Callable[[], object]) -> float:
        start = time.process_time()
        for _ in range(10):
            work()
        return (time.process_time() - start) / 10

    ours, theirs = seconds(lambda: forecast(inputs)), seconds(lambda: stats.genextreme.fit(depths))
    print(f"\n135 plates, three surveys: {ours:.3f} s, {ours / theirs:.1f} genextreme.fit calls")
    return ours / theirs


def pipeline_floors(path: Path, first_age: float) -> list[tuple[Inspection, ...]]:
    """Groups of neighbouring joints as floors, each with its four runs."""
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        tuple(
            Inspection(
                age_years=first_age + year - 1,
                threshold_mm=0.07,
                depths_mm={
                    row["joint"]: float(row[f"max_depth_mm_y{year}"])
                    for row in rows[first : first + JOINTS_PER_FLOOR]
                },
            )
            for year in (1, 3, 5, 7)
        )
        for first in range(0, len(rows), JOINTS_PER_FLOOR)
    ]


def _pipeline_case(runs: tuple[Inspection, ...]) -> list[float]:
    """The last run's deepest reading, its forecasts, and whether a change of tool is seen."""
    *earlier, last = runs
    whole = Zone(
        nominal_mm=PIPE_WALL_MM, minimum_mm=0, plates=len(last.depths_mm), inspections=runs
    )
    futures = simulate(whole.model_copy(update={"inspections": earlier}), rescan=last)
    median, bound = np.quantile(futures.at(np.array([last.age_years]))[0], [0.5, 0.9])
    line = straight_line_mm(earlier, PIPE_WALL_MM, last.age_years)
    warned = any(notice.code == "tool_change" for notice in warnings_for(whole, tabulate(whole)))
    return [deepest_of(last.depths_mm) or 0, median, bound, line, warned]


def report_pipeline(path: Path) -> None:
    titles = ("Bound holds", "Median holds", "Line holds", "Pinball / line's", "Tool warning")
    print_head("Assumed age", "Run forecast", "Floors", *titles)
    for first_age in PIPE_AGES_AT_FIRST_RUN:
        floors = pipeline_floors(path, first_age)
        for run in (2, 3, 4):
            cases = np.array([_pipeline_case(runs[:run]) for runs in floors])
            found, median, bound, line, warned = cases.T
            held = ((found <= depths).sum() for depths in (bound, median, line))
            ratio = pinball(bound, found) / pinball(line, found)
            print_row(first_age, run, len(floors), *held, f"{ratio:.2f}", int(warned.sum()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floors-per-world", type=int, default=120)
    parser.add_argument("--seed", type=int, default=581)
    parser.add_argument("--plot", type=Path, help="where to save the calibration plot")
    options = parser.parse_args()
    seed, per_world = options.seed, options.floors_per_world
    trial = Trial(simulate_floors(seed, per_world))
    trial.report()
    trials = {GOOD_SCAN: trial} | {
        name: Trial(simulate_floors(seed, math.ceil(per_world / 2), scan), ["forecast"])
        for name, scan in FIELD_SCANS.items()
    }
    # Another seed, so that no floor both chooses a factor and scores it.
    factors = {
        name: best_factor(simulate_floors(seed + 1, per_world, FIELD_SCANS.get(name)))
        for name in trials
    }
    report_scaled_lines(trials, factors, np.random.default_rng(seed))
    report_holes(trials)
    report_worlds(trial, factors[GOOD_SCAN])
    if options.plot:
        trial.plot(options.plot)
    fit_calls = report_time(np.random.default_rng(options.seed))
    if folder := os.environ.get("TANKRBI_REFERENCE_DATA"):
        report_pipeline(Path(folder) / "ili4_joint_maxima.csv")
    else:
        print("\nThe pipeline trial was not run: TANKRBI_REFERENCE_DATA is not set.")
    targets = trial.targets() | {"It takes at most 15 genextreme.fit calls": fit_calls <= 15}
    print_head("Target", "Result")
    for target, met in targets.items():
        print_row(target, "met" if met else "MISSED")
    raise SystemExit(not all(targets.values()))


if __name__ == "__main__":
    main()
